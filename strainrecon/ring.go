package strainrecon

import (
	"cmp"
	"errors"
	"math"
	"slices"
)

// Ring is thermocouples around a section, at angles from its top. The
// interpolation between them is our own.
//
// If they all lie on one side, the other side mirrors it and the temperature is
// linear in height between them. Otherwise it is linear in the angle.
type Ring struct {
	places   []float64 // heights if mirrored, else angles
	order    []int     // of the thermocouples, by place
	mirrored bool
}

// NewRing takes two or more different angles.
func NewRing(positions []float64) (Ring, error) {
	var left, right bool
	for _, position := range positions {
		side := math.Sin(position * math.Pi / 180)
		left = left || side < -1e-9
		right = right || side > 1e-9
	}
	r := Ring{mirrored: !left || !right}
	for i, position := range positions {
		r.places = append(r.places, r.place(position))
		r.order = append(r.order, i)
	}
	slices.SortFunc(r.order, func(a, b int) int { return cmp.Compare(r.places[a], r.places[b]) })
	distinct := len(positions) >= 2
	for i := 1; i < len(r.order); i++ {
		distinct = distinct && r.places[r.order[i]]-r.places[r.order[i-1]] > 1e-6
	}
	if !distinct {
		return Ring{}, errors.New("needs two or more thermocouples, each at its own angle")
	}
	return r, nil
}

// place is the coordinate in which the temperature is linear: the height if mirrored, and otherwise the angle.
func (r Ring) place(position float64) float64 {
	if r.mirrored {
		return math.Cos(position * math.Pi / 180)
	}
	return position - 360*math.Floor(position/360)
}

// Local gives each thermocouple's weight in the value at an angle.
func (r Ring) Local(position float64) []float64 {
	weights := make([]float64, len(r.order))
	place := r.place(position)
	n := len(r.order)
	after := slices.IndexFunc(r.order, func(i int) bool { return r.places[i] >= place })
	switch {
	case r.mirrored && after == 0:
		weights[r.order[0]] = 1
	case r.mirrored && after < 0:
		weights[r.order[n-1]] = 1
	default:
		from, to := r.order[(max(after, 0)+n-1)%n], r.order[max(after, 0)]
		share := math.Mod(place-r.places[from]+360, 360) / math.Mod(r.places[to]-r.places[from]+360, 360)
		weights[from] = 1 - share
		weights[to] = share
	}
	return weights
}

// Stratification gives the weight of each thermocouple's free thermal strain in the
// [Stratification] load at an angle. The section stays plane and free to lengthen.
// A restraint of 1 keeps the pipe from bowing, and 0 lets it bow freely, which leaves
// only the stress from what is not linear in height.
func (r Ring) Stratification(position, restraint float64) []float64 {
	const steps = 720
	weights := r.Local(position)
	for i := range weights {
		weights[i] = -weights[i]
	}
	for step := range steps {
		angle := 360 * (float64(step) + 0.5) / steps
		plane := 1 + 2*(1-restraint)*math.Cos((angle-position)*math.Pi/180) // the mean and the first harmonic
		for i, local := range r.Local(angle) {
			weights[i] += plane * local / steps
		}
	}
	return weights
}
