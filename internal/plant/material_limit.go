package plant

// MaxTemperature is the hottest that the material's creep data cover, or else its fatigue data. It is nil if neither
// states a limit.
func (m *Material) MaxTemperature() *float64 {
	if m.Rupture != nil && m.Rupture.MaxTemperature != nil {
		return m.Rupture.MaxTemperature
	}
	return m.Fatigue.MaxTemperature
}
