// Package simulate is the demo's plant, and the forward model of a wall. Its loads are
// invented for illustration, and describe no real component.
package simulate

import (
	_ "embed" // the configuration
	"math"
	"math/rand/v2"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
)

// Config is the agent's configuration for this plant.
//
//go:embed plant.yaml
var Config []byte

// History is how long the demo's plant has run when the page opens.
const History = 365 * 24 * time.Hour

const (
	interval     = time.Minute     // of the header's thermocouple
	slowInterval = 5 * time.Minute // of the other channels
	poisson      = 0.31
	// The noise of a gauge, in microstrain, and of a thermocouple, in K.
	gaugeNoise, heatNoise = 2, 0.05
	// The drain's gauge is out for nine days.
	outageStart, outageEnd = 200 * 24 * time.Hour, 209 * 24 * time.Hour
)

// Plant is a steam unit that starts about twice a week, and now and then trips or oversprays.
// Its chance is seeded, so every run is alike.
type Plant struct {
	start    time.Time
	elapsed  time.Duration
	random   *rand.Rand
	schedule schedule
	header   Wall
	samples  []ingest.Sample
}

// NewPlant returns a plant that starts cold.
func NewPlant(start time.Time) *Plant {
	p := &Plant{start: start.Truncate(slowInterval), random: rand.New(rand.NewPCG(1, 2)), header: Steel316(355.6, 45, 4000)} //nolint:gosec // noise, not a secret
	p.schedule = newSchedule()
	p.header.Soak(p.schedule.from.steam)
	return p
}

// Elapsed is the time of the next readings, since the start.
func (p *Plant) Elapsed() time.Duration { return p.elapsed }

func (p *Plant) read(channel string, value, noise float64) {
	value = math.Round((value+noise*p.random.NormFloat64())*1000) / 1000
	p.samples = append(p.samples, ingest.Sample{Channel: channel, Time: p.start.Add(p.elapsed).UnixNano(), Value: value})
}

// Next returns the next readings. They are valid until the next call.
func (p *Plant) Next() []ingest.Sample {
	now := p.schedule.at(p.elapsed.Hours())
	p.header.Step(interval.Seconds(), now.steam)
	p.samples = p.samples[:0]
	if p.read("header.skin", p.header.At(0), heatNoise); p.elapsed%slowInterval == 0 {
		p.read("steam.pressure", 17*now.load, 0.002)
		p.read("steam.temperature", now.steam, heatNoise)
		// Restrained expansion bends the tee's branch, and the flow twists it, out of step with each other.
		heat, sway := (p.header.Mean()-40)/530, math.Sin(p.elapsed.Hours()*2*math.Pi/6)
		axial, shear := 1150*heat, now.load*(500+330*sway)
		for i, gauge := range []string{"tee.a", "tee.b", "tee.c"} {
			sin, cos := math.Sincos(float64(i) * math.Pi / 4)
			p.read(gauge, axial*cos*cos-poisson*axial*sin*sin+shear*sin*cos, gaugeNoise)
		}
		if p.elapsed < outageStart || p.elapsed > outageEnd {
			p.read("drain.gauge", 1500*heat, gaugeNoise)
		}
	}
	p.elapsed += interval
	return p.samples
}
