package agent

import (
	"math"
	"testing"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// manyTestPoints take turns every five seconds.
const manyTestPoints = 250

func TestTakingTurnsDelaysNoAlert(t *testing.T) {
	after := func(second, start int) float64 { return float64(max(0, second-start)) }
	for name, c := range map[string]struct {
		rule     alerts.Kind
		settings string
		readings func(second int) (strain, temperature float64)
	}{
		"a sudden swing": {alerts.LargeCycle, "large_cycle: {warning: 0.00001}", func(s int) (float64, float64) {
			return 2000 * min(3, after(s, 23)), 300
		}},
		"a creeping swing": {alerts.LargeCycle, "large_cycle: {warning: 0.000001}", func(s int) (float64, float64) {
			return 2500*min(1, after(s, 5)/5) + 8*float64(s), 300
		}},
		"steady vibration": {alerts.Usage, "usage: {warning: 0.00005}", func(s int) (float64, float64) {
			return 2000 * math.Sin(float64(s)), 300
		}},
		"slow heating": {alerts.Temperature, "temperature: {warning: 302 degC}", func(s int) (float64, float64) {
			return 0, 300 + 0.06*float64(s)
		}},
		"a ramp": {alerts.RampRate, "ramp_rate: {warning: 10 K/min}", func(s int) (float64, float64) {
			return 0, 300 - 0.5*after(s, 12)
		}},
		"a dead gauge": {alerts.Sensor, "sensor: {for: 7 s}", func(s int) (float64, float64) {
			return math.Sqrt(float64(21 - s)), 300
		}},
	} {
		t.Run(name, func(t *testing.T) {
			firesAt := func(points, delay int) int {
				p := newPlant(t, points, "alerts: {"+c.settings+"}")
				for p.second = delay; !p.firing(c.rule); p.tick() {
					p.send(c.readings(p.second - delay))
					if p.second > 200 {
						t.Fatalf("no alert among %d points: %+v", points, p.shown())
					}
				}
				return p.second - delay
			}
			want := firesAt(1, 0)
			for _, delay := range []int{0, 2} { // so that its turn cannot fall right by chance
				if got := firesAt(manyTestPoints, delay); got != want {
					t.Errorf("it fires after %d s, and after %d s on its own", got, want)
				}
			}
		})
	}
}

func TestAQuietPointWaitsItsTurnAndEndsExact(t *testing.T) {
	crowded, alone := newPlant(t, manyTestPoints, ""), newPlant(t, 1, "")
	results := map[int64]bool{}
	for second := range 50 {
		for _, p := range []*testPlant{crowded, alone} {
			p.send(10*math.Sin(float64(second)), 300)
			p.tick()
		}
		shown := crowded.shown().Samples
		results[shown] = true
		if alone.shown().Samples-shown > 5 {
			t.Fatalf("%d samples are shown, of %d", shown, alone.shown().Samples)
		}
	}
	if len(results) > 20 {
		t.Errorf("it had %d results in 50 s", len(results))
	}
	for _, p := range []*testPlant{crowded, alone} {
		p.second += 2
		p.tick()
		testkit.Near(t, "the samples shown once it is idle", float64(p.shown().Samples), 50, 0)
	}
	testkit.Near(t, "the fatigue damage", crowded.shown().FatigueDamage, alone.shown().FatigueDamage, 0)
}
