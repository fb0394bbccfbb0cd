package wall

import "math"

// TypicalNoise is the noise, in K, that is assumed for a sensor whose noise is neither stated nor measurable.
const TypicalNoise = 0.05

const (
	// A difference of this order passes little but the highest frequencies, which the wall does not.
	differenceOrder = 8
	// Cells further apart than this many response times can differ for real at those frequencies too.
	widestMeasurable = 0.1
	// The first differences are averaged plainly. Later ones fade over noiseMemory
	// cells, and are clipped so that a shock does not pass for noise.
	firstDifferences = 16
	noiseMemory      = 200
	clippedRatio     = 9
	// coarsestResolution, in K, keeps a real step from passing for a logger's last digit.
	coarsestResolution = 1.0
	// leastVariance is the least noise that is believed, as K² times response times per
	// cell. It caps the gain near 40, beyond which errors of the model would dominate.
	leastVariance = 1.5e-5
)

// noiseMeter measures a sensor's noise, on the averages of its cells.
type noiseMeter struct {
	times        [differenceOrder + 1]int64 // of the latest cells, newest first
	values       [differenceOrder + 1]float64
	filled       int     // how many of those are in use
	differences  int     // taken so far
	cellVariance float64 // K², of a cell

	last       float64 // the latest reading
	repeated   bool    // it equalled the one before it
	resolution float64 // the smallest step out of a run of equal readings

	weights differenceWeights
}

// differenceWeights make a divided difference, which allows for uneven times.
type differenceWeights struct {
	ages    [differenceOrder + 1]int64
	weights [differenceOrder + 1]float64
	norm    float64 // the sum of their squares
}

// fit finds the weights for some times, unless they are spaced as the last ones were.
func (d *differenceWeights) fit(times *[differenceOrder + 1]int64) {
	same := d.norm != 0
	for i, at := range times {
		same = same && d.ages[i] == times[0]-at
		d.ages[i] = times[0] - at
	}
	if same {
		return
	}
	d.norm = 0
	for i, own := range times {
		product := 1.0
		for j, other := range times {
			if j != i {
				product *= float64(own-other) * 1e-9
			}
		}
		d.weights[i] = 1 / product
		d.norm += d.weights[i] * d.weights[i]
	}
}

// addReading looks for the resolution of the logger.
func (m *noiseMeter) addReading(value float64) {
	if step := math.Abs(value - m.last); m.repeated && step > 0 && (m.resolution == 0 || step < m.resolution) {
		m.resolution = step
	}
	m.repeated = value == m.last
	m.last = value
}

// addCell takes a cell's average. The sensor's response time is in seconds.
func (m *noiseMeter) addCell(at int64, value, response float64) {
	if float64(at-m.times[0])/1e9 > widestMeasurable*response {
		m.filled = 0
	}
	copy(m.times[1:], m.times[:])
	copy(m.values[1:], m.values[:])
	m.times[0] = at
	m.values[0] = value
	m.filled = min(m.filled+1, len(m.times))
	if m.filled < len(m.times) {
		return
	}
	m.weights.fit(&m.times)
	var sum float64
	for i, weight := range &m.weights.weights {
		sum += weight * (m.values[i] - value)
	}
	square := sum * sum / m.weights.norm // so scaled, it passes white noise unchanged
	m.differences++
	if m.measured() {
		square = min(square, clippedRatio*max(m.cellVariance, TypicalNoise*TypicalNoise))
	}
	m.cellVariance += (square - m.cellVariance) / float64(min(m.differences, noiseMemory))
}

func (m *noiseMeter) measured() bool { return m.differences > firstDifferences }

// rounding is the variance that a logger's last digit adds. Averaging does not lower it.
func (m *noiseMeter) rounding() float64 {
	if m.resolution > 1.001*coarsestResolution {
		return 0
	}
	return m.resolution * m.resolution / 12
}

// variance is the noise that a cell of some readings is taken to have.
func (m *noiseMeter) variance(s Sensor, readings, interval, response float64) float64 {
	variance := max(m.cellVariance, m.rounding())
	switch {
	case s.Noise > 0:
		variance = s.Noise * s.Noise / readings
	case !m.measured():
		variance = max(TypicalNoise*TypicalNoise/readings, m.rounding())
	}
	return max(variance, leastVariance*response/max(interval, cellWidth*response))
}
