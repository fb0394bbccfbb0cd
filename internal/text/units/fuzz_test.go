package units_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"2500 psi", "−1.5e3 N/mm²", "1e308 GPa", "1,5 bar", "５ ㎫", ""} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		stress, err := units.Parse(text, units.Stress)
		_, other := units.Parse(text, units.Length)
		if err == nil && (other == nil || math.IsNaN(stress) || math.IsInf(stress, 0)) {
			t.Errorf("%q is %g MPa, and as a length gives %v", text, stress, other)
		}
	})
}

// The factors are the units' definitions: a kilogram-force is 9.80665 N.
func TestCaseAndSpacingChangeNoQuantity(t *testing.T) {
	pascals := map[string]float64{"MPa": 1e6, "bar": 1e5, "mbar": 100, "kgf/cm²": 9.80665e4, "N/mm^2": 1e6}
	testkit.Check(t, func(t *rapid.T) {
		value := float64(rapid.Int32().Draw(t, "value")) / 64
		gap := rapid.SampledFrom([]string{"", " ", "\u00a0", "  "}).Draw(t, "gap")
		cases := []func(string) string{strings.ToLower, strings.ToUpper, strings.Clone}
		spell := rapid.SampledFrom(cases).Draw(t, "case")
		for name, factor := range pascals {
			got, err := units.Parse(fmt.Sprintf("%g%s%s", value, gap, spell(name)), units.Stress)
			testkit.Must(t, err)
			testkit.Within(t, name, got, value*factor/1e6, 1e-14)
		}
	})
}
