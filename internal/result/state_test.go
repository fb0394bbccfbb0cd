package result_test

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/testkit/fill"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// released reads JSON that the types of release 8295d63 wrote.
func released(name string) []byte { return must(os.ReadFile("testdata/" + name + ".json")) }

func sameJSON(t *testing.T, got, want []byte) {
	t.Helper()
	var gotValue, wantValue any
	if json.Unmarshal(got, &gotValue) != nil || json.Unmarshal(want, &wantValue) != nil {
		t.Fatalf("not JSON:\n%s\n%s", got, want)
	}
	if !reflect.DeepEqual(gotValue, wantValue) {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

// checkStoredForm fails if a field of the live type or of the stored type is lost on the way to the other and back.
func checkStoredForm[Stored, Live any](
	t *testing.T, live Live, encode func(Live) ([]byte, error), decode func([]byte) (Live, error),
) {
	t.Helper()
	if back := must(decode(must(encode(live)))); !reflect.DeepEqual(back, live) {
		t.Errorf("a live field is not stored:\ngot  %+v\nwant %+v", back, live)
	}
	stored := must(json.Marshal(fill.New[Stored]()))
	sameJSON(t, must(encode(must(decode(stored)))), stored)
	if _, err := decode(stored[:len(stored)/2]); err == nil {
		t.Error("half a record was read without an error")
	}
}

func TestEveryFieldOfAResultIsStored(t *testing.T) {
	live := fill.New[result.Result]()
	// A plane's weights follow from its angles, and only the search for the critical plane needs them.
	dropWeights := func(p *damage.Plane) {
		*p = damage.Plane{Angle: p.Angle, Inclination: p.Inclination, Slip: p.Slip}
	}
	dropWeights(live.CriticalPlane)
	for _, comparison := range live.Comparisons {
		dropWeights(comparison.CriticalPlane)
	}
	checkStoredForm[format1.Result](t, live, result.Encode, result.Decode)
}

func TestEveryFieldOfABookingIsStored(t *testing.T) {
	live := fill.New[map[string]result.Booking]()
	checkStoredForm[map[string]format1.Booking](t, live, result.EncodeBookings, result.DecodeBookings)
}

func TestEveryFieldOfAnAlertIsStored(t *testing.T) {
	checkStoredForm[format1.Alert](t, fill.New[alerts.Alert](), result.EncodeAlert, result.DecodeAlert)
}

func TestAStoredAlertIsOneLine(t *testing.T) {
	line := must(result.EncodeAlert(alerts.Alert{Message: "one\ntwo\n"}))
	if bytes.ContainsRune(line, '\n') {
		t.Errorf("got %q", line)
	}
}

func TestWhatTheReleaseStoredIsReadAndWrittenAlike(t *testing.T) {
	for _, name := range []string{"result", "result-bare"} {
		stored := released(name)
		sameJSON(t, must(result.Encode(must(result.Decode(stored)))), stored)
	}
	bookings := released("bookings")
	sameJSON(t, must(result.EncodeBookings(must(result.DecodeBookings(bookings)))), bookings)
	alert := released("alert")
	sameJSON(t, must(result.EncodeAlert(must(result.DecodeAlert(alert)))), alert)
}

func TestAnUnknownCreepDamageIsNotReadAsZero(t *testing.T) {
	if r := must(result.Decode(released("result-bare"))); !math.IsNaN(r.CreepDamage) {
		t.Errorf("got %v", r.CreepDamage)
	}
}

// The release gave the API the same JSON that it stored. Keys may be added, but none may change, move or go.
func TestTheAPIKeepsTheReleasedJSON(t *testing.T) {
	for _, name := range []string{"result", "result-bare"} {
		want := released(name)
		got := string(must(json.MarshalIndent(must(result.Decode(want)), "", " ")))
		for line := range strings.Lines(string(want)) {
			_, rest, found := strings.Cut(got, strings.TrimRight(line, ",\n"))
			if !found {
				t.Fatalf("%s: the line %q is missing or out of place", name, line)
			}
			got = rest
		}
	}
}

func TestEveryFieldHasAKeyThatIsDocumented(t *testing.T) {
	page := string(must(os.ReadFile("../../docs/results.md")))
	for field := range reflect.TypeFor[result.Result]().Fields() {
		key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if key == "" {
			t.Errorf("%s needs a json tag", field.Name)
		} else if key != "-" && !strings.Contains(page, "`"+key+"`") {
			t.Errorf("docs/results.md does not describe %s", key)
		}
	}
}
