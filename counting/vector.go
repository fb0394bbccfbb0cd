package counting

import "math"

// Vector is a position in the IS method's strain space, as fractions. X is the difference of the
// axial and the hoop strain, Y the shear and Z their equibiaxial part, each as its [Basis] scales it.
//
// It is a struct because Go keeps a small one in registers, and an array in memory.
type Vector struct{ X, Y, Z float64 }

// Length is the equivalent strain that the vector stands for.
func (a Vector) Length() float64 { return math.Sqrt(a.dot(a)) }

func (a Vector) dot(b Vector) float64   { return a.X*b.X + a.Y*b.Y + a.Z*b.Z }
func (a Vector) plus(b Vector) Vector   { return Vector{a.X + b.X, a.Y + b.Y, a.Z + b.Z} }
func (a Vector) minus(b Vector) Vector  { return Vector{a.X - b.X, a.Y - b.Y, a.Z - b.Z} }
func (a Vector) times(k float64) Vector { return Vector{a.X * k, a.Y * k, a.Z * k} }
func (a Vector) unit() Vector           { return a.times(1 / a.Length()) }

func (a Vector) cross(b Vector) Vector {
	return Vector{a.Y*b.Z - a.Z*b.Y, a.Z*b.X - a.X*b.Z, a.X*b.Y - a.Y*b.X}
}

// usable reports whether the vector is a number, and small enough for products of its coordinates to stay finite.
func (a Vector) usable() bool {
	const maxLength = 1e30
	return a.dot(a) < maxLength*maxLength
}
