package counting

const (
	// drawnPoints is the most points in a [Drawing].
	drawnPoints = 400
	// fewestDrawnPoints is the fewest that show a path. With fewer, the level above is drawn.
	fewestDrawnPoints = 20
)

// Drawing is the end of the block that is being filled.
type Drawing struct {
	Points []Vector
	Frame  Frame // of the whole block
}

// Drawing returns nil if the path has not begun. It leaves the Counter unchanged.
func (c *Counter) Drawing() *Drawing {
	tip, ok := c.gate.pending()
	if !ok {
		return nil
	}
	levels := c.levels.clone()
	height := 0
	levels.extend(0, &tip)
	if levels[0].size() < fewestDrawnPoints && len(levels) > 1 {
		height = 1 // a block has just been booked
	}
	counted := countLevel(&levels[height], height, &c.options)
	defer counted.release()
	if c.options.FNP == Local {
		counted.turnToWorst(everyCycle)
	}
	drawing := &Drawing{Frame: counted.block.Frame}
	for _, p := range counted.path[max(0, len(counted.path)-drawnPoints):] {
		drawing.Points = append(drawing.Points, p.Strain)
	}
	return drawing
}
