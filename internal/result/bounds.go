package result

import (
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/strainrecon"
)

// StrainBounds are, for each spot, the box within which its elastic strain has stayed.
type StrainBounds []box

// box bounds the axial, hoop, shear and radial strain.
type box struct{ least, most [4]float64 }

// Add widens the box of a spot to an elastic strain.
func (r *StrainBounds) Add(spot int, s *strainrecon.Stress) {
	for len(*r) <= spot {
		far := math.Inf(1)
		*r = append(*r, box{[4]float64{far, far, far, far}, [4]float64{-far, -far, -far, -far}})
	}
	b := &(*r)[spot]
	b.cover(0, s.Axial)
	b.cover(1, s.Hoop)
	b.cover(2, s.Shear)
	b.cover(3, s.Radial)
}

// cover widens the box along one axis. A box seldom grows, so two branches cost less than min and max.
func (b *box) cover(part int, value float64) {
	if value < b.least[part] {
		b.least[part] = value
	}
	if value > b.most[part] {
		b.most[part] = value
	}
}

// With returns the boxes that hold both.
func (r StrainBounds) With(other StrainBounds) StrainBounds {
	if len(r) == 0 {
		return other
	}
	r = slices.Clone(r)
	for spot := range min(len(r), len(other)) {
		for part := range r[spot].least {
			r[spot].cover(part, other[spot].least[part])
			r[spot].cover(part, other[spot].most[part])
		}
	}
	return r
}

// Beyond is the furthest that any part of the strain has gone outside other bounds.
func (r StrainBounds) Beyond(seen StrainBounds) (furthest float64) {
	if len(r) > len(seen) {
		return math.Inf(1)
	}
	for spot, b := range r {
		for part := range b.least {
			furthest = max(furthest, b.most[part]-seen[spot].most[part], seen[spot].least[part]-b.least[part])
		}
	}
	return furthest
}
