package rainflow

import (
	"math"
	"slices"
)

// maxResidue bounds a Stream's memory.
const maxResidue = 64

// Higher is the larger value, passing over NaN.
func Higher(a, b float64) float64 {
	if b > a || math.IsNaN(a) {
		return b
	}
	return a
}

// Highs are two values whose largest over each cycle is wanted. NaN is passed over.
type Highs [2]float64

func (h Highs) with(other Highs) Highs { return Highs{Higher(h[0], other[0]), Higher(h[1], other[1])} }

// Reversal is a point of a [Stream]'s signal.
type Reversal struct {
	Time  int64
	Value float64
	Own   Highs // at this point
	Since Highs // from the reversal before it up to this one
}

// Swing is a cycle or half cycle of a [Stream].
type Swing struct {
	From, To Reversal
	Count    float64
	Highs    Highs
}

// Range is the swing's size.
func (s Swing) Range() float64 { return math.Abs(s.To.Value - s.From.Value) }

// Stream rainflow-counts one signal sample by sample, for where there is no frame to
// find. The zero value is empty, and its exported fields are all its state.
type Stream struct{ Residue []Reversal }

// Add takes a sample, and calls closed for each cycle that it closes.
func (s *Stream) Add(at int64, value float64, own Highs, closed func(Swing)) {
	s.push(Reversal{at, value, own, own}, closed)
	if len(s.Residue) > maxResidue {
		s.shorten(closed)
	}
}

// push adds a point to the residue, and closes the cycles that it completes.
func (s *Stream) push(next Reversal, closed func(Swing)) {
	r := s.Residue
	n := len(r)
	switch {
	case n > 0 && next.Value == r[n-1].Value:
		r[n-1].Own = r[n-1].Own.with(next.Own)
		r[n-1].Since = r[n-1].Since.with(next.Since)
		return
	case n > 1 && (next.Value > r[n-1].Value) == (r[n-1].Value > r[n-2].Value):
		next.Since = next.Since.with(r[n-1].Since)
		n--
	}
	for ; n >= 3; n -= 2 {
		a := r[n-3].Value
		b := &r[n-2]
		c := &r[n-1]
		if min(b.Value, c.Value) < min(a, next.Value) || max(b.Value, c.Value) > max(a, next.Value) {
			break
		}
		highs := c.Since.with(next.Since)
		closed(Swing{*b, *c, 1, highs.with(b.Own)})
		next.Since = highs.with(b.Since)
	}
	s.Residue = append(s.Residue[:n], next)
}

// shorten takes two reversals from the narrower end of a residue that only grows
// or decays, and books them as one cycle of their larger leg.
func (s *Stream) shorten(closed func(Swing)) {
	r := s.Residue
	i := 0
	last := len(r) - 1
	if s.leg(last-3).Range() < s.leg(2).Range() {
		i = last - 3
	}
	first, second := s.leg(i), s.leg(i+1)
	highs := first.Highs.with(second.Highs)
	if second.Range() > first.Range() {
		first = second
	}
	first.Count = 1
	first.Highs = highs
	closed(first)
	if i == 0 {
		s.Residue = slices.Delete(r, 0, 2)
		return
	}
	r[i+3].Since = r[i+3].Since.with(highs)
	s.Residue = slices.Delete(r, i+1, i+3)
}

// leg is the half cycle from the residue's i-th reversal to the next.
func (s *Stream) leg(i int) Swing {
	from, to := s.Residue[i], s.Residue[i+1]
	return Swing{from, to, 0.5, from.Own.with(to.Since)}
}

// Open calls visit for each half cycle of the residue. If the signal repeats
// without end, it closes the residue into whole cycles instead.
func (s *Stream) Open(repeated bool, visit func(Swing)) {
	r := s.Residue
	if !repeated || len(r) < 2 {
		for i := 1; i < len(r); i++ {
			visit(s.leg(i - 1))
		}
		return
	}
	peak := 0
	for i := range r {
		if r[i].Value > r[peak].Value {
			peak = i
		}
	}
	ring := Stream{[]Reversal{{Value: math.Inf(-1)}}} // lets the outermost cycle close like any other
	for i := range len(r) + 1 {
		ring.push(r[(peak+i)%len(r)], visit)
	}
}

// Clone returns an independent copy.
func (s *Stream) Clone() Stream { return Stream{slices.Clone(s.Residue)} }
