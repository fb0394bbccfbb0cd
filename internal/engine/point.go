package engine

import (
	"maps"
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/container/sliding"
	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/strainrecon/wall"
)

// maxDelayed bounds the steps that wait for a wall's look-ahead. Past it, they take its last known state.
const maxDelayed = 100_000

// Point follows one hot spot.
type Point struct {
	Settings plant.Point
	// Revision rises with every sample for the point, and Accepted with every usable one.
	Revision, Accepted uint64

	wiring
	trendInterval int64
	newSettings   bool // they are not yet those of the latest span

	aligner  *ingest.Aligner
	walls    []*wall.Estimator
	accounts [][]*damage.Account // per model and spot
	repeated [][]damage.Sample   // per spot; nil unless the record repeats
	course   course
	history  history
	output   result.Output

	rooms                 rooms
	frame                 frame
	reference, compliance memo // by pressure, and by temperature
	laneless              bool // for tests: no frame counts as healthy
}

// memo is a costly function's latest value, for an argument that is often constant.
type memo struct {
	known    bool
	argument uint64 // as bits, so that NaN equals itself
	value    float64
}

func (m *memo) holds(argument float64) bool {
	return m.known && m.argument == math.Float64bits(argument)
}

// rooms are the memory of the course's queues.
type rooms struct {
	times   sliding.Room[int64]
	signals sliding.Room[sensors.Signal]
	ahead   []sliding.Room[wall.Profile] // per wall
}

func newRooms(walls int) rooms { return rooms{ahead: make([]sliding.Room[wall.Profile], walls)} }

// history is the point's record, which outlives any change of settings. It is part
// of the stored format: see savedPoint.
type history struct {
	Started               bool
	Samples               int64 // steps with a usable reading
	Untimed               int64 // samples that bear the time of their arrival
	Retimed               int64 // and those whose source corrected their clock
	First, Last           int64 // Unix nanoseconds of the first and the latest step
	Temperature, Pressure held
	Books                 []book // per model
	Prior                 plant.Prior
	Spans                 []result.Span
	Creep                 creepIntegral
	Coverage              coverage
	Faults                sensors.Log
	Trend                 result.Trend
	Trace                 trace
	Chronicle             chronicle
	Motion                motion
	Duty                  result.Duty
	Costliest             result.Cycle // of those booked lately
	SetAside              map[ingest.Reason]int64
	Biaxial               bool
	BeyondRupture         bool
	Lawless               *float64 // the hottest temperature that called for a creep law that the material lacks
	WallTooHot            bool
}

// course is the state between the aligner and the accounts, which holds only under
// the settings that made it. It is part of the stored format too.
type course struct {
	Memory sensors.Memory
	// The steps that wait for the walls, and their signals one after another.
	Times   []int64
	Signals []sensors.Signal
	Walls   []wallCourse
	Tally   sensors.Tally
	Path    pathCourse
}

// held is the latest known value of an input.
type held struct {
	Value float64
	Time  int64
}

func (h *held) update(value float64, at int64) {
	if !math.IsNaN(value) {
		*h = held{value, at}
	}
}

// frame is a step's signals.
type frame struct {
	time    int64
	signals []sensors.Signal
	sampled bool // some signal has a sample at this very time
	healthy bool // every signal is, which spares the step the search for faults
}

// frameOf is valid until the next call.
func (p *Point) frameOf(at int64, signals []sensors.Signal) *frame {
	sampled, healthy := false, !p.laneless
	for i := range signals {
		s := &signals[i]
		sampled, healthy = sampled || s.Sampled, healthy && s.Healthy()
	}
	f := &p.frame
	f.time, f.signals, f.sampled, f.healthy = at, signals, sampled, healthy
	return f
}

func newPoint(settings plant.Point, config *plant.Plant, trendInterval time.Duration) (*Point, error) {
	p := &Point{Settings: settings, trendInterval: int64(trendInterval), wiring: wire(&settings, config), rooms: newRooms(len(settings.Walls))}
	p.adoptSettings()
	p.aligner = ingest.NewAligner(p.bank.Tracks, config.Tolerance)
	p.course = course{Memory: p.bank.NewMemory(), Walls: make([]wallCourse, len(settings.Walls))}
	for _, w := range settings.Walls {
		estimator, err := wall.New(w.Model)
		if err != nil {
			return nil, err
		}
		p.walls = append(p.walls, estimator)
	}
	p.accounts = make([][]*damage.Account, len(settings.Models))
	for i, model := range settings.Models {
		p.history.Books = append(p.history.Books, book{Name: model.Name, Spots: make([]tally, max(1, len(settings.Spots)))})
		for range settings.Spots {
			account, err := damage.NewAccount(model.Model, &p.Settings.Material.Material, settings.Site)
			if err != nil {
				return nil, err
			}
			p.accounts[i] = append(p.accounts[i], account)
		}
	}
	return p, nil
}

// advance takes every step that is ready, and counts and returns the samples refused.
func (p *Point) advance(refused []ingest.Rejection) []ingest.Rejection {
	p.Revision++
	for _, r := range refused {
		p.setAside(r.Reason)
	}
	p.takeSteps()
	return refused
}

func (p *Point) takeSteps() {
	for step, ok := p.aligner.Next(); ok; step, ok = p.aligner.Next() {
		p.admit(step.Time, step.Readings)
	}
}

// admit takes a step, or has it wait for the walls.
func (p *Point) admit(at int64, readings []ingest.Reading) {
	c := &p.course
	if len(p.walls) == 0 {
		p.bank.Read(readings, c.Memory, p.signals)
		p.take(p.frameOf(at, p.signals))
		return
	}
	c.Times, c.Signals = p.rooms.times.Extend(c.Times, 1), p.rooms.signals.Extend(c.Signals, len(readings))
	c.Times[len(c.Times)-1] = at
	signals := c.Signals[len(c.Signals)-len(readings):]
	p.bank.Read(readings, c.Memory, signals)
	p.feedWalls(at, signals)
	p.release()
}

// finish stops waiting for samples up to a time, and for the walls' look-ahead beyond it.
func (p *Point) finish(until int64) []ingest.Rejection {
	refused := p.advance(p.aligner.Drain(until))
	if times := p.course.Times; len(times) > 0 && times[len(times)-1] <= until {
		p.breakWalls()
		p.release()
	}
	return refused
}

// release takes the steps that the walls have caught up with.
func (p *Point) release() {
	c, width := &p.course, len(p.bank.Tracks)
	for len(c.Times) > 0 && (len(c.Times) > maxDelayed || p.wallsKnow(c.Times[0])) {
		p.take(p.frameOf(c.Times[0], c.Signals[:width]))
		c.Times, c.Signals = c.Times[1:], c.Signals[width:]
	}
}

func (p *Point) setAside(reason ingest.Reason) {
	if p.history.SetAside == nil {
		p.history.SetAside = map[ingest.Reason]int64{}
	}
	p.history.SetAside[reason]++
}

func (p *Point) take(f *frame) {
	h := &p.history
	first := !h.Started
	if first {
		h.Started = true
		h.First, h.Last, h.Creep.Since = f.time, f.time, f.time
		h.Temperature, h.Pressure = held{math.NaN(), f.time}, held{math.NaN(), f.time}
	}
	if first || f.time >= h.Chronicle.Due {
		p.turnDay(f.time, first)
	}
	if p.newSettings {
		p.openSpan(f.time)
	}
	temperature, pressure := p.readTemperature(f), p.readPressure(f)
	h.Temperature.update(temperature.value, f.time)
	h.Pressure.update(pressure.value, f.time)
	stress := p.integrateCreep(f.time, temperature, pressure)
	p.trendTemperature(f.time, temperature.value)
	if !math.IsNaN(temperature.value) {
		p.followMotion(f.time, temperature.value, first)
	}
	if len(p.spots) > 0 {
		blind := temperature.gap || !f.healthy && !slices.ContainsFunc(f.signals, func(s sensors.Signal) bool { return !s.Gap })
		p.countStrain(f, stress, blind || h.Coverage.Interrupted)
	}
	if !first {
		p.watchCoverage(f)
	}
	if f.sampled {
		h.Samples++
	}
	h.Last = f.time
}

// Take hands over the output so far.
func (p *Point) Take() result.Output {
	output := p.output
	p.output = result.Output{}
	return output
}

// Newest is the time of the newest sample that is held back, if any is.
func (p *Point) Newest() (int64, bool) {
	newest, held := p.aligner.Newest()
	return newest, held || len(p.course.Times) > 0
}

// Heard is the time of a channel's newest sample, if it has had one.
func (p *Point) Heard(channel string) (int64, bool) {
	return p.aligner.Heard(slices.Index(p.Channels(), channel))
}

// Overdue reports whether a silence of the given length is more than the point's channels usually keep.
func (p *Point) Overdue(silence time.Duration) bool { return p.aligner.Overdue(silence) }

// Booked is the fatigue damage that is final, at the spot that has most. It never falls.
func (p *Point) Booked() (most float64) {
	for i := range p.history.Books[0].Spots {
		most = max(most, p.history.Books[0].Spots[i].Damage.value())
	}
	return most
}

// NoLookAhead makes [Point.Preview] include no sample that is held back.
const NoLookAhead = math.MinInt64

// Preview returns a copy of the point that has stopped waiting for samples up to
// a time. The point itself keeps waiting, so looking ahead changes no result.
func (p *Point) Preview(until int64) *Point {
	c := *p
	c.aligner, c.walls, c.accounts, c.output = p.aligner.Clone(), nil, make([][]*damage.Account, len(p.accounts)), result.Output{}
	for _, w := range p.walls {
		c.walls = append(c.walls, w.Clone())
	}
	for model, accounts := range p.accounts {
		for _, account := range accounts {
			c.accounts[model] = append(c.accounts[model], account.Clone())
		}
	}
	c.course, c.rooms, c.history.Trace.Bins = p.course.clone(), newRooms(len(p.walls)), slices.Clip(p.history.Trace.Bins)
	c.history.SetAside, c.history.Books, c.history.Faults = maps.Clone(p.history.SetAside), cloneBooks(p.history.Books), p.history.Faults.Clone()
	c.finish(until)
	if c.history.Trend.Started() {
		c.output.Trends = append(c.output.Trends, c.history.Trend)
	}
	return &c
}

func (c course) clone() course {
	c.Memory, c.Tally = c.Memory.Clone(), c.Tally.Clone()
	c.Times, c.Signals, c.Walls = slices.Clone(c.Times), slices.Clone(c.Signals), slices.Clone(c.Walls)
	for i := range c.Walls {
		c.Walls[i].Ahead = slices.Clone(c.Walls[i].Ahead)
	}
	c.Path.Terms = slices.Clone(c.Path.Terms)
	return c
}
