package validate

import (
	"fmt"
	"math"

	"github.com/pipewarden/pipewarden/internal/lab/specimen"
)

// The thesis's Mises strain is √(ε² + γ²/3), which is ours at a Poisson's ratio of 0.5.
const thesisMaterials = `materials:
  low-cycle: {base: ss400, poisson: 0.5}
  no-alpha: {base: ss400, poisson: 0.5, alpha_np: 0}
  notched: {poisson: 0.5, alpha_np: 0.8, fatigue: {a: 0.010216, b: 0.69695}}`

// thesisTest is a test with its ranges of ε and of γ/√3 in percent. A negative life is a run-out.
type thesisTest struct{ axial, shear, life float64 }

// path has the shear a quarter of a cycle behind, so that a test with both strains is a circle.
func (t thesisTest) path() specimen.Path {
	return specimen.Sine(t.axial/200, t.shear*math.Sqrt(3)/200, 90)
}

func (t thesisTest) String() string {
	switch {
	case t.shear == 0:
		return fmt.Sprintf("push-pull %g%%", t.axial)
	case t.axial == 0:
		return fmt.Sprintf("torsion %g%%", t.shear)
	}
	return fmt.Sprintf("circle %g%%", t.axial)
}

func thesisRig(material, point string) specimen.Rig {
	return specimen.Rig{Materials: thesisMaterials, Material: material, Point: point}
}

func lowCycleTable() Table {
	t := Table{
		Name:  "ss400-low-cycle",
		Title: "Morishita 2016, Table 4.2: SS400 under strain control",
		Note: "E = 206 GPa is assumed, B is fitted on the push-pull tests, " +
			"and α = 0.52 comes from the measured hardening.",
		Models: modelsNamed("Itoh-Sakane", "without f_NP"),
	}
	tests := []thesisTest{
		{0.3, 0, 5.4e4}, {0.4, 0, 1.9e4}, {0.7, 0, 4.7e3}, {1, 0, 2e3},
		{0.4, 0.4, 7.7e3}, {0.7, 0.7, 1.6e3}, {1, 1, 650},
		{0, 0.7, 9.6e3}, {0, 1, 3.6e3},
	}
	for _, test := range tests {
		withAlpha := t.predict(thesisRig("low-cycle", ""), test.path())
		withoutAlpha := t.predict(thesisRig("no-alpha", ""), test.path())
		t.addRow(test.String(), test.life, withAlpha, withoutAlpha)
	}
	return t
}

func highCycleTable() Table {
	t := Table{
		Name:  "ss400-high-cycle",
		Title: "Morishita 2016, Table 4.3: SS400 under load control",
		Note: "The constants are those of Table 4.2. The stress path is a circle, " +
			"so the strain path is taken as one, of the axial strain range at half life.",
		Models: modelsNamed("eq. 4.2", "plastic term only"),
	}
	tests := []thesisTest{
		{0.82, 0, 4.9e3}, {0.26, 0, 8.8e4}, {0.18, 0, -5e6}, {0.14, 0, -1e6},
		{0.38, 0.38, 6.9e3}, {0.2, 0.2, 9.4e4}, {0.18, 0.18, 5.2e5},
		{0.16, 0.16, 1.4e6}, {0.16, 0.16, 2.1e6}, {0.14, 0.14, -1e7},
	}
	for _, test := range tests {
		total := t.predict(thesisRig("low-cycle", ""), test.path())
		plasticTerm := t.predict(thesisRig("low-cycle", "model: {form: plastic-term}"), test.path())
		t.addRow(test.String(), test.life, total, plasticTerm)
	}
	return t
}

func notchedTable() Table {
	t := Table{
		Name:  "316l-notched",
		Title: "Morishita 2016, ch. 7: notched 316L",
		Note: "The thesis's reference curve is only in a figure, so σB = 575 MPa and E = 197 GPa are assumed, " +
			"and B is set by the smooth bar. Torsion takes Ks.",
		Models: modelsNamed("Kt Δε"),
	}
	// The factor is the notch's concentration of stress: Ks in torsion, and otherwise Kt.
	rows := []struct{ axial, shear, life, factor float64 }{
		{0.7, 0, 6909, 1}, {0.7, 0, 2237, 1.5}, {0.7, 0, 871, 2.5}, {0.7, 0, 571, 4.2}, {0.7, 0, 418, 6},
		{0, 0.7, -135000, 1}, {0, 0.7, 54809, 1.2}, {0, 0.7, 4806, 1.6}, {0, 0.7, 3094, 1.9}, {0, 0.7, 2243, 2},
		{0.7, 0.7, 2082, 1}, {0.7, 0.7, 2248, 1.5}, {0.7, 0.7, 475, 2.5}, {0.7, 0.7, 212, 4.2}, {0.7, 0.7, 156, 6},
	}
	for _, row := range rows {
		test := thesisTest{axial: row.axial, shear: row.shear, life: row.life}
		key := "kt"
		if test.axial == 0 {
			key = "ks"
		}
		point := fmt.Sprintf("%s: %g", key, row.factor)
		t.addRow(fmt.Sprintf("%s, %s", test, point), test.life, t.predict(thesisRig("notched", point), test.path()))
	}
	return t
}
