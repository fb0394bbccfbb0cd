package counting

// symmetric is a symmetric 3×3 matrix.
type symmetric struct{ xx, yy, zz, xy, xz, yz float64 }

// add adds weight·v vᵀ.
func (m *symmetric) add(weight float64, v Vector) {
	w := v.times(weight)
	m.xx += w.X * v.X
	m.yy += w.Y * v.Y
	m.zz += w.Z * v.Z
	m.xy += w.X * v.Y
	m.xz += w.X * v.Z
	m.yz += w.Y * v.Z
}

func (m *symmetric) addTimes(k float64, other *symmetric) {
	m.xx += k * other.xx
	m.yy += k * other.yy
	m.zz += k * other.zz
	m.xy += k * other.xy
	m.xz += k * other.xz
	m.yz += k * other.yz
}

func (m *symmetric) trace() float64 { return m.xx + m.yy + m.zz }

func (m *symmetric) apply(v Vector) Vector {
	return Vector{m.xx*v.X + m.xy*v.Y + m.xz*v.Z, m.xy*v.X + m.yy*v.Y + m.yz*v.Z, m.xz*v.X + m.yz*v.Y + m.zz*v.Z}
}

// longAxis returns the eigenvector of the largest eigenvalue, by squaring until
// the others have vanished. No eigenvalue may be negative.
func (m symmetric) longAxis() Vector {
	const maxSquarings = 24
	var x, y, z Vector
	for range maxSquarings {
		m = m.times(1 / m.trace())
		x = m.apply(Vector{m.xx, m.xy, m.xz})
		y = m.apply(Vector{m.xy, m.yy, m.yz})
		z = m.apply(Vector{m.xz, m.yz, m.zz})
		m = symmetric{x.X, y.Y, z.Z, x.Y, x.Z, y.Z}
		if m.trace() > 1-1e-6 {
			break
		}
	}
	switch max(m.xx, m.yy, m.zz) {
	case m.xx:
		return x.unit()
	case m.yy:
		return y.unit()
	}
	return z.unit()
}

func (m *symmetric) times(k float64) symmetric {
	return symmetric{k * m.xx, k * m.yy, k * m.zz, k * m.xy, k * m.xz, k * m.yz}
}
