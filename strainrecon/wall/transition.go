package wall

import "math"

const (
	// The second sensor's offset starts with this variance in K², and gains this much a second.
	offsetVariance = 4.0
	offsetDrift    = 1e-5
	// resonance keeps a sensor's rate this share away from a mode's, where the partial fractions divide by zero.
	resonance = 1e-3
	// decayedAfter is the number of time constants after which a mode is taken for zero. What is left
	// of it is far below round-off, and its products would be subnormal numbers, which are slow.
	decayedAfter = 120
	// mostRates counts the driving temperature, the modes and the sensors.
	mostRates = 1 + mostTerms + maxSensors
)

// layout places the smoother's state: the driving temperature, the modes, what
// each sensor shows, and the second sensor's offset.
type layout struct{ modes, sensors int }

func (l layout) sensor(i int) int { return 1 + l.modes + i }
func (l layout) offset() int      { return l.sensor(l.sensors) }
func (l layout) size() int        { return l.offset() + l.sensors - 1 }

// conditions are all that a transition depends on.
type conditions struct {
	interval    int64   // nanoseconds
	temperature float64 // of the wall, rounded so that transitions can be reused
	biotClass   int
	nearest     int // the deepest sensor that works
}

// transition is the exact change of the state over one interval.
type transition struct {
	layout
	conditions
	shapes     *modes
	decay      []float64   // of the driving temperature, which is 1, and of each mode
	sensorRows [][]float64 // per sensor, its dependence on those
	ownDecay   []float64   // per sensor, its dependence on itself
	noise      []float64   // the covariance that the random walk adds
}

// newTransition returns a transition that must be set before it is used.
func newTransition(l layout) *transition {
	t := &transition{
		layout:   l,
		decay:    make([]float64, 1+l.modes),
		ownDecay: make([]float64, l.sensors),
		noise:    make([]float64, l.size()*l.size()),
	}
	for range l.sensors {
		t.sensorRows = append(t.sensorRows, make([]float64, 1+l.modes))
	}
	return t
}

// set computes the transition for some conditions. It allocates nothing, as
// an unevenly sampled wall needs a new one for every cell.
func (t *transition) set(m *Model, c conditions) {
	if t.shapes == nil || t.biotClass != c.biotClass {
		t.shapes = m.modes(c.biotClass)
	}
	t.conditions = c
	l := t.layout
	shapes := t.shapes
	dt := float64(c.interval) / 1e9
	// fourierRate is the Fourier time that passes in a second.
	fourierRate := m.Diffusivity.At(c.temperature) / (m.Pipe.Wall * m.Pipe.Wall)
	rates := make([]float64, 1, mostRates)
	for _, rate := range shapes.rates {
		rates = append(rates, rate*fourierRate)
	}
	// Each sensor's response to a step is a sum of exponentials, in the modes' rates and its own.
	responses := make([][mostRates]float64, l.sensors, maxSensors)
	for i, s := range m.Sensors {
		own := math.Inf(1)
		if s.Lag > 0 {
			own = avoidResonance(1/s.Lag.Seconds(), rates[:1+l.modes])
		}
		rates = append(rates, own)
		responses[i][0] = 1
		responses[i][l.sensor(i)] = -1
		for k, weight := range shapes.weights[outputs+i] {
			responses[i][1+k] = -weight / (1 - rates[1+k]/own)
			responses[i][l.sensor(i)] -= responses[i][1+k]
		}
	}
	decay := make([]float64, len(rates), mostRates)
	for k, rate := range rates {
		if rate*dt < decayedAfter {
			decay[k] = math.Exp(-rate * dt)
		}
	}
	copy(t.decay, decay)
	copy(t.ownDecay, decay[1+l.modes:])
	for i, row := range t.sensorRows {
		for k := range row {
			row[k] = responses[i][k] * (decay[k] - t.ownDecay[i])
		}
	}
	t.addWalkNoise(rates, decay, responses, walkVariance/m.response(c.nearest, c.temperature), dt)
}

// holdsIn reports whether the transition, which may be nil, was set for some conditions.
func (t *transition) holdsIn(c conditions) bool { return t != nil && t.conditions == c }

// avoidResonance moves a rate just past any of the others that it nearly equals.
func avoidResonance(rate float64, others []float64) float64 {
	for _, other := range others {
		if math.Abs(rate-other) < resonance*other {
			return other * (1 + resonance)
		}
	}
	return rate
}

// addWalkNoise integrates the products of the states' responses to a step over the interval.
func (t *transition) addWalkNoise(rates, decay []float64, responses [][mostRates]float64, intensity, dt float64) {
	n := t.size()
	count := len(rates)
	for i := range count {
		for j, other := range decay[:i+1] {
			t.noise[i*n+j] = intensity * (1 - decay[i]*other) / (rates[i] + rates[j])
			t.noise[j*n+i] = t.noise[i*n+j]
		}
	}
	t.noise[0] = intensity * dt
	// mix replaces the sensors' entries of one row or column by their sums over the exponentials.
	mix := func(first, stride int) {
		var mixed [maxSensors]float64
		for s := range responses {
			for k, share := range responses[s][:count] {
				mixed[s] += share * t.noise[first+k*stride]
			}
		}
		for s := range responses {
			t.noise[first+t.sensor(s)*stride] = mixed[s]
		}
	}
	for i := range count {
		mix(i*n, 1)
	}
	for j := range count {
		mix(j, n)
	}
	if t.sensors > 1 {
		t.noise[n*n-1] = offsetDrift * dt
	}
}

// apply moves a state vector on by the interval.
func (t *transition) apply(v []float64) {
	for i, row := range t.sensorRows {
		v[t.sensor(i)] = dot(row, v) + t.ownDecay[i]*v[t.sensor(i)]
	}
	for k, decay := range t.decay {
		v[k] *= decay
	}
}

// applyToColumns moves on every column of a matrix, each a state vector.
func (t *transition) applyToColumns(m *covariances) {
	for i, weights := range t.sensorRows {
		m.blend(t.sensor(i), t.ownDecay[i], weights)
	}
	m.scale(t.decay)
}

// output is the temperature at a place, for a state vector.
func (t *transition) output(place int, v []float64) float64 {
	return v[0] - dot(t.shapes.weights[place], v[1:])
}

// outputs writes the temperatures at all places. One loop lets the three sums run side by side.
func (t *transition) outputs(to, v []float64) {
	modes := v[1:][:t.modes]
	weights := t.shapes.weights
	toBore := weights[atBore][:len(modes)]
	toMean := weights[atMean][:len(modes)]
	toOuter := weights[atOuter][:len(modes)]
	var bore, mean, outer float64
	for k, z := range modes {
		bore += toBore[k] * z
		mean += toMean[k] * z
		outer += toOuter[k] * z
	}
	to[atBore] = v[0] - bore
	to[atMean] = v[0] - mean
	to[atOuter] = v[0] - outer
}

// reading is what a sensor reports, for a state vector.
func (l layout) reading(sensor int, v []float64) float64 {
	if sensor == 0 {
		return v[l.sensor(0)]
	}
	return v[l.sensor(sensor)] + v[l.offset()]
}

func dot(a, b []float64) (sum float64) {
	b = b[:len(a)]
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}
