// Package flat reads gob and JSON records into paths and values, without their Go types. A decoder that is given a
// type passes over the fields that the type lacks; this one sees every field that was stored.
package flat

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

// Record is a flattened record.
//
// A path names one value, as in "Tracks[2].Name". A field is a path without its indices and keys, as in
// "Tracks[].Name". In both, ">" leads into a gob record that is held in another's bytes.
type Record struct {
	// Values are by path. Numbers are written with all their digits, so equal texts mean equal bits.
	Values map[string]string
	// Fields gives the kind of each field that holds a plain value. For gob those are all that the stream declares,
	// and for JSON all that occur.
	Fields map[string]string
	// NonZero has the fields in which some value is not zero, false, empty or null.
	NonZero map[string]bool
}

// New returns an empty Record.
func New() Record {
	return Record{Values: map[string]string{}, Fields: map[string]string{}, NonZero: map[string]bool{}}
}

// Differences lists, in order, the keys under which two maps differ.
func Differences(got, want map[string]string) (differences []string) {
	all := map[string]string{}
	maps.Copy(all, got)
	maps.Copy(all, want)
	for key := range all {
		if got[key] != want[key] {
			difference := fmt.Sprintf("%s is %.80s, want %.80s", key, cmp.Or(got[key], "absent"), cmp.Or(want[key], "absent"))
			differences = append(differences, difference)
		}
	}
	slices.Sort(differences)
	return differences
}

// place is a value's path and its field.
type place struct{ path, field string }

func (p place) member(name string) place {
	if p.path != "" && p.path[len(p.path)-1] != '>' {
		name = "." + name
	}
	return place{p.path + name, p.field + name}
}

func (p place) item(key any) place { return place{fmt.Sprintf("%s[%v]", p.path, key), p.field + "[]"} }

func (p place) nested() place { return place{p.path + ">", p.field + ">"} }
