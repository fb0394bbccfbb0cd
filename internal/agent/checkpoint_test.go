package agent

import (
	"math"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestAPeakJustBeforeACrashRaisesItsAlertOnce(t *testing.T) {
	p := newPlant(t, 1, "alerts: {temperature: {warning: 310 degC, keep: 0 s}}")
	for second := range 40 { // up to 315 °C and well back, with no tick
		p.send(float64(second), 315-2*math.Abs(float64(second-10)))
	}
	p.crash()
	if !p.firing(alerts.Temperature) {
		t.Fatal("the acknowledged peak raised no alert")
	}
	for range 6 {
		p.send(float64(p.second), 256)
		p.tick()
	}
	p.crash()
	if p.firing(alerts.Temperature) {
		t.Errorf("the alert is still firing, or fired again: %+v", p.shown().Alerts)
	}
}

// A round takes several ticks here, and the point with samples comes last in it.
func TestRoundsCutShortOrWholeChangeNoCount(t *testing.T) {
	p, unbroken := newPlant(t, 3*pointsAtOnce, "ledger: {keep_samples: 1 s}"), newPlant(t, 1, "")
	p.epoch = time.Now() // a start reads the real clock
	unbroken.epoch = p.epoch
	run := func(seconds int) {
		for range seconds {
			strain := 1500 * math.Sin(2*float64(p.second))
			p.send(strain, 300)
			p.tick()
			unbroken.send(strain, 300)
		}
	}
	for _, ticks := range []int{1, 2, 5} {
		run(10)
		p.origin().rounds.begin(p.now())
		run(ticks)
		if p.origin().rounds.open != (ticks < 3) {
			t.Fatalf("after %d ticks the round is %+v", ticks, p.origin().rounds)
		}
		if ticks < 3 {
			p.crash()
		}
	}
	unbroken.crash()
	want := unbroken.shown()
	_, points, err := Recompute(p.config, p.ledger, quiet)
	testkit.Must(t, err)
	got := points[len(points)-1].New
	same := got.FatigueDamage == want.FatigueDamage && got.Samples == want.Samples
	if !same || len(got.SetAside) > 0 || want.FatigueDamage == 0 {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}
