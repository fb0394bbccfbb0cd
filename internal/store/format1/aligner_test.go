package format1_test

import (
	"bytes"
	"encoding/json"
	"math"
	"testing"

	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// sameAsListed fails unless a decoded record has just the names and values that a JSON file lists.
func sameAsListed(t *testing.T, record any, path string) {
	t.Helper()
	got, err := json.Marshal(record)
	testkit.Must(t, err)
	var want bytes.Buffer
	testkit.Must(t, json.Compact(&want, []byte(testkit.ReadFile(t, path))))
	if string(got) != want.String() {
		t.Errorf("got  %s\nwant %s", got, &want)
	}
}

// releasedAligner was saved by the first release, with every field set.
// That release also listed its own struct in aligner.json.
func releasedAligner(t *testing.T) format1.AlignerRecord {
	record, err := format1.DecodeAligner([]byte(testkit.ReadFile(t, "testdata/aligner.gob")))
	testkit.Must(t, err)
	return record
}

func TestAReleasedAlignerIsReadWhole(t *testing.T) {
	sameAsListed(t, releasedAligner(t), "testdata/aligner.json")
}

func TestAnImpossibleAlignerIsRefused(t *testing.T) {
	type state = format1.AlignerState
	for name, damage := range map[string]func(*state){
		"a suspect of no track":    func(s *state) { s.Suspects[0].Track = 2 },
		"a negative track":         func(s *state) { s.Suspects[0].Track = -1 },
		"suspects out of order":    func(s *state) { s.Suspects[1].Time = 0 },
		"a suspect out of range":   func(s *state) { s.Suspects[1].Time = math.MaxInt64 },
		"a step out of range":      func(s *state) { s.Released = math.MinInt64 },
		"an unknown doubt":         func(s *state) { s.Tracks[0].Queue[1].Doubt = 5 },
		"an unknown last doubt":    func(s *state) { s.Tracks[0].Last.Doubt = 5 },
		"a run that is a spike":    func(s *state) { s.Tracks[0].Habits.RunDoubt = format1.AlignerSpike },
		"one time twice":           func(s *state) { s.Tracks[0].Queue[1].Time = s.Tracks[0].Queue[0].Time },
		"faults out of order":      func(s *state) { s.Tracks[0].Faulty[1].Time = 0 },
		"a sample out of range":    func(s *state) { s.Tracks[0].Queue[1].Time = math.MaxInt64 },
		"a last time out of range": func(s *state) { s.Tracks[0].Last.Time = math.MinInt64 },
		"times with no interval":   func(s *state) { s.Tracks[0].Released[0].Step = 0 },
	} {
		record := releasedAligner(t)
		damage(&record.State)
		data, err := format1.Encode(record)
		testkit.Must(t, err)
		if _, err := format1.DecodeAligner(data); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}
