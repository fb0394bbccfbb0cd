//go:build !amd64 || purego

package wall

func (m *links) vectorBlend(int, float64, []float64) int    { return 0 }
func (m *links) vectorScale([]float64) int                  { return 0 }
func (m *links) vectorAddOuter(int, float64, []float64) int { return 0 }
