package flat

import (
	"bytes"
	"encoding/gob"
	"math"
	"slices"
	"testing"
	"time"
)

type inner struct {
	Level int
	Unset float32
}

type outer struct {
	Name    string
	Open    bool
	Offset  int64
	Serial  uint64
	Pair    [2]float64
	Items   []inner
	Missing *inner
	Counts  map[string]int
	When    time.Time
	Nested  []byte
	Raw     []byte
}

func encode(t *testing.T, value any) []byte {
	var buffer bytes.Buffer
	if err := gob.NewEncoder(&buffer).Encode(value); err != nil {
		t.Fatal(err)
	}
	return buffer.Bytes()
}

func sample(t *testing.T) []byte {
	return encode(t, outer{
		Name:   "weld",
		Open:   true,
		Offset: -300,
		Serial: math.MaxUint64,
		Pair:   [2]float64{0, math.Nextafter(0.1, 1)},
		Items:  []inner{{}, {Level: 2}},
		Counts: map[string]int{"late": 3},
		Nested: encode(t, inner{Level: 7}),
		Raw:    []byte{1, 2},
	})
}

func TestGobGivesEveryValueAndEveryDeclaredField(t *testing.T) {
	record, err := Gob(sample(t))
	if err != nil {
		t.Fatal(err)
	}
	values := map[string]string{
		"": "a struct", "Name": `"weld"`, "Open": "1", "Offset": "-300", "Serial": "18446744073709551615",
		"Pair": "a list of 2", "Pair[1]": "0.10000000000000002",
		"Items": "a list of 2", "Items[0]": "a struct", "Items[1]": "a struct", "Items[1].Level": "2",
		`Counts["late"]`: "3", "Nested": "a gob record", "Nested>": "a struct", "Nested>Level": "7", "Raw": "0102",
	}
	fields := map[string]string{
		"Name": "string", "Open": "bool", "Offset": "int", "Serial": "uint", "Pair[]": "float in arrays of [2]",
		"Items[].Level": "int", "Items[].Unset": "float", "Missing.Level": "int", "Missing.Unset": "float",
		"Counts[]": "int", "When": "self-encoded", "Raw": "bytes",
		"Nested": "bytes", "Nested>Level": "int", "Nested>Unset": "float",
	}
	for _, difference := range slices.Concat(Differences(record.Values, values), Differences(record.Fields, fields)) {
		t.Error(difference)
	}
	if !record.NonZero["Items[].Level"] || !record.NonZero["Nested>Level"] || record.NonZero["Items[].Unset"] {
		t.Errorf("the fields that are not zero are %v", record.NonZero)
	}
}

func TestGobRefusesAStreamThatIsCutShort(t *testing.T) {
	whole := sample(t)
	for length := range len(whole) {
		if _, err := Gob(whole[:length]); err == nil {
			t.Fatalf("%d of %d bytes were read without an error", length, len(whole))
		}
	}
}

func TestJSONKeepsZerosAndEveryDigit(t *testing.T) {
	record, err := JSON([]byte(`{"time": 1767607200000000001, "by": {"a": {"n": 0}}, "list": [null]}`), "by")
	if err != nil {
		t.Fatal(err)
	}
	values := map[string]string{
		"": "an object", "time": "1767607200000000001",
		"by": "an object", "by[a]": "an object", "by[a].n": "0", "list": "a list of 1", "list[0]": "null",
	}
	fields := map[string]string{"time": "number", "by[].n": "number"}
	for _, difference := range slices.Concat(Differences(record.Values, values), Differences(record.Fields, fields)) {
		t.Error(difference)
	}
	if len(record.NonZero) != 1 || !record.NonZero["time"] {
		t.Errorf("the fields that are not zero are %v", record.NonZero)
	}
}

func TestDifferencesNamesWhatIsChangedMissingOrAdded(t *testing.T) {
	got := Differences(map[string]string{"a": "1", "b": "2", "d": "4"}, map[string]string{"a": "1", "b": "3", "c": "5"})
	if want := []string{"b is 2, want 3", "c is absent, want 5", "d is 4, want absent"}; !slices.Equal(got, want) {
		t.Errorf("the differences are %q", got)
	}
}
