package outlook_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestAForecastSaysWhenItHasNone(t *testing.T) {
	const point = "{name: p, temperature: tc, sustained_stress: 100 MPa, prior: {creep: 0.1, reason: test}}"
	monitored := load(t, steelPipe+point)
	steady := func(days int64, kelvin float64) result.Life {
		var samples []ingest.Sample
		for hour := range 24*days + 1 {
			samples = append(samples, ingest.Sample{Channel: "tc", Time: hour * int64(time.Hour), Value: kelvin})
		}
		r, _ := outlook.Assess(count(t, monitored, samples))
		return r.Life
	}
	if l := steady(27, 1000); l.InspectBy() != "not enough history" || l.Envelope.P50 != nil {
		t.Errorf("27 days give %+v", l)
	}
	if l := steady(30, 300); l.InspectBy() != "beyond the horizon" || l.Envelope.P10 != nil {
		t.Errorf("a cold pipe gives %+v", l)
	}
	// Rupture takes 100,000 h, of which earlier service has used a tenth.
	l := steady(30, 1000)
	testkit.Near(t, "the envelope's hour", float64(l.Envelope.P50.Unix())/3600, 90_000-12, 12.001)
	testkit.Near(t, "the inspection's hour", float64(l.Inspection.P10.Unix())/3600, 40_000-12, 12.001)
	if !strings.Contains(l.Covers, "no scatter in creep") {
		t.Errorf("it covers: %s", l.Covers)
	}
}

// The true date is when the same engine, fed the rest of the plant's life, reaches 1.
func TestBackTestThroughTheEngine(t *testing.T) {
	const plants, knownDays = 50, 100
	monitored := load(t, steelPipe+"{name: p, gauge: a, kt: 2}")
	random := rand.New(rand.NewPCG(8, 1))
	var early, within int
	for range plants {
		counter := newEngine(t, monitored)
		var forecast result.Dates
		var last result.Day
		for day := 0; last.Usage < 1; day++ {
			for quarter, strain := range []float64{0, 0, 12000 * math.Exp(0.25*random.NormFloat64()), 0} {
				at := int64(4*day+quarter) * int64(6*time.Hour)
				counter.Add(ingest.Sample{Channel: "a", Time: at, Value: strain + float64(quarter)})
			}
			for _, booked := range counter.Points[0].Take().Days {
				last = booked
			}
			if day == knownDays {
				r, _ := outlook.Assess(counter.Points[0])
				forecast = r.Life.Envelope
			}
		}
		if last.End.Before(*forecast.P10) {
			early++
		} else if last.End.Before(forecast.P90.AddDate(0, 0, 1)) {
			within++
		}
	}
	t.Logf("of %d, %d before P10 and %d within", plants, early, within)
	if early > 10 || within < 33 || within > 47 { // 2.5σ of the binomial
		t.Fail()
	}
}
