package outlook_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/lab/simulate"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func dossier(t *testing.T, config *configs.Config, samples []ingest.Sample) *outlook.PointReport {
	point, d := run(t, config, samples), outlook.NewPointReport(config.Plant(), &config.Points[0], 0)
	booked := point.Take().Booking
	d.Add("test", point.Preview(math.MaxInt64), booked, result.Result{})
	return d
}

func TestAForecastSaysWhenItHasNone(t *testing.T) {
	steady := func(days int, kelvin float64) (samples []ingest.Sample) {
		for hour := range 24*days + 1 {
			samples = append(samples, row(3600*float64(hour), []string{"tc"}, kelvin)...)
		}
		return samples
	}
	config := configure(t, "material: steel, points: [{name: p, temperature: tc, sustained_stress: 100 MPa, prior: {creep: 0.1, reason: test}}]")
	if l := assess(t, config, steady(27, 1000)).Life; l.InspectBy() != "not enough history" || l.Envelope.P50 != nil {
		t.Errorf("27 days give %+v", l)
	}
	if l := assess(t, config, steady(30, 300)).Life; l.InspectBy() != "beyond the horizon" || l.Envelope.P10 != nil {
		t.Errorf("a cold pipe gives %+v", l)
	}
	// Rupture takes 100,000 h, of which earlier service has used a tenth.
	l := assess(t, config, steady(30, 1000)).Life
	testkit.Near(t, "the envelope's hour", float64(l.Envelope.P50.Unix())/3600, 90_000-12, 12.001)
	testkit.Near(t, "the inspection's hour", float64(l.Inspection.P10.Unix())/3600, 40_000-12, 12.001)
	if !strings.Contains(l.Covers, "no scatter in creep") {
		t.Errorf("it covers: %s", l.Covers)
	}
}

// The true date is when the same engine, fed the rest of the plant's life, reaches 1.
func TestBackTestThroughTheEngine(t *testing.T) {
	config, random := configure(t, "material: steel, points: [{name: p, gauge: a, kt: 2}]"), rand.New(rand.NewPCG(8, 1))
	const plants, known = 50, 100
	var early, within int
	for range plants {
		eng, forecast := start(t, config), result.Life{}
		for day, usage := 0, 0.0; usage < 1; day++ {
			for quarter, strain := range []float64{0, 0, 12000 * math.Exp(0.25*random.NormFloat64()), 0} {
				eng.Add(ingest.Sample{Channel: "a", Time: int64(4*day+quarter) * int64(6*time.Hour), Value: strain + float64(quarter)})
			}
			for _, d := range eng.Points[0].Take().Days {
				if usage = d.Usage; usage >= 1 && d.End.Before(*forecast.Envelope.P10) {
					early++
				} else if usage >= 1 && d.End.Before(forecast.Envelope.P90.AddDate(0, 0, 1)) {
					within++
				}
			}
			if day == known {
				res, _ := outlook.Assess(eng.Points[0])
				forecast = res.Life
			}
		}
	}
	if t.Logf("of %d, %d before P10 and %d within", plants, early, within); early > 10 || within < 33 || within > 47 { // 2.5σ of the binomial
		t.Fail()
	}
}

const thickHeader = `
channels: {tc: {unit: degC, interval: 1 min}, p: {unit: MPa}}
components: [{name: header, material: 316h, pipe: {outer_diameter: 355.6 mm, wall: 40 mm}, pressure: p, points: [{name: bore, surface: inner, temperature: tc, kt: 2.5}]}]`

// operate runs steam through a wall, along legs of minutes and the temperature at their end.
func operate(t *testing.T, legs ...[2]float64) *outlook.PointReport {
	config, err := configs.Load(testkit.WriteFile(t, t.TempDir(), "plant.yaml", thickHeader), configs.Offline)
	testkit.Must(t, err)
	wall := simulate.Steel316(355.6, 40, 8000)
	var samples []ingest.Sample
	from, minute := legs[0][1], 0.0
	wall.Soak(from)
	for _, leg := range legs {
		for step := 1.0; step <= leg[0]; step++ {
			share := step / leg[0]
			steam := from + (leg[1]-from)*share*share*(3-2*share)
			wall.Step(60, steam)
			minute++
			samples = append(samples, row(60*minute, []string{"tc", "p"}, wall.At(0), max(0, steam-150)/420*20)...)
		}
		from = leg[1]
	}
	return dossier(t, config, samples)
}

func TestEventsAreFoundAndRankedByCost(t *testing.T) {
	d := operate(t, [2]float64{120, 100}, [2]float64{240, 550}, [2]float64{600, 550}, [2]float64{4, 440}, [2]float64{10, 550}, [2]float64{600, 550},
		[2]float64{300, 150}, [2]float64{600, 150}, [2]float64{240, 550}, [2]float64{600, 550}, [2]float64{60, 530}, [2]float64{300, 530}, [2]float64{12, 200}, [2]float64{2000, 200})
	var kinds []result.EventKind
	var events, days float64
	for _, e := range d.Events {
		kinds, events = append(kinds, e.Kind), events+e.Fatigue
	}
	if fmt.Sprint(kinds) != "[trip start stop shock start]" || result.Costliest(d.Events, 1)[0].Kind != result.Trip {
		t.Fatalf("got %+v", d.Events)
	}
	testkit.Within(t, "the first start's fastest ramp", d.Events[4].Ramp, 1.5*450/240, 0.05)
	testkit.Within(t, "the events' fatigue", events, d.Result.FatigueDamage, 0.1)
	for _, day := range d.Days {
		days += day.Fatigue + day.Creep
	}
	testkit.Within(t, "the days' damage", days, d.Result.FatigueDamage+d.Result.CreepDamage, 1e-12)
}

// Each scenario is held against a plant that is really run that way.
func TestWhatIfAgainstAPlantRunThatWay(t *testing.T) {
	plant := func(runs int, hot, ramp float64) *outlook.PointReport {
		legs := [][2]float64{{60, 150}}
		for range runs {
			legs = append(legs, [2]float64{70 / ramp, hot}, [2]float64{43200/float64(runs) - 140/ramp - 120, hot}, [2]float64{70 / ramp, 150}, [2]float64{120, 150})
		}
		return operate(t, legs...)
	}
	usual := plant(15, 570, 1)
	for name, c := range map[string]struct {
		scenario outlook.Scenario
		truth    *outlook.PointReport
	}{
		"twice the starts": {outlook.Scenario{StartsPerYear: new(365.0), Ramp: 1}, plant(30, 570, 1)},
		"15 K hotter":      {outlook.Scenario{Hotter: 15, Ramp: 1}, plant(15, 585, 1)},
		"a slower ramp":    {outlook.Scenario{Ramp: 0.7}, plant(15, 570, 0.7)},
		"a faster ramp":    {outlook.Scenario{Ramp: 1.4}, plant(15, 570, 1.4)},
	} {
		outcome, err := outlook.WhatIf(usual, c.scenario)
		testkit.Must(t, err)
		before, got, want := usual.Result.Life.Pace.Rate, outcome.After.Pace.Rate, c.truth.Result.Life.Pace.Rate
		t.Logf("%s: fatigue ×%.2f for ×%.2f, creep ×%.2f for ×%.2f", name, got.Fatigue/before.Fatigue, want.Fatigue/before.Fatigue, got.Creep/before.Creep, want.Creep/before.Creep)
		if got.Fatigue < 0.8*want.Fatigue || got.Fatigue > 1.7*want.Fatigue || got.Creep < 0.8*want.Creep || got.Creep > 3*want.Creep {
			t.Errorf("%s: the rates are %v, for %v", name, got, want)
		}
	}
}
