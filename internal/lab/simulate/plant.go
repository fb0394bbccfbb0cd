// Package simulate is the demo's plant, and the forward model of a wall. Its loads are
// invented for illustration, and describe no real component.
package simulate

import (
	_ "embed" // This is for the configuration.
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

	// These are the standard deviations of the sensors' noise.
	gaugeNoise       = 2     // microstrain
	temperatureNoise = 0.05  // K
	pressureNoise    = 0.002 // MPa

	// The drain's gauge is out for nine days.
	outageStart = 200 * 24 * time.Hour
	outageEnd   = 209 * 24 * time.Hour
)

// Plant is a steam unit that starts about twice a week, and now and then trips or oversprays.
// Its random numbers are seeded, so every run is alike.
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
	p := &Plant{
		start:    start.Truncate(slowInterval),
		random:   rand.New(rand.NewPCG(1, 2)), //nolint:gosec // This is noise, not a secret.
		schedule: newSchedule(),
		header:   Steel316(355.6, 45, 4000),
	}
	p.header.Soak(p.schedule.from.steam)
	return p
}

// Elapsed is the time of the next readings, since the start.
func (p *Plant) Elapsed() time.Duration { return p.elapsed }

// Next returns the next readings. They are valid until the next call.
func (p *Plant) Next() []ingest.Sample {
	now := p.schedule.at(p.elapsed.Hours())
	p.header.Step(interval.Seconds(), now.steam)
	p.samples = p.samples[:0]
	p.addSample("header.skin", p.header.At(0), temperatureNoise)
	if p.elapsed%slowInterval == 0 {
		p.addSlowSamples(now)
	}
	p.elapsed += interval
	return p.samples
}

func (p *Plant) addSlowSamples(now state) {
	p.addSample("steam.pressure", 17*now.load, pressureNoise)
	p.addSample("steam.temperature", now.steam, temperatureNoise)

	// Restrained expansion bends the tee's branch, and the flow twists it, out of step with each other.
	heat := (p.header.Mean() - 40) / 530 // 0 when cold, and 1 at full temperature
	sway := math.Sin(p.elapsed.Hours() * 2 * math.Pi / 6)
	axial := 1150 * heat
	shear := now.load * (500 + 330*sway)
	for i, gauge := range []string{"tee.a", "tee.b", "tee.c"} {
		sin, cos := math.Sincos(float64(i) * math.Pi / 4)
		p.addSample(gauge, axial*cos*cos-poisson*axial*sin*sin+shear*sin*cos, gaugeNoise)
	}
	if p.elapsed < outageStart || p.elapsed > outageEnd {
		p.addSample("drain.gauge", 1500*heat, gaugeNoise)
	}
}

// addSample adds a reading with noise, rounded to three decimals as a logger would give it.
func (p *Plant) addSample(channel string, value, noise float64) {
	value = math.Round((value+noise*p.random.NormFloat64())*1000) / 1000
	at := p.start.Add(p.elapsed).UnixNano()
	p.samples = append(p.samples, ingest.Sample{Channel: channel, Time: at, Value: value})
}
