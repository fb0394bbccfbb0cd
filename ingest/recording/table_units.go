package recording

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/internal/text/delimited"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// readUnits takes each column's unit from its name, or from a row under the header.
// It returns the names without their units.
func (t *table) readUnits(subheads [][]string) ([]string, error) {
	names := t.cutUnitsFromNames()
	for _, row := range subheads {
		row = row[:min(len(row), t.width)]
		if !slices.ContainsFunc(row, delimited.IsUnit) {
			continue
		}
		for i, field := range row {
			if unitsDiffer(field, t.units[i]) {
				return nil, fmt.Errorf("the header gives %q in both %s and %s", names[i], t.units[i], field)
			}
			if delimited.IsUnit(field) || t.units[i] == "" {
				t.units[i] = delimited.BareUnit(field)
			}
		}
	}
	return names, nil
}

// cutUnitsFromNames sets t.units from the brackets in the header, and returns the names without them.
func (t *table) cutUnitsFromNames() []string {
	channels := t.file.channels
	namesakes := map[string]int{}
	for _, field := range t.header {
		namesakes[bareKey(field)]++
	}
	names := slices.Clone(t.header)
	t.units = make([]string, t.width)
	for i, field := range t.header {
		name, unit := delimited.NameAndUnit(field)
		_, known := units.Lookup(unit)
		// Brackets may also hold an index, or tell a maximum from a mean. Those stay in the name.
		isUnknownUnit := namesakes[bareKey(field)] == 1 && !isNumber(unit) &&
			(channels.isChannel(name) || strings.HasSuffix(field, "]"))
		switch {
		case channels.isWholeName(field):
			if known {
				t.units[i] = unit
			}
		case known || isUnknownUnit:
			names[i] = name
			t.units[i] = unit
		}
	}
	return names
}

// lateSubheads finds a row of units that stands under a row of settings, whose numbers passed for data.
func lateSubheads(rows [][]string) (subheads [][]string) {
	for _, row := range rows[:min(len(rows), maxSubheads)] {
		if !slices.ContainsFunc(row, isNumberOrTime) {
			subheads = append(subheads, row)
		}
	}
	return subheads
}

// unitsDiffer reports whether a field of a row of units and a unit stated earlier are both known, and not the same.
func unitsDiffer(field, stated string) bool {
	fieldUnit, fieldKnown := units.Lookup(delimited.BareUnit(field))
	statedUnit, statedKnown := units.Lookup(stated)
	return fieldKnown && statedKnown && fieldUnit != statedUnit
}
