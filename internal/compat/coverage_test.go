package compat

import (
	"fmt"
	"maps"
	"slices"
	"testing"
)

// alwaysZero gives, for each field that the released binary never stores with a value, the reason.
var alwaysZero = map[string]string{
	"bookings [].cycles[].open":          hasEnded,
	"bookings [].events[].open":          hasEnded,
	"bookings [].faults[].open":          hasEnded,
	"state History.Costliest.Open":       hasEnded,
	"state History.Faults.Recent[].Open": hasEnded,

	"state Accounts[][]>Model.Counting.BlockSize": noKey,
	"state Accounts[][]>Model.Counting.Timing":    noKey,

	"state Accounts[][]>State.Planes.Pending[].Cycle.FNP":        onAPlane,
	"state Accounts[][]>State.Planes.Pending[].Cycle.MeanStress": onAPlane,
	"state Accounts[][]>State.Planes.Pending[].Cycle.Period":     onAPlane,

	"state Aligner>State.Tracks[].Last.Doubt":   timeAndValue,
	"state Aligner>State.Tracks[].Last.Judged":  timeAndValue,
	"state Aligner>State.Tracks[].Last.Jumped":  timeAndValue,
	"state Aligner>State.Tracks[].Last.Shifted": timeAndValue,

	"state Walls[]>Ready[].Time":  takenAtOnce,
	"state Walls[]>Ready[].Bore":  takenAtOnce,
	"state Walls[]>Ready[].Mean":  takenAtOnce,
	"state Walls[]>Ready[].Outer": takenAtOnce,
}

const (
	hasEnded     = "only what has ended is stored here"
	noKey        = "no key of the configuration sets it"
	onAPlane     = "a cycle that is counted on a plane has no such value"
	timeAndValue = "only the time and the value of the last sample are kept"
	takenAtOnce  = "a point takes a wall's profiles in the step that makes them"
)

// storedFields tells of each field in the fixture, as in "state History.Duty.Starts", whether it is ever non-zero.
func storedFields(t *testing.T) map[string]bool {
	byKind := map[string][]record{stateKind: configuredStates(t)}
	for _, r := range allRecords(t, Format1) {
		if r.kind != stateKind {
			byKind[r.kind] = append(byKind[r.kind], r)
		}
	}
	nonZero := map[string]bool{}
	for kind, records := range byKind {
		all := fieldsOf(t, records)
		for field := range all.Fields {
			nonZero[kind+" "+field] = all.NonZero[field]
		}
	}
	db := Format1.Database(t)
	const tables = `SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite_%'`
	for _, table := range Column[string](t, db, tables) {
		for _, column := range Column[string](t, db, `SELECT name FROM pragma_table_info(?)`, table) {
			query := fmt.Sprintf(`SELECT count(*) FROM %q WHERE %q NOT IN (0, '', x'')`, table, column)
			nonZero["column "+table+"."+column] = Column[int](t, db, query)[0] > 0
		}
	}
	return nonZero
}

// A field that is zero throughout would be read back correctly even by a reader that has lost it.
func TestEveryStoredFieldIsNonZeroSomewhere(t *testing.T) {
	nonZero := storedFields(t)
	for _, field := range slices.Sorted(maps.Keys(nonZero)) {
		if !nonZero[field] && alwaysZero[field] == "" {
			t.Errorf("%s is zero in every record", field)
		}
	}
	for field := range alwaysZero {
		if set, stored := nonZero[field]; set || !stored {
			t.Errorf("%s is listed as always zero, but is not, or is not stored", field)
		}
	}
}
