package result

import (
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// Pulse is what can be known of a point at almost no cost, by which to tell whether its [Result] is worth finding again.
type Pulse struct {
	Health Health
	// Settled is the damage without that of the open cycles, each part at the spot that has most.
	Settled life.Damage
	Last    int64 // Unix nanoseconds of the latest step
}

// Health changes when a fault or a gap begins or ends, and when the point stops or starts being assessed.
type Health struct {
	Faults, Gaps     int64
	OpenFaults       int
	Started, Lawless bool
}

// Reach is, for each spot, the box within which its elastic strain has stayed.
type Reach []box

type box struct{ least, most [4]float64 }

func (r *Reach) Add(spot int, s *strainrecon.Stress) {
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

// cover branches, as a box seldom grows and min and max cost more.
func (b *box) cover(part int, value float64) {
	if value < b.least[part] {
		b.least[part] = value
	}
	if value > b.most[part] {
		b.most[part] = value
	}
}

// With returns the boxes that hold both.
func (r Reach) With(other Reach) Reach {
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

// Beyond is the furthest that any part of the strain has gone outside another reach.
func (r Reach) Beyond(seen Reach) (furthest float64) {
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
