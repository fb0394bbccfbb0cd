package plasticity

import "math"

// Constraint says which strains are imposed. In the other directions the stress is.
type Constraint struct {
	Kind      ConstraintKind
	Direction float64 // of a Uniaxial one, in degrees from the pipe axis
}

// ConstraintKind is the kind of a [Constraint].
type ConstraintKind int

const (
	// Biaxial imposes every strain in the surface, as a rosette or a thermal gradient does.
	Biaxial ConstraintKind = iota
	// Tube imposes the axial and the shear strain.
	Tube
	// Uniaxial imposes the strain in one direction.
	Uniaxial
)

// stiffness is the stress, over Young's modulus, that a unit of inelastic strain takes off.
func (c Constraint) stiffness(poisson float64) (m matrix) {
	shear := 3 / (2 * (1 + poisson))
	if c.Kind == Biaxial {
		return matrix{{shear, 0, 0}, {0, shear, 0}, {0, 0, 1 / (2 * (1 - poisson))}}
	}
	sin, cos := math.Sincos(c.Direction * math.Pi / 90)
	m.add(1, vector{halfRoot3 * cos, halfRoot3 * sin, 0.5})
	if c.Kind == Tube {
		m.add(shear, vector{0, 1, 0})
	}
	return m
}
