package plant

import (
	"github.com/pipewarden/pipewarden/strainrecon"
	"github.com/pipewarden/pipewarden/strainrecon/wall"
)

// Wall is a place whose temperatures are followed through the thickness.
type Wall struct {
	Model    wall.Model
	Channels []string // one for each of the model's sensors
	Position float64  // around the section
}

// Stratification says how the temperatures of the walls around a section load it.
type Stratification struct {
	Ring      strainrecon.Ring
	Restraint float64 // from 0, free to bow, to 1, held straight
}
