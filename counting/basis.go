package counting

import (
	"math"

	"github.com/pipewarden/pipewarden/strainrecon"
)

// Basis says how a strain is drawn as a vector.
type Basis int

const (
	// Mises is a linear map whose length is the Mises strain. It is our own
	// form, and depends on neither the gauges' angle nor their zero.
	Mises Basis = iota
	// Principal is the published basis: length max(|ε1|, |ε3|), at twice the
	// angle of the first principal axis. It depends on the gauges' zero, and
	// near equibiaxial strain it turns noise into large cycles.
	Principal
)

// String returns the basis's name in the configuration.
func (b Basis) String() string {
	if b == Principal {
		return "principal"
	}
	return "mises"
}

// Vector draws a strain of a material with the given Poisson's ratio.
func (b Basis) Vector(s strainrecon.Strain, poisson float64) Vector {
	if b == Principal {
		larger, smaller := s.Principal()
		length := max(math.Abs(larger), math.Abs(smaller), math.Abs(s.Radial))
		direction := Vector{s.Axial - s.Hoop, s.Shear, 0}
		if direction.Length() == 0 {
			return Vector{length, 0, 0}
		}
		return direction.unit().times(length)
	}
	// The deviator's coordinates. On a free surface the third is (εx + εy)/(2(1 − ν)).
	root3 := math.Sqrt(3)
	scale := 1 / (2 * (1 + poisson))
	return Vector{root3 * (s.Axial - s.Hoop) * scale, root3 * s.Shear * scale, (s.Axial + s.Hoop - 2*s.Radial) * scale}
}
