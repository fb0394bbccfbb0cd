package alerts_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/pipewarden/pipewarden/alerts"
)

// Only the usage has a rule here, so only the usage can fire.
func Example() {
	rules := alerts.Rules{alerts.Usage: {Warning: 0.5, Critical: 0.8}}
	var watch alerts.Watch
	for i, usage := range []float64{0.4, 0.6, 0.7} {
		var changes []alerts.Alert
		watch, changes = watch.Evaluate(rules, "header", "weld", func(kind alerts.Kind) alerts.Reading {
			if kind == alerts.Usage {
				return alerts.Reading{Value: usage, Time: minute(i)}
			}
			return alerts.Reading{Value: math.NaN(), Time: minute(i)}
		})
		for _, change := range changes {
			fmt.Println(change.Message)
		}
	}
	// Output: header/weld has used 60% of its creep-fatigue life, past the warning level of 50%. Plan an inspection.
}

func TestAMissingRuleIsOff(t *testing.T) {
	for _, kind := range alerts.Kinds() {
		partial := alerts.DefaultRules()
		delete(partial, kind)
		for _, rules := range []alerts.Rules{nil, partial} {
			for _, value := range []float64{-1, 0, 1e6} {
				watch, changes := evaluate(t, nil, rules, kind, alerts.Reading{Value: value})
				if level := rules.Level(kind, value); level != "" || len(watch)+len(changes) > 0 {
					t.Errorf("%s at %g has the level %q, and the alerts %v", kind, value, level, watch)
				}
			}
		}
	}
}

func TestRemovingARuleEndsItsAlerts(t *testing.T) {
	rules := alerts.DefaultRules()
	firing, _ := evaluate(t, nil, rules, alerts.Usage, alerts.Reading{Value: 0.6})
	watch, changes := evaluate(t, firing, nil, alerts.Usage, alerts.Reading{Value: 0.6})
	if len(watch) != 0 || len(changes) != 1 || changes[0].State != alerts.Resolved || changes[0].Threshold != 0.5 {
		t.Errorf("a firing alert became %v, with the changes %v", watch, changes)
	}
	pending, _ := evaluate(t, nil, rules, alerts.Sensor, alerts.Reading{Value: 1})
	watch, changes = evaluate(t, pending, nil, alerts.Sensor, alerts.Reading{Value: 1})
	if len(pending) != 1 || len(watch)+len(changes) != 0 {
		t.Errorf("a pending alert became %v, with the changes %v", watch, changes)
	}
}

func TestAThresholdLeftAtZeroIsOffUnlessZeroHasAMeaning(t *testing.T) {
	for _, test := range []struct {
		kind  alerts.Kind
		rule  alerts.Rule
		value float64
		want  alerts.Level
	}{
		{alerts.Usage, alerts.Rule{Warning: 0.5}, 0.1, ""},
		{alerts.Usage, alerts.Rule{Warning: 0.5}, 0.9, alerts.Warning},
		{alerts.Usage, alerts.Rule{Critical: 0.8}, 0.1, ""},
		{alerts.Temperature, alerts.Rule{}, 20, ""},
		{alerts.Temperature, alerts.Rule{Warning: 600}, 20, ""},
		{alerts.Temperature, alerts.Rule{Warning: 0, Critical: 10}, 5, alerts.Warning},
		{alerts.Temperature, alerts.Rule{Warning: 0, Critical: math.NaN()}, 5, alerts.Warning},
		{alerts.Temperature, alerts.Rule{Warning: -10, Critical: 0}, 5, alerts.Critical},
		{alerts.RemainingLife, alerts.Rule{Warning: 5}, 0, alerts.Critical},
	} {
		rules := alerts.Rules{test.kind: test.rule}
		watch, _ := evaluate(t, nil, rules, test.kind, alerts.Reading{Value: test.value})
		if level := rules.Level(test.kind, test.value); level != test.want || watch.Level() != test.want {
			t.Errorf("%+v has the level %q, and fires %q", test, level, watch.Level())
		}
	}
}
