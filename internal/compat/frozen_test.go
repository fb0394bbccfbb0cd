package compat

import (
	"encoding/json"
	"go/build"
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/internal/testkit/fill"
	"github.com/pipewarden/pipewarden/internal/testkit/flat"
)

func TestTheFrozenGobTypesDeclareExactlyTheReleasedFields(t *testing.T) {
	// The prefixes say where in a point's state each record is held.
	frozen := map[string]any{
		"":                      format1.PointRecord{},
		"Aligner>":              format1.AlignerRecord{},
		"Walls[]>":              format1.Wall{},
		"Accounts[][]>":         format1.Account{},
		"Accounts[][]>Counter>": format1.Counter{},
	}
	declared := map[string]string{}
	for prefix, value := range frozen {
		data, err := format1.Encode(value)
		testkit.Must(t, err)
		flattened, err := flat.Gob(data)
		testkit.Must(t, err)
		for field, kind := range flattened.Fields {
			declared[prefix+field] = kind
		}
	}
	report(t, "format1", flat.Differences(declared, fieldsOf(t, recordsOf(t, stateKind)).Fields))
}

// JSON declares nothing, and may leave out a key that has no value. So this also shows that the fixture lacks no key.
func TestTheFrozenJSONTypesHaveExactlyTheReleasedKeys(t *testing.T) {
	frozen := map[string]any{
		resultKind:   fill.New[format1.Result](),
		bookingsKind: fill.New[map[string]format1.Booking](),
		alertKind:    fill.New[format1.Alert](),
		memoryKind:   fill.New[format1.DecoderMemory](),
	}
	for kind, value := range frozen {
		data, err := json.Marshal(value)
		testkit.Must(t, err)
		flattened, err := flat.JSON(data, mapFields[kind]...)
		testkit.Must(t, err)
		maps.DeleteFunc(flattened.Fields, func(field, _ string) bool { return neverWritten[kind+" "+field] != "" })
		report(t, kind, flat.Differences(flattened.Fields, fieldsOf(t, recordsOf(t, kind)).Fields))
	}
}

// neverWritten gives, for each key that the released binary never stores, the reason.
var neverWritten = map[string]string{
	"result spans[].settings":         "the settings of a span are stored in the state alone",
	"result spectrum[].count":         "it was added after the release, which passes over it",
	"result spectrum[].damage":        "it was added after the release, which passes over it",
	"memory Nodes[].Devices[][].Dead": "only a node's birth is marked as dead",
}

func TestTheFrozenTypesImportNothingOfTheProject(t *testing.T) {
	frozen, err := build.ImportDir(filepath.Join(testkit.Root(), "internal", "store", "format1"), 0)
	testkit.Must(t, err)
	for _, path := range frozen.Imports {
		if first, _, _ := strings.Cut(path, "/"); strings.Contains(first, ".") {
			t.Errorf("format1 imports %s, which is not in the standard library", path)
		}
	}
}
