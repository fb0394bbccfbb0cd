package main

import (
	"fmt"
	"runtime"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/lab/simulate"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// decadeConfig has all stages at work on the demo's plant: a wall that is read each minute, a rosette and a pressure.
const decadeConfig = `
channels:
  header.skin: {unit: degC, interval: 1 min}
  steam.pressure: {unit: MPa}
  tee.a: {unit: microstrain}
  tee.b: {unit: microstrain}
  tee.c: {unit: microstrain}
components:
  - name: header
    material: 316h
    pipe: {outer_diameter: 355.6 mm, wall: 45 mm}
    pressure: steam.pressure
    points:
      - name: bore
        surface: inner
        temperature: header.skin
        rosette: {layout: rectangular, channels: [tee.a, tee.b, tee.c]}
`

// measureDecade compares ten years through one point with the first of them through another. The two
// take turns, ten days to one, so that they meet the machine under the same load. Simulating is not timed.
func measureDecade(h testkit.Host) []figure {
	defer limitCores(1)()
	config := loadConfig(h, writeConfig(h, decadeConfig))
	year := newDemoRun(h, config)
	decade := newDemoRun(h, config)
	for year.plant.Elapsed() < simulate.History {
		year.runDay()
		for range 10 {
			decade.runDay()
		}
	}
	r := resultOf(decade.engine.Points[0])
	if r.Coverage < 0.99 || r.FatigueDamage == 0 || r.CreepDamage == 0 {
		h.Fatalf("the point has not followed the plant")
	}
	counts := fmt.Sprintf("%d steps, %d starts", r.Samples, r.Duty.Starts)
	decadeBytes := decade.releaseEngine()
	yearBytes := year.releaseEngine()
	return []figure{
		{what: "ten years through one point", value: decade.cpu.Seconds(), unit: "s", note: counts},
		{what: "  against its first year", value: decade.cpu.Seconds() / year.cpu.Seconds(), unit: ratio, atMost: 12},
		{
			what:  "  memory",
			value: decadeBytes / 1000,
			unit:  "kB",
			note:  threeDigits(yearBytes/1000) + " kB after one year",
		},
	}
}

// demoRun is an engine that follows the demo's plant day by day.
type demoRun struct {
	engine  *engine.Engine
	plant   *simulate.Plant
	samples []ingest.Sample // It is reused for each day.
	cpu     time.Duration   // It is what the engine has spent.
}

func newDemoRun(h testkit.Host, config *configs.Config) *demoRun {
	return &demoRun{engine: newEngine(h, config), plant: simulate.NewPlant(time.Unix(0, recordStart))}
}

func (d *demoRun) runDay() {
	d.samples = d.samples[:0]
	end := d.plant.Elapsed() + 24*time.Hour
	for d.plant.Elapsed() < end {
		for _, sample := range d.plant.Next() {
			if d.engine.Uses(sample.Channel) {
				d.samples = append(d.samples, sample)
			}
		}
	}
	spent := timed(func() {
		d.engine.AddAll(d.samples)
		d.engine.Points[0].Take()
	})
	d.cpu += spent.cpu
}

// releaseEngine lets the engine go, and returns the bytes that this frees.
func (d *demoRun) releaseEngine() float64 {
	before := liveBytesWithoutPools()
	runtime.KeepAlive(d.engine)
	d.engine = nil
	after := liveBytes()
	runtime.KeepAlive(d)
	return before - after
}
