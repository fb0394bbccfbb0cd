package wall

import (
	"math"
	"slices"
)

const (
	// maxDrafts bounds the work per cell; past it, the look-ahead is cut short.
	maxDrafts = 96
	// openingCells are held at the very start, until the noise has been measured on them.
	openingCells = differenceOrder + firstDifferences + 1
	// longSilence, in seconds, is longer than any wall remembers.
	longSilence = 1e5
)

// Estimator follows one wall. Make it with [New]. Its profiles depend on the sequence of calls alone,
// saved and restored or not. It is not safe for concurrent use.
type Estimator struct {
	model  Model
	layout layout
	state  state
	ready  []Profile

	// The latest transition, and the one before it: noise makes conditions flicker between two.
	transition, former *transition
	// responses are each sensor's at a temperature, which changes only once a cell.
	responses   [maxSensors]float64
	respondedAt float64
}

type state struct {
	Cell     cell   // being filled
	Opening  []cell // held for the noise to be measured
	Opened   bool
	Meters   [maxSensors]noiseMeter
	Silent   [maxSensors]bool
	Heard    int64 // the latest reading's time
	Smoother smoother
	// The smoother started at Start, and has come to Now, with the wall at Temperature.
	Start, Now  int64
	Temperature float64
	BiotClass   int
	Sampling    sampling
}

// sampling is how the nearest sensor has lately been read.
type sampling struct {
	Interval float64 // seconds between cells
	Readings float64 // in a cell
}

// cell sums the readings of a short time, which the wall cannot tell apart.
type cell struct {
	First  int64
	Delays float64 // nanoseconds after First
	Sums   [maxSensors]float64
	Counts [maxSensors]float64
}

func (c *cell) count() float64           { return c.Counts[0] + c.Counts[1] }
func (c *cell) time() int64              { return c.First + int64(c.Delays/c.count()) }
func (c *cell) value(sensor int) float64 { return c.Sums[sensor] / c.Counts[sensor] }

// New returns an Estimator with no history.
func New(model Model) (*Estimator, error) {
	if err := model.validate(); err != nil {
		return nil, err
	}
	return &Estimator{model: model, layout: layout{model.terms(), len(model.Sensors)}, state: state{Heard: math.MinInt64}, respondedAt: math.NaN()}, nil
}

// Add takes a reading in °C, at Unix nanoseconds, of the sensor with that index in the Model. Readings may be
// unevenly spaced. One that is not finite, is older than the latest, or is of no such sensor is ignored.
func (e *Estimator) Add(sensor int, at int64, temperature float64) {
	s := &e.state
	if !e.hasSensor(sensor) || math.IsNaN(temperature) || math.IsInf(temperature, 0) || at < s.Heard {
		return
	}
	if !s.Opened {
		s.Temperature = temperature
	}
	if s.Cell.count() > 0 && float64(at-s.Cell.First)/1e9 >= cellWidth*e.response() && at > s.Heard {
		e.closeCell()
	}
	if s.Cell.count() == 0 {
		s.Cell.First = at
	}
	s.Cell.Delays += float64(at - s.Cell.First)
	s.Cell.Sums[sensor] += temperature
	s.Cell.Counts[sensor]++
	s.Meters[sensor].addReading(temperature)
	s.Silent[sensor], s.Heard = false, at
}

func (e *Estimator) hasSensor(sensor int) bool { return sensor >= 0 && sensor < e.layout.sensors }

// Missing says that a sensor has failed to report up to a time. Once all have been
// missing for longer than can be bridged, it acts as [Estimator.Break].
func (e *Estimator) Missing(sensor int, at int64) {
	if !e.hasSensor(sensor) {
		return
	}
	s := &e.state
	s.Silent[sensor] = true
	if !slices.Contains(s.Silent[:e.layout.sensors], false) && float64(at-s.Heard)/1e9 > bridgeable*e.response() {
		e.Break()
	}
}

// Break ends a record, as at a gap or a jump of a sensor. The profiles that still
// lack their look-ahead are given up: completing them would invent a transient.
func (e *Estimator) Break() {
	s := &e.state
	if s.Cell.count() > 0 {
		e.closeCell()
		e.open()
	}
	if len(s.Smoother.Mean) > 0 {
		unseen := Profile{s.Now + 1, math.NaN(), math.NaN(), math.NaN()}
		if len(s.Smoother.Drafts) > 0 {
			unseen.Time = s.Smoother.Drafts[0]
		}
		e.ready = append(e.ready, unseen)
	}
	s.Smoother = smoother{}
	for i := range s.Meters {
		s.Meters[i].Filled = 0
	}
}

// Waiting reports whether readings are held whose profiles are yet to come.
func (e *Estimator) Waiting() bool { return e.state.Cell.count() > 0 }

// Take returns the profiles completed since the last call, in time order. The
// slice is valid until the Estimator is next used.
func (e *Estimator) Take() []Profile {
	ready := e.ready
	e.ready = e.ready[:0]
	return ready
}

// Clone returns an independent copy.
func (e *Estimator) Clone() *Estimator {
	c := *e
	c.ready, c.transition, c.former = slices.Clone(e.ready), nil, nil // transitions are changed in place
	c.state.Opening, c.state.Smoother = slices.Clone(e.state.Opening), e.state.Smoother.clone()
	return &c
}

// nearest is the deepest sensor that works.
func (e *Estimator) nearest() int {
	return max(0, slices.Index(e.state.Silent[:e.layout.sensors], false))
}

func (e *Estimator) response() float64 { return e.responseOf(e.nearest()) }

func (e *Estimator) responseOf(sensor int) float64 {
	if e.respondedAt != e.state.Temperature {
		e.respondedAt = e.state.Temperature
		for i := range e.model.Sensors {
			e.responses[i] = e.model.response(i, e.respondedAt)
		}
	}
	return e.responses[sensor]
}

func (e *Estimator) closeCell() {
	s := &e.state
	c := s.Cell
	s.Cell = cell{}
	for i := range e.model.Sensors {
		if c.Counts[i] > 0 && e.model.Film == 0 {
			s.Meters[i].addCell(c.time(), c.value(i), e.responseOf(i))
		}
	}
	if s.Opened {
		e.advance(c)
		return
	}
	s.Opening = append(s.Opening, c)
	measurable := s.Meters[e.nearest()].Filled >= min(2, len(s.Opening))
	if len(s.Opening) >= openingCells || !measurable || e.model.Sensors[0].Noise > 0 {
		e.open()
	}
}

func (e *Estimator) open() {
	for _, c := range e.state.Opening {
		e.advance(c)
	}
	e.state.Opening, e.state.Opened = nil, true
}

func (e *Estimator) advance(c cell) {
	s, at := &e.state, c.time()
	interval := float64(at-s.Now) / 1e9
	if len(s.Smoother.Mean) == 0 {
		s.Start, s.Temperature, interval = at, (c.Sums[0]+c.Sums[1])/c.count(), s.Sampling.Interval
		s.BiotClass = e.model.biotClass(s.Temperature)
		s.Smoother.start(e.transitionOver(longSilence*1e9), e.model.potential(s.Temperature))
	} else {
		s.Smoother.predict(e.transitionOver(at - s.Now))
		s.Sampling.note(interval, c.Counts[e.nearest()])
	}
	for i, sensor := range e.model.Sensors {
		if c.Counts[i] > 0 {
			variance := s.Meters[i].variance(sensor, c.Counts[i], interval, e.responseOf(i))
			s.Smoother.observe(e.layout, i, e.model.potential(c.value(i)), variance)
		}
	}
	s.Now, s.Temperature = at, e.model.temperature(e.transition.output(atMean, s.Smoother.Mean))
	if e.model.Film > 0 { // in potentials, the film acts with the conductivity between fluid and bore
		s.BiotClass = e.model.biotClass(e.model.temperature((s.Smoother.Mean[0] + e.transition.output(atBore, s.Smoother.Mean)) / 2))
	}
	if e.model.Film > 0 || float64(at-s.Start)/1e9 >= settling*e.response() {
		s.Smoother.draft(e.transition, at)
	}
	horizon := at - int64(e.model.lookAhead(e.responseOf))
	for drafts := &s.Smoother.Drafts; len(*drafts) > maxDrafts || len(*drafts) > 0 && (*drafts)[0] <= horizon; {
		when, values := s.Smoother.finish()
		e.ready = append(e.ready, Profile{when, e.model.temperature(values[atBore]), e.model.temperature(values[atMean]), e.model.temperature(values[atOuter])})
	}
}

func (s *sampling) note(interval, readings float64) {
	if s.Interval == 0 {
		*s = sampling{interval, max(1, readings)}
	}
	const memory = 16 // cells
	s.Interval += (interval - s.Interval) / memory
	s.Readings += (max(1, readings) - s.Readings) / memory
}

func (e *Estimator) transitionOver(interval int64) *transition {
	c := conditions{interval: interval, nearest: e.nearest(), biotClass: e.state.BiotClass}
	if len(e.model.Diffusivity) > 1 {
		c.temperature = math.Round(e.state.Temperature)
	}
	if !e.transition.holdsIn(c) {
		if e.transition, e.former = e.former, e.transition; !e.transition.holdsIn(c) {
			if e.transition == nil {
				e.transition = newTransition(e.layout)
			}
			e.transition.set(&e.model, c)
		}
	}
	return e.transition
}
