//go:build !amd64 || purego

package wall

func (m *covariances) vectorBlend(int, float64, []float64) int    { return 0 }
func (m *covariances) vectorScale([]float64) int                  { return 0 }
func (m *covariances) vectorAddOuter(int, float64, []float64) int { return 0 }
