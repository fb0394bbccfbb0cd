package wall

import (
	"math"
	"slices"
)

const (
	// maxPending bounds the unfinished profiles, and so the work per cell. Past it, the look-ahead is cut short.
	maxPending = 96
	// openingCells are held at the very start, until the noise has been measured on them.
	openingCells = differenceOrder + firstDifferences + 1
	// forgettingTime, in seconds, is longer than any wall remembers.
	forgettingTime = 1e5
)

// Estimator follows one wall. Make it with [New]. Its profiles depend on the sequence of calls alone,
// saved and restored or not. It is not safe for concurrent use.
type Estimator struct {
	model  Model
	layout layout
	state  state
	ready  []Profile

	// transition is the latest one, and former the one before it. Noise makes the conditions alternate between two.
	transition, former *transition
	// responses holds each sensor's response time, in seconds, at the wall temperature responsesAt.
	responses   [maxSensors]float64
	responsesAt float64
}

// state is all that an Estimator remembers. Its times are in Unix nanoseconds.
type state struct {
	cell          cell   // being filled
	opening       []cell // the first cells, which are held until the noise has been measured on them
	opened        bool   // those have been passed to the smoother
	meters        [maxSensors]noiseMeter
	missing       [maxSensors]bool // the sensor has been missing since its latest reading
	latestReading int64
	smoother      smoother
	start         int64   // the time at which the smoother started
	now           int64   // the time to which it has come
	temperature   float64 // °C, the wall's mean at that time
	biotClass     int     // see [Model.biotClass]
	sampling      sampling
}

// New returns an Estimator with no history.
func New(model Model) (*Estimator, error) {
	if err := model.validate(); err != nil {
		return nil, err
	}
	return &Estimator{
		model:       model,
		layout:      layout{modes: model.terms(), sensors: len(model.Sensors)},
		state:       state{latestReading: math.MinInt64},
		responsesAt: math.NaN(),
	}, nil
}

// Add takes a reading in °C, at Unix nanoseconds, of the sensor with that index in the Model. Readings may be
// unevenly spaced. One that is not finite, is older than the latest, or is of no such sensor is ignored.
func (e *Estimator) Add(sensor int, at int64, temperature float64) {
	s := &e.state
	if !e.hasSensor(sensor) || math.IsNaN(temperature) || math.IsInf(temperature, 0) || at < s.latestReading {
		return
	}
	if !s.opened {
		s.temperature = temperature
	}
	if s.cell.count() > 0 && float64(at-s.cell.first)/1e9 >= cellWidth*e.response() && at > s.latestReading {
		e.closeCell()
	}
	if s.cell.count() == 0 {
		s.cell.first = at
	}
	s.cell.delays += float64(at - s.cell.first)
	s.cell.sums[sensor] += temperature
	s.cell.counts[sensor]++
	s.meters[sensor].addReading(temperature)
	s.missing[sensor] = false
	s.latestReading = at
}

func (e *Estimator) hasSensor(sensor int) bool { return sensor >= 0 && sensor < e.layout.sensors }

// Missing says that a sensor has failed to report up to a time. Once all have been
// missing for longer than can be bridged, it acts as [Estimator.Break].
func (e *Estimator) Missing(sensor int, at int64) {
	if !e.hasSensor(sensor) {
		return
	}
	s := &e.state
	s.missing[sensor] = true
	allMissing := !slices.Contains(s.missing[:e.layout.sensors], false)
	if allMissing && float64(at-s.latestReading)/1e9 > bridgeable*e.response() {
		e.Break()
	}
}

// Break ends a record, as at a gap or a jump of a sensor. The profiles that still
// lack their look-ahead are given up: completing them would invent a transient.
func (e *Estimator) Break() {
	s := &e.state
	if s.cell.count() > 0 {
		e.closeCell()
		e.open()
	}
	if len(s.smoother.mean) > 0 {
		unseen := Profile{s.now + 1, math.NaN(), math.NaN(), math.NaN()}
		if len(s.smoother.pending) > 0 {
			unseen.Time = s.smoother.pending[0]
		}
		e.ready = append(e.ready, unseen)
	}
	s.smoother = smoother{}
	for i := range s.meters {
		s.meters[i].filled = 0
	}
}

// Waiting reports whether readings are held whose profiles are yet to come.
func (e *Estimator) Waiting() bool { return e.state.cell.count() > 0 }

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
	c.ready = slices.Clone(e.ready)
	// Transitions are changed in place, so the copy makes its own.
	c.transition = nil
	c.former = nil
	c.state.opening = slices.Clone(e.state.opening)
	c.state.smoother = e.state.smoother.clone()
	return &c
}

// nearest is the deepest sensor that works.
func (e *Estimator) nearest() int {
	return max(0, slices.Index(e.state.missing[:e.layout.sensors], false))
}

// response is the response time of the deepest working sensor, in seconds.
func (e *Estimator) response() float64 { return e.responseOf(e.nearest()) }

func (e *Estimator) responseOf(sensor int) float64 {
	if e.responsesAt != e.state.temperature {
		e.responsesAt = e.state.temperature
		for i := range e.model.Sensors {
			e.responses[i] = e.model.response(i, e.responsesAt)
		}
	}
	return e.responses[sensor]
}

// closeCell passes the cell that is being filled to the smoother, or holds it among the opening cells.
func (e *Estimator) closeCell() {
	s := &e.state
	c := s.cell
	s.cell = cell{}
	for i := range e.model.Sensors {
		if c.counts[i] > 0 && e.model.Film == 0 {
			s.meters[i].addCell(c.time(), c.value(i), e.responseOf(i))
		}
	}
	if s.opened {
		e.advance(c)
		return
	}
	s.opening = append(s.opening, c)
	measurable := s.meters[e.nearest()].filled >= min(2, len(s.opening))
	if len(s.opening) >= openingCells || !measurable || e.model.Sensors[0].Noise > 0 {
		e.open()
	}
}

// open passes the opening cells to the smoother.
func (e *Estimator) open() {
	for _, c := range e.state.opening {
		e.advance(c)
	}
	e.state.opening = nil
	e.state.opened = true
}

// advance brings the smoother to the time of a cell, and gives it that cell's readings.
func (e *Estimator) advance(c cell) {
	s := &e.state
	at := c.time()
	interval := float64(at-s.now) / 1e9
	if len(s.smoother.mean) == 0 {
		s.start = at
		s.temperature = (c.sums[0] + c.sums[1]) / c.count()
		interval = s.sampling.interval
		s.biotClass = e.model.biotClass(s.temperature)
		s.smoother.start(e.transitionOver(forgettingTime*1e9), e.model.potential(s.temperature))
	} else {
		s.smoother.predict(e.transitionOver(at - s.now))
		s.sampling.note(interval, c.counts[e.nearest()])
	}
	for i, sensor := range e.model.Sensors {
		if c.counts[i] > 0 {
			variance := s.meters[i].variance(sensor, c.counts[i], interval, e.responseOf(i))
			s.smoother.observe(e.layout, i, e.model.potential(c.value(i)), variance)
		}
	}
	s.now = at
	s.temperature = e.model.temperature(e.transition.output(atMean, s.smoother.mean))
	if e.model.Film > 0 { // in potentials, the film acts with the conductivity between fluid and bore
		fluid := s.smoother.mean[0]
		bore := e.transition.output(atBore, s.smoother.mean)
		s.biotClass = e.model.biotClass(e.model.temperature((fluid + bore) / 2))
	}
	if e.model.Film > 0 || float64(at-s.start)/1e9 >= settling*e.response() {
		s.smoother.beginProfile(e.transition, at)
	}
	e.finishProfiles(at - int64(e.model.lookAhead(e.responseOf)))
}

// finishProfiles completes the pending profiles up to a time, and any that exceed maxPending.
func (e *Estimator) finishProfiles(until int64) {
	s := &e.state.smoother
	for len(s.pending) > maxPending || len(s.pending) > 0 && s.pending[0] <= until {
		at, potentials := s.finishProfile()
		e.ready = append(e.ready, Profile{
			Time:  at,
			Bore:  e.model.temperature(potentials[atBore]),
			Mean:  e.model.temperature(potentials[atMean]),
			Outer: e.model.temperature(potentials[atOuter]),
		})
	}
}

// transitionOver returns the transition over some nanoseconds in the present conditions.
func (e *Estimator) transitionOver(interval int64) *transition {
	c := conditions{interval: interval, nearest: e.nearest(), biotClass: e.state.biotClass}
	if len(e.model.Diffusivity) > 1 {
		c.temperature = math.Round(e.state.temperature)
	}
	if e.transition.holdsIn(c) {
		return e.transition
	}
	e.transition, e.former = e.former, e.transition
	if e.transition.holdsIn(c) {
		return e.transition
	}
	if e.transition == nil {
		e.transition = newTransition(e.layout)
	}
	e.transition.set(&e.model, c)
	return e.transition
}
