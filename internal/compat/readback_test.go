package compat

import (
	"slices"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/internal/testkit/flat"
)

// retiredPoint has a stored state, but is no longer in plant.yaml.
const retiredPoint = "header\nretired"

// configuredStates are the states that can be read back, since their points have settings.
func configuredStates(t *testing.T) []record {
	return slices.DeleteFunc(recordsOf(t, stateKind), func(r record) bool { return r.name == retiredPoint })
}

// The fingerprints of a point and of its accounts are among the values. If one changed, its path would restart.
func TestEveryValueOfAStateIsReadBack(t *testing.T) {
	config, err := configs.Load(Format1.Path("plant.yaml"), configs.Isolated)
	testkit.Must(t, err)
	settings := map[string]configs.Point{}
	for _, point := range config.Points {
		settings[point.Component+"\n"+point.Name] = point
	}
	released := releasedFields(t, stateKind)
	for _, r := range configuredStates(t) {
		point, err := engine.Revive(config.Plant(), settings[r.name], nil)
		testkit.Must(t, err)
		restarted, err := point.Restore(r.data)
		testkit.Must(t, err)
		if restarted {
			t.Errorf("%v starts a new path", r)
		}
		saved, err := point.Save()
		testkit.Must(t, err)
		report(t, r, released.changes(r.flatten(t, saved), r.flatten(t, r.data)))
	}
}

// The hash is stored in each span. If it changed, every point would open a span for settings that are the same.
func TestSettingsKeepTheirHash(t *testing.T) {
	config, err := configs.Load(Format1.Path("plant.yaml"), configs.Isolated)
	testkit.Must(t, err)
	hashes := map[string]string{}
	for _, point := range config.Points {
		hashes[point.Component+"\n"+point.Name] = point.Hash
	}
	compared := 0
	for _, r := range configuredStates(t) {
		values := r.flatten(t, r.data).Values
		if values["History.Spans"] != "a list of 1" || values["History.Coverage.Interrupted"] != "" {
			continue // Its first span may be under the earlier settings.
		}
		compared++
		if stored := strings.Trim(values["History.Spans[0].Hash"], `"`); hashes[r.name] != stored {
			t.Errorf("%v has the hash %s, and its settings now have %s", r, stored, hashes[r.name])
		}
	}
	if compared == 0 {
		t.Error("no state has a span")
	}
}

// A decoder gives its memory only after a change, so each is sent the birth of one more node.
func TestEveryValueOfADecodersMemoryIsReadBack(t *testing.T) {
	birth := payload.Message{Topic: "spBv1.0/added/NBIRTH/node", Body: testkit.Sparkplug(1000, 0, testkit.BdSeq(1))}
	for _, r := range recordsOf(t, memoryKind) {
		decoder := payload.NewDecoder(payload.Format{Name: payload.Sparkplug})
		testkit.Must(t, decoder.Recall(r.data))
		decoder.Decode(birth)
		memory, changed := decoder.Memory()
		if !changed {
			t.Fatal("a birth leaves the memory unchanged")
		}
		got, want := r.flatten(t, memory).Values, r.flatten(t, r.data).Values
		for path, value := range got {
			if path == "Nodes" || strings.HasPrefix(path, "Nodes[added/node]") {
				want[path] = value
			}
		}
		report(t, r, flat.Differences(got, want))
	}
}

func mustSurvive[T any](t *testing.T, kind string, decode func([]byte) (T, error), encode func(T) ([]byte, error)) {
	released := releasedFields(t, kind)
	for _, r := range recordsOf(t, kind) {
		value, err := decode(r.data)
		testkit.Must(t, err)
		written, err := encode(value)
		testkit.Must(t, err)
		report(t, r, released.changes(r.flatten(t, written), r.flatten(t, r.data)))
	}
}

func TestEveryValueOfAResultIsReadBack(t *testing.T) {
	mustSurvive(t, resultKind, result.Decode, result.Encode)
}

func TestEveryValueOfABookingIsReadBack(t *testing.T) {
	mustSurvive(t, bookingsKind, result.DecodeBookings, result.EncodeBookings)
}

func TestEveryValueOfAWaitingAlertIsReadBack(t *testing.T) {
	mustSurvive(t, alertKind, result.DecodeAlert, result.EncodeAlert)
}
