package wall

// covariances is a matrix by rows, each column of which is some quantity's covariance with the
// present state. A step does the same to every column, and so works on long rows.
//
// Its operations take as many columns as they can with vector instructions, and the rest in Go.
// The two round alike: the conversions below keep a compiler from fusing a product with a sum.
// On a record of rosettes and walls, assess took 0.55 s with the vector instructions and 0.69 s without.
type covariances struct {
	width int
	data  []float64
}

func (m *covariances) row(i int) []float64 { return m.data[i*m.width:][:m.width] }

// blend scales a row, and adds the first rows to it, each by its weight.
func (m *covariances) blend(row int, scale float64, weights []float64) {
	m.blendFrom(m.vectorBlend(row, scale, weights), row, scale, weights)
}

func (m *covariances) blendFrom(column, row int, scale float64, weights []float64) {
	if column == m.width {
		return
	}
	to := m.row(row)[column:]
	for j := range to {
		to[j] *= scale
	}
	for k, weight := range weights {
		for j, x := range m.row(k)[column:][:len(to)] {
			to[j] += float64(weight * x)
		}
	}
}

// scale multiplies each of the first rows by its factor.
func (m *covariances) scale(factors []float64) { m.scaleFrom(m.vectorScale(factors), factors) }

func (m *covariances) scaleFrom(column int, factors []float64) {
	for k := 0; k < len(factors) && column < m.width; k++ {
		row := m.row(k)[column:]
		for j := range row {
			row[j] *= factors[k]
		}
	}
}

// addOuter adds scale × vector[i] × vector to each of some rows i. The vector is as long as a row.
func (m *covariances) addOuter(rows int, scale float64, vector []float64) {
	m.addOuterFrom(m.vectorAddOuter(rows, scale, vector), rows, scale, vector)
}

func (m *covariances) addOuterFrom(column, rows int, scale float64, vector []float64) {
	for i := 0; i < rows && column < m.width; i++ {
		row := m.row(i)[column:]
		weight := scale * vector[i]
		for j, x := range vector[column:][:len(row)] {
			row[j] += float64(weight * x)
		}
	}
}
