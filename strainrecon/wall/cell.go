package wall

// cell sums the readings of a short time, which the wall cannot tell apart.
type cell struct {
	first  int64   // Unix nanoseconds of its first reading
	delays float64 // the sum of its readings' nanoseconds after the first
	sums   [maxSensors]float64
	counts [maxSensors]float64
}

func (c *cell) count() float64           { return c.counts[0] + c.counts[1] }
func (c *cell) time() int64              { return c.first + int64(c.delays/c.count()) }
func (c *cell) value(sensor int) float64 { return c.sums[sensor] / c.counts[sensor] }

// sampling is how the nearest sensor has lately been read.
type sampling struct {
	interval float64 // seconds between cells
	readings float64 // in a cell
}

// note adds a cell to the moving averages.
func (s *sampling) note(interval, readings float64) {
	if s.interval == 0 {
		*s = sampling{interval, max(1, readings)}
	}
	const memory = 16 // cells
	s.interval += (interval - s.interval) / memory
	s.readings += (max(1, readings) - s.readings) / memory
}
