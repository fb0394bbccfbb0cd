package validate

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/lab/specimen"
)

// titaniumTest is a row of the titanium paper's Table 1 or 2. Its strains are amplitudes.
type titaniumTest struct {
	phase           float64 // degrees
	axial, shear    float64 // as applied
	mises, maxShear float64 // as the paper works them out
	normalStress    float64 // MPa, on the plane of maxShear
	reversals       float64 // to failure
}

var pureTitanium = []titaniumTest{
	{0, 0.0168, 0, 0.0168, 0.0242, 268, 300}, {0, 0.0115, 0, 0.0115, 0.0163, 260, 830},
	{0, 0.0107, 0, 0.0107, 0.0151, 255, 1562}, {0, 0.0083, 0, 0.0083, 0.0115, 250, 2140},
	{0, 0.0061, 0, 0.0061, 0.0084, 243, 6430}, {0, 0, 0.0191, 0.0110, 0.0191, 0, 882},
	{0, 0, 0.0191, 0.0110, 0.0191, 0, 940}, {0, 0, 0.0156, 0.0090, 0.0156, 0, 1820},
	{0, 0, 0.0156, 0.0090, 0.0156, 0, 1906}, {0, 0, 0.0121, 0.0070, 0.0121, 0, 4090},
	{0, 0, 0.0121, 0.0070, 0.0121, 0, 4200}, {0, 0.0078, 0.0134, 0.0114, 0.0174, 191, 620},
	{0, 0.0078, 0.0134, 0.0114, 0.0174, 193, 632}, {0, 0.0078, 0.0134, 0.0114, 0.0174, 189, 630},
	{0, 0.0059, 0.0103, 0.0087, 0.0132, 190, 2062}, {0, 0.0055, 0.0075, 0.0072, 0.0107, 197, 3008},
	{0, 0.0055, 0.0075, 0.0073, 0.0107, 198, 3160}, {0, 0.0082, 0.0107, 0.0105, 0.0158, 219, 904},
	{0, 0.0078, 0.0100, 0.0099, 0.0149, 216, 1000}, {0, 0.0072, 0.0094, 0.0093, 0.0139, 215, 1606},
	{0, 0.0072, 0.0094, 0.0093, 0.0138, 214, 1644}, {0, 0.0072, 0.0094, 0.0093, 0.0139, 212, 1840},
	{45, 0.0087, 0.0150, 0.0116, 0.0180, 291, 400}, {45, 0.0087, 0.0150, 0.0117, 0.0180, 291, 422},
	{45, 0.0071, 0.0123, 0.0095, 0.0146, 285, 736}, {45, 0.0071, 0.0123, 0.0095, 0.0146, 287, 744},
	{45, 0.0053, 0.0095, 0.0072, 0.0111, 244, 1780}, {45, 0.0053, 0.0095, 0.0072, 0.0111, 248, 1862},
	{90, 0.0110, 0.0191, 0.0110, 0.0191, 528, 384}, {90, 0.0110, 0.0191, 0.0110, 0.0191, 527, 398},
	{90, 0.0090, 0.0156, 0.0090, 0.0156, 516, 586}, {90, 0.0090, 0.0156, 0.0090, 0.0156, 516, 602},
	{90, 0.0070, 0.0121, 0.0070, 0.0121, 488, 1420}, {90, 0.0070, 0.0121, 0.0070, 0.0121, 490, 1466},
}

var alloyedTitanium = []titaniumTest{
	{0, 0.0190, 0, 0.0190, 0.0267, 521, 124}, {0, 0.0160, 0, 0.0160, 0.0222, 518, 262},
	{0, 0.0130, 0, 0.0130, 0.0178, 507, 598}, {0, 0.0100, 0, 0.0100, 0.0134, 489, 1920},
	{0, 0.0070, 0, 0.0070, 0.0092, 436, 9780}, {0, 0, 0.0225, 0.0130, 0.0225, 0, 348},
	{0, 0, 0.0225, 0.0130, 0.0225, 0, 408}, {0, 0, 0.0173, 0.0100, 0.0173, 0, 822},
	{0, 0, 0.0195, 0.0113, 0.0195, 0, 898}, {0, 0, 0.0173, 0.0100, 0.0173, 0, 1168},
	{0, 0, 0.0158, 0.0091, 0.0158, 0, 3476}, {0, 0, 0.0121, 0.0070, 0.0121, 0, 7090},
	{0, 0, 0.0121, 0.0070, 0.0121, 0, 8000}, {0, 0.0092, 0.0159, 0.0130, 0.0205, 395, 250},
	{0, 0.0092, 0.0159, 0.0130, 0.0205, 400, 334}, {0, 0.0071, 0.0122, 0.0100, 0.0157, 369, 614},
	{0, 0.0071, 0.0122, 0.0100, 0.0157, 375, 760}, {0, 0.0049, 0.0085, 0.0070, 0.0110, 340, 2202},
	{0, 0.0049, 0.0085, 0.0070, 0.0110, 340, 2786}, {90, 0.0130, 0.0225, 0.0130, 0.0225, 1112, 136},
	{90, 0.0130, 0.0225, 0.0130, 0.0225, 1089, 136}, {90, 0.0100, 0.0173, 0.0100, 0.0173, 1027, 210},
	{90, 0.0100, 0.0173, 0.0100, 0.0173, 1033, 356}, {90, 0.0070, 0.0121, 0.0070, 0.0121, 919, 554},
	{90, 0.0070, 0.0121, 0.0070, 0.0121, 901, 580},
}

func titaniumTable(alloy, number string, tests []titaniumTest) Table {
	name := strings.ToLower(alloy)
	t := Table{
		Name:  name,
		Title: fmt.Sprintf("The titanium paper, Table %s: %s", number, alloy),
		Note: "The first two models take the table's own columns of strain and stress. The last two take only " +
			"the applied strains, and find the rest by the plasticity law and the search of planes.",
		Models: modelsNamed("Fatemi-Socie, table", "Mises, table", "Fatemi-Socie, engine", "Mises, engine"),
	}
	builtIn := configs.BuiltInMaterials()
	material := builtIn[slices.IndexFunc(builtIn, func(m configs.Material) bool { return m.Name == name })]
	noTemperature := math.NaN()
	yield := material.YieldStrength.At(noTemperature)
	lifeAt := func(shearAmplitude float64) float64 {
		return material.ShearFatigue.Curve.Life(2*shearAmplitude, noTemperature)
	}
	for _, test := range tests {
		label := fmt.Sprintf("ε %.2f%%, γ %.2f%%, %g°", 100*test.axial, 100*test.shear, test.phase)
		fatemiSocie := test.maxShear * (1 + *material.FatemiSocie*test.normalStress/yield)
		path := specimen.Sine(test.axial, test.shear, test.phase)
		t.addRow(label, test.reversals/2,
			lifeAt(fatemiSocie),
			lifeAt(math.Sqrt(3)*test.mises),
			t.predict(specimen.Rig{Material: name, Point: "model: fatemi-socie"}, path),
			t.predict(specimen.Rig{Material: name, Point: "model: mises-strain"}, path),
		)
	}
	return t
}
