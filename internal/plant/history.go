package plant

// Name is a point's name with its component's.
type Name struct{ Component, Point string }

// Prior is damage from service before monitoring began, in fractions of life.
type Prior struct {
	Fatigue float64 `json:"fatigue"`
	Creep   float64 `json:"creep"`
	Reason  string  `json:"reason"`
}
