package counting

const (
	// An excursion shorter than leastExcursion of a cycle's range changes its f_NP by under 0.01, and is passed over.
	leastExcursion = 0.04
	// An excursion counts less and less over the last fadingShare of a range before its leg ends.
	fadingShare = 0.25
)

// stray is a point of the path that lies outside a loop.
type stray struct {
	nearest Vector // the nearest point inside the loop, at the same level
	offset  Vector // from there, at right angles to the axis
}

func (s *stray) excursion(step Vector) side {
	return side{start: s.nearest, step: step, length: 2 * step.Length()}
}

// findExcursions finds the path's longest excursion from the loop, and the longest the other way, if there are any.
// It looks only along the four legs that meet at the cycle's reversals.
func (o *ownLoop) findExcursions() bool {
	o.findStrays(o.from, 0)
	o.findStrays(o.from, o.to)
	o.findStrays(o.to, o.from)
	o.findStrays(o.to, int32(len(o.path)-1))
	if len(o.strays) == 0 {
		return false
	}
	longest := &o.strays[0]
	for i := range o.strays {
		if s := &o.strays[i]; s.offset.dot(s.offset) > longest.offset.dot(longest.offset)*(1+tieShare) {
			longest = s
		}
	}
	away := longest.offset.unit().times(-1)
	opposite := longest
	var reach float64
	for i := range o.strays {
		if s := &o.strays[i]; s.offset.dot(away) > reach*(1+tieShare) {
			opposite = s
			reach = s.offset.dot(away)
		}
	}
	o.excursions = [2]side{longest.excursion(longest.offset), opposite.excursion(away.times(reach))}
	return true
}

// findStrays follows the path from a reversal, forwards or backwards. The leg ends where the
// path has come as far as the cycle's range, or has turned back by most of that.
func (o *ownLoop) findStrays(reversal, end int32) {
	step := int32(1)
	if end < reversal {
		step = -1
	}
	least := leastExcursion * o.size
	weight := 1.0
	var farthest float64
	for i := reversal; i != end+step; i += step {
		level := o.level(i)
		come := level
		if reversal == o.to {
			come = 1 - level
		}
		if come > farthest {
			farthest = come
		}
		for _, left := range [...]float64{1 - farthest, 1 - fadingShare - (farthest - come)} {
			if left < weight*fadingShare {
				weight = left / fadingShare
			}
		}
		if weight <= 0 {
			return
		}
		s := o.strayAt(o.point(i), sliceAt(level))
		s.offset = s.offset.times(weight)
		if s.offset.dot(s.offset) > least*least {
			o.strays = append(o.strays, s)
		}
	}
}

// strayAt measures a point from the line between the loop's two ways through a slice.
func (o *ownLoop) strayAt(p Vector, k int) stray {
	nearest := o.out[k].mean
	across := o.back[k].mean.minus(nearest)
	switch along, square := p.minus(nearest).dot(across), across.dot(across); {
	case along >= square:
		nearest = o.back[k].mean
	case along > 0:
		nearest = nearest.plus(across.times(along / square))
	}
	offset := p.minus(nearest)
	return stray{nearest, offset.minus(o.axis.times(offset.dot(o.axis)))}
}
