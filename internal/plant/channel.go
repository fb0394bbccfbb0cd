package plant

import (
	"fmt"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/units"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// Channel is one sensor signal. The names of other channels in it are keys of [Plant.Channels].
type Channel struct {
	Name     string // as configured
	Unit     string
	Min, Max float64 // a converted reading outside these is impossible
	MaxGap   time.Duration
	Interval time.Duration // the stated time between samples, or zero
	OnChange bool          // as in [ingest.Track]
	// AsMeasured takes every sample for a measurement, so that no historian's export is looked for.
	AsMeasured bool

	Backups    []string      // best first
	StuckAfter time.Duration // as in [ingest.Watch]

	// These describe a temperature.
	Thermocouple strainrecon.Thermocouple // empty unless the channel is a voltage
	ColdJunction Input
	Noise        float64 // K; zero to measure it
	Lag          time.Duration

	// These describe a gauge.
	Compensation            strainrecon.Compensation
	CompensationTemperature Input
	Dummy                   string
	Transverse              float64
	Replaced                []ingest.Period
	Shunt                   float64 // the strain that its shunt calibration imitates, or zero

	sensor Sensor
}

// NewChannel returns a channel with the given settings, whose readings come from the sensor.
func NewChannel(settings Channel, sensor Sensor) *Channel {
	settings.sensor = sensor
	return &settings
}

// Convert turns a reading into strain, °C, MPa or, for a thermocouple, mV.
func (c *Channel) Convert(reading float64) float64 {
	return c.sensor.Indicated(c.sensor.Unit.Convert(reading))
}

// DifferenceText writes a difference between two converted readings, with its unit.
func (c *Channel) DifferenceText(difference float64) string {
	unit := ""
	switch {
	case c.Thermocouple != "":
		unit = " mV"
	case c.IsTemperature():
		unit = " K"
	case c.sensor.Quantity == units.Stress:
		unit = " MPa"
	}
	return fmt.Sprintf("%.2g%s", difference, unit)
}

// Fault says what is wrong with a converted reading, if anything is.
func (c *Channel) Fault(value float64) ingest.Reason {
	switch {
	case value >= c.Min && value <= c.Max:
		return ""
	case math.IsNaN(value):
		return ingest.NotANumber
	case !c.sensor.Intact.Contains(value):
		return ingest.OpenCircuit
	}
	return ingest.OutOfRange
}

// Plausible reports whether an intact sensor could give a strain, temperature or pressure.
func (c *Channel) Plausible(value float64) bool { return c.sensor.Plausible.Contains(value) }

// IsGauge reports whether the channel measures strain.
func (c *Channel) IsGauge() bool { return c.sensor.Quantity == units.Strain }

// IsTemperature reports whether the channel measures temperature.
func (c *Channel) IsTemperature() bool { return c.sensor.Quantity == units.Temperature }

// Contradicts reports whether a unit that a data file states is known, and is not the channel's.
func (c *Channel) Contradicts(unit string) bool {
	stated, known := units.Lookup(unit)
	return known && stated != c.sensor.Unit
}

// Ideal returns a channel to stand in this one's place. It reads °C or MPa, has no gaps, and accepts every value.
func (c *Channel) Ideal() *Channel {
	const tenYears = 3650 * 24 * time.Hour
	unlimited := Range{Min: math.Inf(-1), Max: math.Inf(1)}
	return &Channel{
		Name:       c.Name,
		Min:        unlimited.Min,
		Max:        unlimited.Max,
		MaxGap:     tenYears,
		AsMeasured: true,
		Noise:      c.Noise,
		Lag:        c.Lag,
		sensor: Sensor{
			Unit:      units.Unit{Kind: c.sensor.Quantity, Scale: 1},
			Quantity:  c.sensor.Quantity,
			Intact:    unlimited,
			Plausible: unlimited,
		},
	}
}
