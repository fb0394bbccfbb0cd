package plasticity

import (
	"math"

	"github.com/pipewarden/pipewarden/strainrecon"
)

// vector is a deviator on a surface, in coordinates in which its length is the Mises value.
// It is a struct because Go keeps one in registers, and an array in memory.
type vector struct{ X, Y, Z float64 }

type matrix [3]vector

var halfRoot3 = math.Sqrt(3) / 2

func deviator(s strainrecon.Stress) vector {
	return vector{halfRoot3 * (s.Axial - s.Hoop), 2 * halfRoot3 * s.Shear, (s.Axial+s.Hoop)/2 - s.Radial}
}

// stress inverts deviator, given the radial stress.
func (v vector) stress(radial float64) strainrecon.Stress {
	half := v.X / (2 * halfRoot3)
	return strainrecon.Stress{
		Axial:  v.Z + radial + half,
		Hoop:   v.Z + radial - half,
		Shear:  v.Y / (2 * halfRoot3),
		Radial: radial,
	}
}

func (v vector) dot(o vector) float64 { return v.X*o.X + v.Y*o.Y + v.Z*o.Z }
func (v vector) length() float64      { return math.Sqrt(v.dot(v)) }

func (v vector) plus(scale float64, o vector) vector {
	return vector{v.X + scale*o.X, v.Y + scale*o.Y, v.Z + scale*o.Z}
}

func (v vector) cross(o vector) vector {
	return vector{v.Y*o.Z - v.Z*o.Y, v.Z*o.X - v.X*o.Z, v.X*o.Y - v.Y*o.X}
}

func (m *matrix) times(v vector) vector { return vector{m[0].dot(v), m[1].dot(v), m[2].dot(v)} }

// add adds a multiple of v vᵀ.
func (m *matrix) add(scale float64, v vector) {
	m[0] = m[0].plus(scale*v.X, v)
	m[1] = m[1].plus(scale*v.Y, v)
	m[2] = m[2].plus(scale*v.Z, v)
}

// addIdentity adds a multiple of the identity.
func (m *matrix) addIdentity(scale float64) {
	m[0].X += scale
	m[1].Y += scale
	m[2].Z += scale
}

// solve returns x for which m x = v, by Cramer's rule.
func (m *matrix) solve(v vector) vector {
	a := m[1].cross(m[2])
	b := m[2].cross(m[0])
	c := m[0].cross(m[1])
	scale := 1 / m[0].dot(a)
	return vector{}.plus(scale*v.X, a).plus(scale*v.Y, b).plus(scale*v.Z, c)
}
