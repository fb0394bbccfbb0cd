package engine

import "github.com/pipewarden/pipewarden/internal/store/format1"

// sum is Neumaier's compensated sum of terms that are not negative. It can add 1e-15 to 0.4 for decades.
type sum struct {
	rounded float64
	lost    float64 // what rounding has left out of it
}

func (s *sum) add(x float64) {
	next := s.rounded + x
	if s.rounded >= x {
		s.lost += s.rounded - next + x
	} else {
		s.lost += x - next + s.rounded
	}
	s.rounded = next
}

func (s sum) value() float64 { return s.rounded + s.lost }

func storeSum(s sum) format1.PointSum   { return format1.PointSum{Rounded: s.rounded, Lost: s.lost} }
func restoreSum(s format1.PointSum) sum { return sum{rounded: s.Rounded, lost: s.Lost} }
