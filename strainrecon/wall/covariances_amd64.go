//go:build !purego

package wall

import "golang.org/x/sys/cpu"

// lanes is the number of columns that a vector instruction takes at once.
const lanes = 4

// vectorColumns is how many columns the assembly may take of some rows. Each operation returns it.
func (m *covariances) vectorColumns(rows int) int {
	if !cpu.X86.HasAVX || rows < 1 || rows*m.width > len(m.data) {
		return 0
	}
	return m.width &^ (lanes - 1)
}

func (m *covariances) vectorBlend(row int, scale float64, weights []float64) int {
	columns := m.vectorColumns(len(weights))
	if columns > 0 {
		blendAVX(&m.data[0], m.width, columns, weights, scale, &m.row(row)[0])
	}
	return columns
}

func (m *covariances) vectorScale(factors []float64) int {
	columns := m.vectorColumns(len(factors))
	if columns > 0 {
		scaleAVX(&m.data[0], m.width, columns, factors)
	}
	return columns
}

func (m *covariances) vectorAddOuter(rows int, scale float64, vector []float64) int {
	columns := m.vectorColumns(rows)
	if columns > 0 {
		addOuterAVX(&m.data[0], m.width, columns, vector[:rows], scale, &vector[:m.width][0])
	}
	return columns
}

//go:noescape
func blendAVX(data *float64, width, columns int, weights []float64, scale float64, to *float64)

//go:noescape
func scaleAVX(data *float64, width, columns int, factors []float64)

//go:noescape
func addOuterAVX(data *float64, width, columns int, weights []float64, scale float64, link *float64)
