package counting

import "slices"

// pageSize is the number of points in a page, which makes it 4 KiB.
const pageSize = 64

// level is a part-filled block. Its pages are only ever appended to, so it takes
// no more memory than it holds, and a clone can share them.
type level struct {
	full [][]keptPoint
	last []keptPoint // empty only if the level is
}

func (l *level) size() int { return len(l.full)*pageSize + len(l.last) }

func (l *level) add(p *keptPoint) {
	if len(l.last) == pageSize {
		l.full = append(l.full, l.last)
		l.last = make([]keptPoint, 0, pageSize)
	}
	l.last = append(l.last, *p)
}

func (l *level) first() keptPoint {
	if len(l.full) > 0 {
		return l.full[0][0]
	}
	return l.last[0]
}

func (l *level) appendTo(path []keptPoint) []keptPoint {
	path = slices.Grow(path, l.size())
	for _, page := range l.full {
		path = append(path, page...)
	}
	return append(path, l.last...)
}

// cascade holds a part-filled block per level. A block starts with the last
// point of the one before it, so each level is an unbroken path.
type cascade []level

func (c *cascade) extend(height int, p *keptPoint) {
	if height == len(*c) {
		*c = append(*c, level{})
	}
	(*c)[height].add(p)
}

// promote counts a level, and hands its skeleton to the level above.
func (c *cascade) promote(height int, options *rules) []Block {
	counted := countLevel(&(*c)[height], height, options)
	defer counted.release()
	blocks, skeleton := counted.split(options.BlockSize / 2)
	if height+1 < len(*c) {
		skeleton = skeleton[1:] // the level above already ends with this point
	}
	for i := range skeleton {
		c.extend(height+1, &skeleton[i])
	}
	last := counted.path[len(counted.path)-1]
	last.hottest = last.Temperature
	(*c)[height] = level{last: append(make([]keptPoint, 0, pageSize), last)}
	return blocks
}

// clone shares the points. With no spare room, the clone's first append makes its own copy of a page.
func (c *cascade) clone() cascade {
	levels := make(cascade, len(*c))
	for i, l := range *c {
		levels[i] = level{slices.Clip(l.full), slices.Clip(l.last)}
	}
	return levels
}
