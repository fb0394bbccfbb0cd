package outlook_test

import (
	"testing"

	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// Each scenario is held against a plant that is really run that way.
func TestWhatIfAgainstAPlantRunThatWay(t *testing.T) {
	const monthMinutes, coldMinutes = 43200, 120
	month := func(runs int, hot, ramp float64) *outlook.PointReport {
		onLoad := monthMinutes/float64(runs) - 140/ramp - coldMinutes
		legs := []leg{{60, 150}}
		for range runs {
			legs = append(legs, leg{70 / ramp, hot}, leg{onLoad, hot}, leg{70 / ramp, 150}, leg{coldMinutes, 150})
		}
		return operate(t, legs)
	}
	usual := month(15, 570, 1)
	before := usual.Result.Life.Pace.Rate
	for name, c := range map[string]struct {
		scenario outlook.Scenario
		truth    *outlook.PointReport
	}{
		"twice the starts": {outlook.Scenario{StartsPerYear: new(365.0), Ramp: 1}, month(30, 570, 1)},
		"15 K hotter":      {outlook.Scenario{Hotter: 15, Ramp: 1}, month(15, 585, 1)},
		"a slower ramp":    {outlook.Scenario{Ramp: 0.7}, month(15, 570, 0.7)},
		"a faster ramp":    {outlook.Scenario{Ramp: 1.4}, month(15, 570, 1.4)},
	} {
		outcome, err := outlook.WhatIf(usual, c.scenario)
		testkit.Must(t, err)
		got, want := outcome.After.Pace.Rate, c.truth.Result.Life.Pace.Rate
		t.Logf("%s: fatigue ×%.2f for ×%.2f, creep ×%.2f for ×%.2f", name,
			got.Fatigue/before.Fatigue, want.Fatigue/before.Fatigue, got.Creep/before.Creep, want.Creep/before.Creep)
		fatigueFits := got.Fatigue >= 0.8*want.Fatigue && got.Fatigue <= 1.7*want.Fatigue
		creepFits := got.Creep >= 0.8*want.Creep && got.Creep <= 3*want.Creep
		if !fatigueFits || !creepFits {
			t.Errorf("%s: the rates are %v, for %v", name, got, want)
		}
	}
}
