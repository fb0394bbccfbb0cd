package plant

import (
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// Material holds the properties that were given; the others are nil.
type Material struct {
	damage.Material
	Name, Title string
	// Expansion is the instantaneous coefficient, not the mean from room temperature.
	Expansion, Diffusivity, Conductivity strainrecon.Property
	// PlasticTermOnly is the form of the Itoh-Sakane method for which α was found.
	PlasticTermOnly bool
	Scatter         life.Scatter
	Constants       []Constant
}

// Constant is one key of a material, as it was written.
type Constant struct {
	Key    string `json:"key"`
	Value  string `json:"value"`
	Source string `json:"source"`
}
