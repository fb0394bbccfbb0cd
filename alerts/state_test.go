package alerts_test

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// evaluate passes the watch through JSON first, as a restart does.
func evaluate(
	t testkit.T, w alerts.Watch, rules alerts.Rules, kind alerts.Kind, r alerts.Reading,
) (alerts.Watch, []alerts.Alert) {
	data, err := json.Marshal(w)
	testkit.Must(t, err)
	var restored alerts.Watch
	testkit.Must(t, json.Unmarshal(data, &restored))
	return restored.Evaluate(rules, "tee", "100%d weld", func(k alerts.Kind) alerts.Reading {
		if k != kind {
			return alerts.Reading{Value: math.NaN()}
		}
		return r
	})
}

func minute(n int) time.Time { return time.Unix(60*int64(n), 0) }

func TestRules(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		kind   alerts.Kind
		rule   alerts.Rule
		values []float64 // one a minute
		want   string
	}{
		{
			alerts.Usage,
			alerts.Rule{Warning: 0.5, Critical: 0.8},
			[]float64{0.4, 0.5, 0.41, 0.9, nan, 0.6, 0.3},
			"1 warning firing, 3 critical firing, 5 critical resolved, 6 warning resolved",
		},
		{
			alerts.RemainingLife,
			alerts.Rule{Warning: 5, Critical: nan},
			[]float64{6, 5, 6.2, 6.3},
			"1 warning firing, 3 warning resolved",
		},
		{
			alerts.Sensor,
			alerts.Rule{Warning: 1, Critical: nan, For: 2 * time.Minute},
			[]float64{1, 1, 0, 1, nan, 1, 0},
			"5 warning firing, 6 warning resolved",
		},
		{
			alerts.Temperature,
			alerts.Rule{Warning: 600, Critical: nan, Keep: 2 * time.Minute},
			[]float64{601, 591, 500, 595, 500, 500},
			"0 warning firing, 5 warning resolved",
		},
	} {
		var watch alerts.Watch
		var got []string
		for i, value := range c.values {
			var changes []alerts.Alert
			reading := alerts.Reading{Value: value, Time: minute(i)}
			watch, changes = evaluate(t, watch, alerts.Rules{c.kind: c.rule}, c.kind, reading)
			for _, a := range changes {
				got = append(got, fmt.Sprint(i, " ", a.Level, " ", a.State))
			}
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%s: got %v", c.kind, got)
		}
	}
}

func TestChangesAlternateAndABlindReadingResolvesNothing(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		kind := rapid.SampledFrom(alerts.Kinds()).Draw(t, "kind")
		rules := alerts.DefaultRules()
		var watch alerts.Watch
		firing := map[alerts.Level]bool{}
		for i := range 60 {
			r := alerts.Reading{
				Value: rapid.SampledFrom([]float64{0, 0.005, 0.6, 1, 20, 700, math.NaN()}).Draw(t, "value"),
				Blind: rapid.Bool().Draw(t, "blind"),
				Time:  minute(600 * i),
			}
			var changes []alerts.Alert
			watch, changes = evaluate(t, watch, rules, kind, r)
			for _, a := range changes {
				fires := a.State == alerts.Firing
				doubtful := r.Blind || math.IsNaN(r.Value)
				if fires == firing[a.Level] || !fires && doubtful {
					t.Fatalf("%+v follows %+v", a, r)
				}
				firing[a.Level] = !firing[a.Level]
				wholeSentence := strings.HasPrefix(a.Message, "tee/100%d weld") && strings.HasSuffix(a.Message, ".")
				if !wholeSentence || strings.Contains(a.Message, "%!") {
					t.Fatalf("the message is %q", a.Message)
				}
			}
		}
	})
}

func TestAnAcknowledgementCoversOnlyWhatIsFiring(t *testing.T) {
	rules := alerts.DefaultRules()
	watch, _ := evaluate(t, nil, rules, alerts.Usage, alerts.Reading{Value: 0.6})
	watch, changes := watch.Acknowledge(alerts.Usage, alerts.Acknowledgement{By: "shift B"})
	_, again := watch.Acknowledge(alerts.Usage, alerts.Acknowledgement{By: "shift C"})
	watch, _ = evaluate(t, watch, rules, alerts.Usage, alerts.Reading{Value: 0.9})
	if len(changes) != 1 || len(again) != 0 {
		t.Errorf("the first gave %v, and the second %v", changes, again)
	}
	if watch[0].Acknowledged.By != "shift B" || watch[1].Acknowledged != nil || watch.Level() != alerts.Critical {
		t.Errorf("got %+v", watch)
	}
}
