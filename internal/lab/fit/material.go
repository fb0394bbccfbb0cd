package fit

import (
	"bytes"
	"strconv"

	"go.yaml.in/yaml/v3"
)

// Material is a calibrated material, with the configuration's keys.
type Material struct {
	YoungsModulus   string   `json:"youngs_modulus,omitempty" yaml:"youngs_modulus,omitempty"`
	Poisson         *float64 `json:"poisson,omitempty" yaml:"poisson,omitempty"`
	YieldStrength   string   `json:"yield_strength,omitempty" yaml:"yield_strength,omitempty"`
	TensileStrength string   `json:"tensile_strength,omitempty" yaml:"tensile_strength,omitempty"`
	Fatigue         keys     `json:"fatigue,omitempty" yaml:"fatigue,omitempty"`
	Alpha           *float64 `json:"alpha_np,omitempty" yaml:"alpha_np,omitempty"`
	Form            string   `json:"form,omitempty" yaml:"form,omitempty"`
	ShearWeight     float64  `json:"shear_weight,omitempty" yaml:"shear_weight,omitempty"`
	NMCFL           keys     `json:"nmcfl,omitempty" yaml:"nmcfl,omitempty,flow"`
	Creep           keys     `json:"creep,omitempty" yaml:"creep,omitempty,flow"`
	Ductility       keys     `json:"ductility,omitempty" yaml:"ductility,omitempty,flow"`
	Relaxation      keys     `json:"relaxation,omitempty" yaml:"relaxation,omitempty,flow"`
	Sources         keys     `json:"sources" yaml:"sources"`
}

// keys is a mapping in the configuration.
type keys map[string]any

// Section writes the material, under a name, as a `materials` section.
func (m *Material) Section(name string) (string, error) {
	var text bytes.Buffer
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	err := encoder.Encode(map[string]map[string]*Material{"materials": {name: m}})
	return text.String(), err
}

// rounded keeps some significant digits of a value.
func rounded(value float64, digits int) float64 {
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
	return value
}

// quantity writes a value as the configuration takes it.
func quantity(value float64, unit string) string {
	return strconv.FormatFloat(rounded(value, 6), 'f', -1, 64) + " " + unit
}
