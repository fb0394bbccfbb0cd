package compat

import (
	"encoding/json"
	"hash/crc32"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/internal/testkit/flat"
)

// The kinds of record in a fixture.
const (
	stateKind     = "state"     // a point's checkpoint, in gob
	resultKind    = "result"    // a point's result
	bookingsKind  = "bookings"  // an entry of a fleet's history
	alertKind     = "alert"     // a line that waits for a notifier
	memoryKind    = "memory"    // a decoder's memory, packed
	labelKind     = "label"     // the key of a Kafka record
	cursorKind    = "cursor"    // how far a Kafka partition has been counted
	componentKind = "component" // a component's checkpoints in Kafka
	noticeKind    = "notice"    // a result as a fleet publishes it
)

// mapFields are, for each kind of JSON record, the objects whose keys are data.
var mapFields = map[string][]string{
	resultKind:    {"set_aside"},
	bookingsKind:  {""},
	memoryKind:    {"Nodes", "Nodes[].Devices", "Clocks"},
	cursorKind:    {"components"},
	componentKind: {"points"},
}

// record is one stored value, without its checksum.
type record struct {
	kind  string
	store string // "ledger" or "kafka"
	name  string // for a state, the point's key
	data  []byte
}

func (r record) String() string {
	return r.store + " " + r.kind + " " + strings.ReplaceAll(r.name, "\n", "/")
}

// flatten reads data as a record of this one's kind.
func (r record) flatten(t *testing.T, data []byte) flat.Record {
	t.Helper()
	var flattened flat.Record
	var err error
	switch r.kind {
	case stateKind:
		flattened, err = flat.Gob(data)
	case memoryKind:
		flattened, err = flat.JSON(testkit.Gunzip(t, data[1:]), mapFields[r.kind]...)
		flattened.Values["the version byte"] = string('0' + data[0])
	default:
		flattened, err = flat.JSON(data, mapFields[r.kind]...)
	}
	testkit.Must(t, err)
	if r.kind == componentKind || r.kind == noticeKind {
		// Their results are records of their own.
		maps.DeleteFunc(flattened.Fields, func(field, _ string) bool { return strings.Contains(field, "result.") })
	}
	return flattened
}

// recordsOf returns the records of one kind in the fixture of format 1, of which there must be some.
func recordsOf(t *testing.T, kind string) []record {
	t.Helper()
	records := slices.DeleteFunc(allRecords(t, Format1), func(r record) bool { return r.kind != kind })
	if len(records) == 0 {
		t.Fatalf("%s has no %s", Format1, kind)
	}
	return records
}

func allRecords(t *testing.T, fixture Fixture) []record {
	return slices.Concat(ledgerRecords(t, fixture), kafkaRecords(t, fixture))
}

func ledgerRecords(t *testing.T, fixture Fixture) (records []record) {
	db := fixture.Database(t)
	add := func(kind string, checksumBytes int, query string) {
		names := Column[string](t, db, `SELECT name FROM (`+query+`) ORDER BY name`)
		for i, data := range Column[[]byte](t, db, `SELECT data FROM (`+query+`) ORDER BY name`) {
			records = append(records, record{kind, "ledger", names[i], data[:len(data)-checksumBytes]})
		}
	}
	add(stateKind, crc32.Size, `SELECT key AS name, state AS data FROM points WHERE state IS NOT NULL`)
	add(resultKind, 0, `SELECT key AS name, result AS data FROM results JOIN points ON id = point_id`)
	add(memoryKind, crc32.Size, `SELECT name, value AS data FROM memos`)
	for _, lines := range Column[string](t, db, `SELECT lines FROM outbox WHERE target LIKE 'notify:%'`) {
		for line := range strings.Lines(lines) {
			records = append(records, record{alertKind, "ledger", "", []byte(line)})
		}
	}
	return records
}

// kafkaRecords relies on the parts of a value following each other, as they do after a clean stop.
func kafkaRecords(t *testing.T, fixture Fixture) (records []record) {
	add := func(kind, name string, data []byte) { records = append(records, record{kind, "kafka", name, data}) }
	var stored Kafka
	fixture.Decode(t, KafkaFile, &stored)
	var value []byte
	for _, r := range stored.Records {
		if r.Value == "" {
			continue
		}
		if strings.HasSuffix(r.Topic, ".results") {
			var notice struct{ Result json.RawMessage }
			testkit.Must(t, json.Unmarshal([]byte(r.Value), &notice))
			add(noticeKind, r.Key, []byte(r.Value))
			add(resultKind, r.Key, notice.Result)
			continue
		}
		var label struct {
			Origin, Component string
			Part, Parts       int
		}
		testkit.Must(t, json.Unmarshal([]byte(r.Key), &label))
		add(labelKind, label.Component, []byte(r.Key))
		value = append(value, r.Value...)
		switch {
		case label.Part < label.Parts-1:
			continue
		case strings.HasSuffix(r.Topic, ".history"):
			add(bookingsKind, label.Component, value)
		case label.Component == "":
			var cursor struct{ Decoder []byte }
			testkit.Must(t, json.Unmarshal(value, &cursor))
			add(cursorKind, label.Origin, value)
			if cursor.Decoder != nil {
				add(memoryKind, label.Origin, cursor.Decoder)
			}
		default:
			var component struct {
				Points map[string]struct {
					State  []byte
					Result json.RawMessage
				}
			}
			testkit.Must(t, json.Unmarshal(value, &component))
			add(componentKind, label.Component, value)
			for key, point := range component.Points {
				add(stateKind, key, point.State)
				add(resultKind, key, point.Result)
			}
		}
		value = nil
	}
	return records
}

// fieldsOf merges the fields of some records.
func fieldsOf(t *testing.T, records []record) flat.Record {
	all := flat.New()
	for _, r := range records {
		flattened := r.flatten(t, r.data)
		maps.Copy(all.Fields, flattened.Fields)
		maps.Copy(all.NonZero, flattened.NonZero)
	}
	return all
}

func report(t *testing.T, subject any, differences []string) {
	t.Helper()
	if len(differences) > 0 {
		shown := differences[:min(len(differences), 10)]
		t.Errorf("%v has %d differences:\n%s", subject, len(differences), strings.Join(shown, "\n"))
	}
}
