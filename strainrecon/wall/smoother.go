package wall

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// ringGrowth is the number of profiles by which a full ring grows.
const ringGrowth = 4

// smoother is a Kalman filter that also keeps improving its recent outputs. Each of
// those is a pending profile, in potentials, that later readings will still change.
type smoother struct {
	mean []float64 // the state, as a [layout] orders it; empty until started
	// covariances has a row for each entry of mean, and a column for each entry of mean and then of ring.
	covariances covariances
	ring        []float64 // the pending profiles, with outputs entries each
	oldest      int       // the ring's first profile
	pending     []int64   // the times of those profiles, oldest first

	scratch []float64 // room for a reading's covariance with each column's quantity
}

// start takes the wall to be at a temperature, in a state as uncertain as after a
// long silence. So a record that opens in a transient is not read as a sudden one.
func (s *smoother) start(longSilence *transition, potential float64) {
	n := longSilence.size()
	s.mean = make([]float64, n)
	s.covariances = covariances{width: n, data: slices.Clone(longSilence.noise)}
	s.mean[0] = potential
	for i := range longSilence.sensors {
		s.mean[longSilence.sensor(i)] = potential
	}
	if longSilence.sensors > 1 {
		s.covariances.data[n*n-1] = offsetVariance
	}
}

// predict moves the state and its covariances on by a transition.
func (s *smoother) predict(t *transition) {
	n := len(s.mean)
	width := s.covariances.width
	p := s.covariances.data
	t.apply(s.mean)
	t.applyToColumns(&s.covariances)
	// Only the lower triangle is found, and then mirrored, as round-off must not break the symmetry.
	for i := range t.decay {
		row := p[i*width:][:i+1]
		noise := t.noise[i*n:][:i+1]
		for j, decay := range t.decay[:i+1] {
			x := float64(row[j]*decay) + noise[j]
			row[j] = x
			p[j*width+i] = x
		}
	}
	for i := len(t.decay); i < n; i++ {
		row := s.covariances.row(i)
		t.apply(row)
		for j, noise := range t.noise[i*n:][:i+1] {
			row[j] += noise
			p[j*width+i] = row[j]
		}
	}
}

// observe takes a sensor's reading, whose noise has the given variance.
func (s *smoother) observe(l layout, sensor int, potential, variance float64) {
	s.scratch = append(s.scratch[:0], s.covariances.row(l.sensor(sensor))...)
	covariance := s.scratch
	if sensor > 0 {
		floats.Add(covariance, s.covariances.row(l.offset()))
	}
	n := len(s.mean)
	precision := 1 / (l.reading(sensor, covariance) + variance)
	residual := potential - l.reading(sensor, s.mean)
	floats.AddScaled(s.mean, precision*residual, covariance[:n])
	floats.AddScaled(s.ring, precision*residual, covariance[n:])
	s.covariances.addOuter(n, -precision, covariance)
}

// place is the index in the ring at which a pending profile starts, counting profiles from the oldest.
func (s *smoother) place(profile int) int { return (s.oldest + profile) * outputs % len(s.ring) }

// beginProfile adds a pending profile for the present time.
func (s *smoother) beginProfile(t *transition, at int64) {
	if len(s.pending)*outputs == len(s.ring) {
		s.widen()
	}
	n := len(s.mean)
	first := s.place(len(s.pending))
	t.outputs(s.ring[first:], s.mean)
	for i := range n {
		row := s.covariances.row(i)
		t.outputs(row[n+first:], row)
	}
	s.pending = append(s.pending, at)
}

// widen opens room in a full ring, between its newest profile and its oldest.
func (s *smoother) widen() {
	var room [ringGrowth * outputs]float64
	n := len(s.mean)
	gap := s.oldest * outputs
	width := s.covariances.width + len(room)
	wider := covariances{width: width, data: make([]float64, n*width)}
	for i := range n {
		copy(wider.row(i), s.covariances.row(i)[:n+gap])
		copy(wider.row(i)[n+gap+len(room):], s.covariances.row(i)[n+gap:])
	}
	s.covariances = wider
	s.ring = slices.Concat(s.ring[:gap], room[:], s.ring[gap:])
	s.oldest = (s.oldest + ringGrowth) % (len(s.ring) / outputs)
}

// finishProfile removes the oldest pending profile, and returns its time and values.
func (s *smoother) finishProfile() (at int64, values [outputs]float64) {
	n := len(s.mean)
	first := s.place(0)
	at = s.pending[0]
	values = [outputs]float64(s.ring[first:])
	// Left to fade, its covariances would become subnormal numbers, which are slow.
	for i := range n {
		*(*[outputs]float64)(s.covariances.data[i*s.covariances.width+n+first:]) = [outputs]float64{}
	}
	s.pending = slices.Delete(s.pending, 0, 1)
	s.oldest = s.place(1) / outputs
	return at, values
}

func (s *smoother) clone() smoother {
	return smoother{
		mean:        slices.Clone(s.mean),
		covariances: covariances{width: s.covariances.width, data: slices.Clone(s.covariances.data)},
		ring:        slices.Clone(s.ring),
		oldest:      s.oldest,
		pending:     slices.Clone(s.pending),
	}
}
