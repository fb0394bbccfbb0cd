package outlook_test

import (
	"fmt"
	"testing"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestEventsAreFoundAndRankedByCost(t *testing.T) {
	report := operate(t, []leg{
		{120, 100}, {240, 550}, {600, 550}, // a start
		{4, 440}, {10, 550}, {600, 550}, // a shock
		{300, 150}, {600, 150}, // a stop
		{240, 550}, {600, 550}, // a start
		{60, 530}, {300, 530}, // too small to be an event
		{12, 200}, {2000, 200}, // a trip
	})
	var kinds []result.EventKind
	var events, days float64
	for _, e := range report.Events {
		kinds = append(kinds, e.Kind)
		events += e.Fatigue
	}
	costliest := result.Costliest(report.Events, 1)[0]
	if fmt.Sprint(kinds) != "[trip start stop shock start]" || costliest.Kind != result.Trip {
		t.Fatalf("got %+v", report.Events)
	}
	testkit.Within(t, "the first start's fastest ramp", report.Events[4].Ramp, 1.5*450/240, 0.05)
	testkit.Within(t, "the events' fatigue", events, report.Result.FatigueDamage, 0.1)
	for _, day := range report.Days {
		days += day.Fatigue + day.Creep
	}
	testkit.Within(t, "the days' damage", days, report.Result.FatigueDamage+report.Result.CreepDamage, 1e-12)
}

// A header starts once a day for 100 days, and ten of those days come by another origin. The cycles that span the parts
// are missed. The second origin also begins with an unrelaxed stress, so it counts more local creep, and more usage.
func TestASplitRecordAgreesWithTheUnsplitOne(t *testing.T) {
	var legs []leg
	for range 100 {
		legs = append(legs, leg{120, 150}, leg{70, 570}, leg{1000, 570}, leg{70, 150}, leg{180, 150})
	}
	monitored := load(t, thickHeader)
	samples := steam(legs)
	day := len(samples) / 100
	unsplit := reportOn(t, monitored, map[string][]ingest.Sample{"one": samples})
	scenario := outlook.Scenario{StartsPerYear: new(180.0), Hotter: 10, Ramp: 1}
	want, err := outlook.WhatIf(unsplit, scenario)
	testkit.Must(t, err)
	creepFactor := func(o outlook.Outcome) float64 { return o.After.Pace.Rate.Creep / o.Before.Pace.Rate.Creep }

	for name, byOrigin := range map[string]map[string][]ingest.Sample{
		"the last ten days": {"ledger": samples[:90*day], "kafka": samples[90*day:]},
		"ten days in the middle": {
			"ledger": append(samples[:40*day:40*day], samples[50*day:]...), "kafka": samples[40*day : 50*day],
		},
	} {
		t.Run(name, func(t *testing.T) {
			split := reportOn(t, monitored, byOrigin)
			compareResults(t, split.Result, unsplit.Result)
			testkit.Near(t, "events", float64(len(split.Events)), float64(len(unsplit.Events)), 0)

			got, err := outlook.WhatIf(split, scenario)
			testkit.Must(t, err)
			testkit.Within(t, "starts a year", got.StartsPerYear, 365.25, 0.001)
			testkit.Within(t, "what-if's fatigue", got.After.Pace.Rate.Fatigue, want.After.Pace.Rate.Fatigue, 0.03)
			testkit.Within(t, "what-if's factor on creep", creepFactor(got), creepFactor(want), 0.03)

			// The agent joins the results that its fleet has stored.
			stored := map[string]result.Result{}
			for origin, part := range byOrigin {
				r, _ := outlook.Assess(count(t, monitored, part))
				data, err := result.Encode(r)
				testkit.Must(t, err)
				stored[origin], err = result.Decode(data)
				testkit.Must(t, err)
			}
			compareResults(t, outlook.Join(&monitored.Points[0], stored), unsplit.Result)
		})
	}
}

func compareResults(t *testing.T, split, unsplit result.Result) {
	t.Helper()
	spectrumDamage := func(r result.Result) (damage float64) {
		for _, class := range r.Spectrum {
			damage += class.Damage
		}
		return damage
	}
	for _, c := range []struct {
		name      string
		of        func(result.Result) float64
		tolerance float64
	}{
		{"steps", func(r result.Result) float64 { return float64(r.Samples) }, 0},
		{"starts", func(r result.Result) float64 { return float64(r.Duty.Starts) }, 0},
		{"stops and trips", func(r result.Result) float64 { return float64(r.Duty.Stops + r.Duty.Trips) }, 0},
		{"holds", func(r result.Result) float64 { return float64(r.Holds.Count) }, 0.01},
		{"coverage", func(r result.Result) float64 { return r.Coverage }, 0.001},
		{"reference creep", func(r result.Result) float64 { return r.CreepParts.Reference }, 0.001},
		{"usage", func(r result.Result) float64 { return r.Usage }, 0.15},
		{"fatigue", func(r result.Result) float64 { return r.FatigueDamage }, 0.03},
		{"the spectrum's damage", spectrumDamage, 0.03},
	} {
		testkit.Within(t, c.name, c.of(split), c.of(unsplit), c.tolerance)
	}
	if split.Life.Status != unsplit.Life.Status || !result.HasWarning(split.Warnings, "split") {
		t.Errorf("the forecast is %+v, and the warnings are %v", split.Life, split.Warnings)
	}
}
