package compat

import (
	"maps"
	"regexp"
	"strconv"
	"testing"

	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/internal/testkit/flat"
)

// fieldSet has the fields of one kind of record in format 1, with the structs and lists that lead to them.
type fieldSet map[string]bool

func releasedFields(t *testing.T, kind string) fieldSet {
	fields := fieldSet{}
	fields.add(fieldsOf(t, recordsOf(t, kind)))
	return fields
}

func (s fieldSet) add(record flat.Record) {
	for field := range record.Fields {
		s[field] = true
		for i, c := range field {
			if c == '.' || c == '[' || c == '>' {
				s[field[:i]] = true
			}
		}
	}
}

var (
	indexOrKey = regexp.MustCompile(`\[[^\]]*\]`)
	// formatNumber matches the version of a gob record, and not that of the program in a span.
	formatNumber = regexp.MustCompile(`(^|>)Version$`)
)

// changes lists what became of a stored record when it was read and written again. A later format may add fields, and
// raise the number of the format. Every field of format 1 must keep its value, and so must one that was zero.
func (s fieldSet) changes(written, stored flat.Record) []string {
	got := maps.Clone(written.Values)
	for path, value := range got {
		before, wasStored := stored.Values[path]
		switch {
		case !wasStored && !s[indexOrKey.ReplaceAllString(path, "[]")]:
			delete(got, path)
		case formatNumber.MatchString(path) && isGreater(value, before):
			got[path] = before
		}
	}
	return flat.Differences(got, stored.Values)
}

func isGreater(a, b string) bool {
	first, errA := strconv.Atoi(a)
	second, errB := strconv.Atoi(b)
	return errA == nil && errB == nil && first > second
}

func TestOnlyAddedFieldsAndALaterFormatAreNoChange(t *testing.T) {
	flatten := func(text string) flat.Record {
		record, err := flat.JSON([]byte(text))
		testkit.Must(t, err)
		return record
	}
	stored := flatten(`{"Version": 1, "Days": [{"Creep": 3}]}`)
	released := fieldSet{}
	released.add(stored)
	released.add(flatten(`{"Days": [{"Fatigue": 1}], "Gaps": [{"Hours": 1}]}`))
	for written, want := range map[string]int{
		`{"Version": 2, "Days": [{"Creep": 3, "Added": 5}], "More": [{"Creep": 1}]}`: 0,

		`{"Version": 0, "Days": [{"Creep": 3}]}`:               1,
		`{"Version": 2, "Days": [{"Creep": 4}]}`:               1,
		`{"Version": 2, "Days": [{"Renamed": 3}]}`:             1,
		`{"Version": 2, "Days": [{"Creep": 3, "Fatigue": 2}]}`: 1,
		`{"Version": 2, "Days": [{"Creep": 3}], "Gaps": []}`:   1,
	} {
		if changes := released.changes(flatten(written), stored); len(changes) != want {
			t.Errorf("%s has the changes %q, want %d", written, changes, want)
		}
	}
}
