package plant

import "github.com/pipewarden/pipewarden/strainrecon"

// Spot is one place at which a point is assessed.
type Spot struct {
	Position float64 // around the section
	Transfer strainrecon.Transfer
}

// Term is a column of the user's transfer matrix that acts on a channel directly.
type Term struct {
	Channel string
	Stress  strainrecon.Stress // MPa per unit of strain, °C or MPa
}
