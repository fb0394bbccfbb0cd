package sensors

import (
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
)

// Reader makes a Bank's signals from the readings of one step after another.
type Reader struct {
	bank    *Bank
	choices []choice // per signal

	signals []Signal // of the latest step
	own     []Signal // the same before any substitution
}

// NewReader returns a Reader that has read nothing.
func NewReader(bank *Bank) *Reader {
	count := len(bank.sources)
	r := &Reader{
		bank:    bank,
		choices: make([]choice, count),
		signals: make([]Signal, count),
		own:     make([]Signal, count),
	}
	for i := range r.choices {
		r.choices[i].offsets = make([]offset, len(bank.sources[i].substitutes))
	}
	return r
}

// Clone returns an independent copy.
func (r *Reader) Clone() *Reader {
	clone := NewReader(r.bank)
	for i, c := range r.choices {
		c.offsets = slices.Clone(c.offsets)
		clone.choices[i] = c
	}
	return clone
}

// Read returns one signal per reading. They are valid until the next call.
func (r *Reader) Read(readings []ingest.Reading) []Signal {
	for _, op := range r.bank.plan {
		i := op.signal
		source := &r.bank.sources[i]
		switch {
		case op.choose:
			r.signals[i] = r.choose(i)
			continue
		case source.direct && source.Plausible(readings[i].Value):
			r.signals[i].set(&readings[i])
		default:
			r.signals[i] = Signal{Reading: source.convert(readings[i], r.signals)}
		}
		if r.bank.hasSubstitutes {
			r.own[i] = r.signals[i]
		}
	}
	return r.signals
}

// convert turns a thermocouple's voltage into °C, or compensates a gauge, and rejects a result that is not plausible.
func (s *source) convert(r ingest.Reading, signals []Signal) ingest.Reading {
	var temperature, dummy float64
	uncompensated := false
	switch {
	case s.temperature != none:
		temperature = signals[s.temperature].Value
		uncompensated = signals[s.temperature].Gap
	case s.CompensationTemperature.Constant != nil:
		temperature = *s.CompensationTemperature.Constant
	case s.ColdJunction.Constant != nil:
		temperature = *s.ColdJunction.Constant
	}
	if s.dummy != none {
		dummy = signals[s.dummy].Value
		uncompensated = uncompensated || signals[s.dummy].Gap
		r.Shifted = r.Shifted || signals[s.dummy].Shifted
	}
	if uncompensated && !r.Gap {
		r.Gap = true
		r.Fault = Uncompensated
	}

	allKnown := !math.IsNaN(r.Value + temperature + dummy)
	if s.Thermocouple != "" {
		r.Value = s.Thermocouple.Temperature(r.Value, temperature)
	} else if s.IsGauge() {
		r.Value = s.Compensation.Mechanical(r.Value, dummy, temperature)
	}
	if allKnown && !s.Plausible(r.Value) {
		r.Value = math.NaN()
		r.Gap = true
		r.Fault = ingest.OutOfRange
	}
	if math.IsNaN(r.Value) {
		r.Sampled = false
		r.Held = false
	}
	return r
}
