package damage

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// pathFingerprint identifies the settings that decide where a sample lands on the path that is counted.
//
// The text is stored, and a saved path goes on only under the same text. So it must not change by one
// character, not even where a space is lacking. A new setting may add to it only when it is not at its default.
func pathFingerprint(m *Model, material *Material, site Site) string {
	basis := "mises"
	if m.Basis == counting.Principal {
		basis = "principal"
	}
	switch {
	case m.Criterion == FatemiSocie || m.Criterion == MisesStrain:
		return string(m.Criterion) + solidFingerprint(material, site)
	case m.pathInStress():
		isItohSakane := m.Criterion == ItohSakane
		solid := solidFingerprint(material, site)
		return fmt.Sprintf("stress%t %s %g %s", isItohSakane, basis, material.ShearWeight, solid)
	}
	shearScale := site.Ks / site.Kt * cmp.Or(material.ShearWeight, 1)
	return fmt.Sprintf("strain%s %g", basis, shearScale)
}

// solidFingerprint identifies the settings that turn a nominal strain into a local stress.
func solidFingerprint(material *Material, site Site) string {
	return fmt.Sprintf("%g %g {%d %g} {%s %s %s}",
		site.Kt, site.Ks,
		int(site.Constraint.Kind), site.Constraint.Direction,
		propertyFingerprint(material.YoungsModulus),
		propertyFingerprint(material.CyclicStrength),
		propertyFingerprint(material.CyclicExponent))
}

func propertyFingerprint(property strainrecon.Property) string {
	rows := make([]string, len(property))
	for i, row := range property {
		rows[i] = fmt.Sprintf("{%g %g}", row.Temperature, row.Value)
	}
	return "[" + strings.Join(rows, " ") + "]"
}
