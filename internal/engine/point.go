package engine

import (
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
)

// NoLookAhead makes [Point.Preview] include no sample that is held back.
const NoLookAhead = math.MinInt64

// Point follows one hot spot. It only joins its stages, which hold all the state and know nothing of it.
type Point struct {
	Settings plant.Point // which must not change
	// Revision rises with every sample for the point, and Accepted with every usable one.
	Revision, Accepted uint64

	wiring *wiring

	// These stages turn samples into steps.
	alignment alignment
	screen    *sensors.Screen
	reader    *sensors.Reader
	walls     walls
	delay     wallDelay
	setAside  setAside

	// These take each step.
	timeline   timeline
	days       dailyHistory
	spans      spans
	conditions conditions
	creepLaw   creepLawCheck
	mechanisms mechanisms
	transients transientDetector
	gauges     gaugeCheck
	strain     strainPath
	sampling   samplingCheck
	trends     trends
	trace      trace
	coverage   coverage
	doubts     doubtTracker

	step   step // the one being taken
	output result.Output
}

func newPoint(settings plant.Point, config *plant.Plant, trendInterval time.Duration) (*Point, error) {
	p := &Point{Settings: settings}
	s := &p.Settings
	p.wiring = newWiring(s, config.Channels)
	p.alignment = newAlignment(p.wiring.bank, config.Tolerance)
	p.screen = sensors.NewScreen(p.wiring.bank, s.Material.MaxTemperature())
	p.reader = sensors.NewReader(p.wiring.bank)
	p.spans = spans{settings: s}
	p.conditions = newConditions(s, p.wiring)
	p.creepLaw = creepLawCheck{settings: s}
	p.transients = transientDetector{settings: s}
	p.gauges = newGaugeCheck(s, p.wiring)
	p.strain = newStrainPath(s, p.wiring)
	p.sampling = newSamplingCheck(s, p.wiring)
	p.trends = trends{settings: s, interval: int64(trendInterval)}
	p.trace = trace{hasThermometer: len(s.Thermometers) > 0}
	p.coverage = coverage{wiring: p.wiring}
	p.doubts = newDoubtTracker(s, p.wiring)

	var err error
	p.walls, err = newWalls(s, p.wiring)
	if err != nil {
		return nil, err
	}
	p.mechanisms, err = newMechanisms(s)
	if err != nil {
		return nil, err
	}
	return p, nil
}

// receive takes the point's part of a batch, and returns what it sets aside.
func (p *Point) receive(samples []ingest.Sample, deliveries []delivery) []Refusal {
	accepted, refusals := p.alignment.add(samples, deliveries, p.admit)
	p.Revision += uint64(len(deliveries))
	p.Accepted += uint64(accepted)
	for _, r := range refusals {
		p.setAside.count(r.Reason)
	}
	return refusals
}

// admit takes an aligned step, which waits while its readings may yet be ruled out.
func (p *Point) admit(at int64, readings []ingest.Reading) { p.screen.Add(at, readings, p.read) }

// read turns a step's readings into signals. If there are walls, the step then waits for them.
func (p *Point) read(at int64, readings []ingest.Reading) {
	signals := p.reader.Read(readings)
	if len(p.Settings.Walls) == 0 {
		p.takeStep(at, signals)
		return
	}
	p.walls.feed(at, signals)
	p.delay.add(at, signals)
	p.delay.release(p.walls.caughtUp, p.takeStep)
}

// takeStep is the whole way from a step's signals to its damage. Each stage reads what those before it have found.
func (p *Point) takeStep(at int64, signals []sensors.Signal) {
	s := &p.step
	out := &p.output
	p.timeline.begin(s, at, signals)
	s.interrupted = p.coverage.interrupted
	listed := len(out.Cycles)

	// A day or a span of settings ends before the step is counted.
	p.days.take(s, p.totals, out)
	p.spans.take(s)

	// The time since the previous step does damage at the step's temperature and pressure.
	p.conditions.read(s)
	p.creepLaw.take(s)
	p.mechanisms.expose(s)

	// A transient begins before the strain is counted, so that its cost includes the step that reveals it.
	p.transients.take(s, p.walls.firstProfile(), p.Counted, out)

	// The strain at each spot does damage too.
	p.gauges.take(s)
	p.strain.reconstruct(s, &p.walls)
	p.mechanisms.load(s, out)

	// The rest keeps the record of what was seen, and of what was not.
	p.sampling.take(s, &p.walls)
	profile := p.walls.firstProfile()
	p.trends.take(s, profile, out)
	p.trace.take(s, profile)
	p.coverage.take(s, p.strain.panel, &p.setAside, out)
	p.doubts.take(s, p.mechanisms.settled().Creep, out.Cycles[listed:])
	p.timeline.end(s)
}

// finish stops waiting for samples up to a time, and for the walls' look-ahead beyond it.
// It returns what it sets aside.
func (p *Point) finish(until int64) []ingest.Rejection {
	rejections := p.alignment.drain(until, p.admit)
	p.Revision++
	for _, r := range rejections {
		p.setAside.count(r.Reason)
	}
	p.screen.Finish(until, p.read)
	if p.delay.endsBy(until) && !p.screen.HoldsSteps() {
		p.walls.flush()
		p.delay.release(p.walls.caughtUp, p.takeStep)
	}
	return rejections
}

// Preview returns a copy of the point that has stopped waiting for samples up to a time.
// The point itself keeps waiting, so looking ahead changes no result.
func (p *Point) Preview(until int64) *Point {
	preview := p.clone()
	preview.finish(until)
	preview.trends.emit(&preview.output)
	return preview
}

// clone returns an independent copy with no output. A stage that has no clone method is safe to copy by assignment.
func (p *Point) clone() *Point {
	c := *p
	c.alignment = p.alignment.clone()
	c.screen = p.screen.Clone()
	c.reader = p.reader.Clone()
	c.walls = p.walls.clone()
	c.delay = p.delay.clone()
	c.setAside = p.setAside.clone()
	c.mechanisms = p.mechanisms.clone()
	c.gauges = p.gauges.clone()
	c.strain = p.strain.clone()
	c.sampling = p.sampling.clone()
	c.trace = p.trace.clone()
	c.coverage = p.coverage.clone()
	c.doubts = p.doubts.clone()
	c.step = step{}
	c.output = result.Output{}
	return &c
}

// Take hands over the output so far.
func (p *Point) Take() result.Output {
	output := p.output
	p.output = result.Output{}
	return output
}

// Channels lists every channel that the point reads.
func (p *Point) Channels() []string { return p.wiring.channels() }

// Lacks lists the channels that the point needs, and that are neither present nor backed up by one that is.
func (p *Point) Lacks(present func(key string) bool) []string { return p.wiring.lacks(present) }

// Newest is the time of the newest sample that is held back, if any is.
func (p *Point) Newest() (int64, bool) {
	newest, held := p.alignment.aligner.Newest()
	return newest, held || p.screen.HoldsSteps() || p.delay.holdsSteps()
}

// Heard is the time of a channel's newest sample, if the point has had one.
func (p *Point) Heard(channel string) (int64, bool) {
	track := slices.Index(p.Channels(), channel)
	if track < 0 {
		return 0, false
	}
	return p.alignment.aligner.Heard(track)
}

// Overdue reports whether a silence of the given length is more than the point's channels usually keep.
func (p *Point) Overdue(silence time.Duration) bool { return p.alignment.aligner.Overdue(silence) }
