package main

import (
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/lab/simulate"
	"github.com/pipewarden/pipewarden/internal/outlook"
)

// decadePoint has all stages at work on the demo's plant: a wall that is read each minute, a rosette and a pressure.
const decadePoint = `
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
      - {name: bore, surface: inner, temperature: header.skin, rosette: {layout: rectangular, channels: [tee.a, tee.b, tee.c]}}
`

// measureDecade compares ten years through one point with the first of them through another. The two
// take turns, ten days to one, so that they meet the machine under the same load. Simulating is not timed.
func measureDecade() ([]figure, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	config, err := configure(decadePoint)
	if err != nil {
		return nil, err
	}
	var year, decade career
	if err := errors.Join(year.start(config), decade.start(config)); err != nil {
		return nil, err
	}
	for year.plant.Elapsed() < simulate.History {
		year.runDay()
		for range 10 {
			decade.runDay()
		}
	}
	result, _ := outlook.Assess(decade.eng.Points[0])
	if result.Coverage < 0.99 || result.FatigueDamage == 0 || result.CreepDamage == 0 {
		return nil, errors.New("the point has not followed the plant")
	}
	return []figure{
		{what: "ten years through one point", value: decade.spent.Seconds(), unit: "s", note: fmt.Sprintf("%d steps, %d starts", result.Samples, result.Duty.Starts)},
		{what: "  against its first year", value: decade.spent.Seconds() / year.spent.Seconds(), unit: ratio, atMost: 12},
		{what: "  memory", value: decade.end() / 1000, unit: "kB", note: threeDigits(year.end()/1000) + " kB after one year"},
	}, nil
}

// career is an engine that follows the demo's plant.
type career struct {
	eng     *engine.Engine
	plant   *simulate.Plant
	samples []ingest.Sample
	spent   time.Duration // CPU time in the engine
}

func (c *career) start(config *configs.Config) (err error) {
	c.plant = simulate.NewPlant(time.Unix(0, timeOf(0)))
	c.eng, err = engine.New(config.Plant(), 0)
	return err
}

func (c *career) runDay() {
	c.samples = c.samples[:0]
	for end := c.plant.Elapsed() + 24*time.Hour; c.plant.Elapsed() < end; {
		for _, sample := range c.plant.Next() {
			if c.eng.Uses(sample.Channel) {
				c.samples = append(c.samples, sample)
			}
		}
	}
	start := cpuTime()
	c.eng.AddAll(c.samples)
	c.eng.Points[0].Take()
	c.spent += cpuTime() - start
}

// end lets the engine go, and returns the bytes that this frees.
func (c *career) end() float64 {
	memory() // the second collection empties the pools
	before := memory().HeapAlloc
	runtime.KeepAlive(c.eng)
	c.eng = nil
	after := memory().HeapAlloc
	runtime.KeepAlive(c)
	return float64(before) - float64(after)
}
