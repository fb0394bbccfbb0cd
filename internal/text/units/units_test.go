package units_test

import (
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

func TestParse(t *testing.T) {
	for _, test := range []struct {
		text string
		kind units.Kind
		want float64
	}{
		{"2500 psi", units.Stress, 17.236893},
		{"29 Msi", units.Stress, 199_947.96},
		{"170bar", units.Stress, 17},
		{"114.695949 psia", units.Stress, 0.6894757},
		{"200 gpa", units.Stress, 200_000},
		{"5 N/mm²", units.Stress, 5},
		{"1112 °F", units.Temperature, 600},
		{"873.15 K", units.Temperature, 600},
		{"−40 ℃", units.Temperature, -40},
		{"6.625 in", units.Length, 168.275},
		{"1.5e-2 m", units.Length, 15},
		{"20 \u00b5m/m", units.Strain, 20e-6},
		{"20 \u03bcε", units.Strain, 20e-6},
		{"2 %", units.Strain, 0.02},
		{"10 microstrain/degF", units.Expansion, 18e-6},
		{"1.7e-5 /K", units.Expansion, 17e-6},
		{"1 ft2/h", units.Diffusivity, 25.8064},
		{"1.5 h", units.Duration, 5400},
		{"30°", units.Angle, 30},
	} {
		got, err := units.Parse(test.text, test.kind)
		testkit.Must(t, err)
		testkit.Within(t, test.text, got, test.want, 1e-7)
	}
}

func TestParseSaysWhatIsWrong(t *testing.T) {
	for text, want := range map[string]string{
		"11":       "needs a unit",
		"11 MPa":   "not a unit of length",
		"11,5 mm":  "comma",
		"thick":    "not a number",
		"1e999 mm": "too large",
		"NaN mm":   "not a number",
	} {
		if _, err := units.Parse(text, units.Length); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
