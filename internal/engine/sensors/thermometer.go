package sensors

import (
	"fmt"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
)

// These thresholds are our own. Temperatures are in °C, and differences in K.
const (
	// A reading is moving if it changes faster than fastRate, in K/s, or by fastStep from one sample to the next.
	// It has come to rest once it has not done so for restTime. Only a move that reaches runawayRate is held back,
	// so that an ordinary transient delays no alert.
	fastRate    = 0.25
	runawayRate = 1
	fastStep    = 100
	restTime    = int64(10 * time.Second)
	// leastMove is the smallest change that is judged, which no noise reaches.
	leastMove = 25
	// sameLevel is how near a sensor must come back to where it failed to be believed at once.
	sameLevel = 20
	// probationTime is how long any other level must last. A calibrator dwells for less on each of its points.
	probationTime = int64(30 * time.Minute)
	// longestDoubt is how long a level stays unconfirmed that a sensor has reached by an impossible step.
	longestDoubt = int64(24 * time.Hour)

	// No fluid is hotter than hottestFluid. See [thermometer.coldestFluid] for the others.
	hottestFluid = 1200
	coldestWater = 3
	coldestAir   = -15
	boiling      = 100
	// A level is above service if it passes hottestSteam, the material's data, and all earlier levels by serviceMargin.
	hottestSteam  = 700
	serviceMargin = 50
	// A reading is pinned, as by a transmitter's limit, if it stays within pinnedBand for pinnedTime.
	pinnedBand = 1
	pinnedTime = int64(4 * time.Minute)

	// A reading stands still after a step of leastStep or more if it goes on by less than stillShare of what the wall
	// must carry on. That is judged only where the wall carries at least leastCarried of a step into the next interval.
	leastStep    = 8
	stillShare   = 0.25
	leastCarried = 0.1
	// Where the wall carries spikeCarried or more, a reading cannot go straight back either.
	spikeCarried = 1.0 / 3
	// largestStair is the largest step after which an exact repeat may be a historian's, and no sample.
	largestStair = 150

	// conductionMargin allows for a wall that is thinner, or conducts better, than stated.
	conductionMargin = 1.5
	// usualColdJunction is good enough to judge a voltage by, where the junction's temperature is a channel.
	usualColdJunction = 25
)

// thermometer judges a temperature by how fast heat can cross the wall.
//
// However well the bore takes up heat, a sensor at a distance L from it nears the fluid's temperature no faster than
// the slab's first mode decays, which is at the rate (π/2)² α/L². So each change implies a fluid at least so hot or so
// cold, and is ruled out if there is no such fluid. That use of the bound is our own.
type thermometer struct {
	channel *plant.Channel
	decay   float64 // that rate, per second; infinite for a sensor in the fluid
	ceiling float64 // the least temperature that may be above service

	thermometerState
}

type thermometerState struct {
	last      timed // the latest sample; its value is NaN before the first, and in a gap
	reference timed // the sample from which the present move is measured
	moving    bool
	pinned    timed   // the sample since which the reading has stayed within pinnedBand
	step      float64 // the last change between samples, in K/s, if it is yet to be seen to go on; otherwise zero
	stood     bool    // one sample has stood still after it

	believed float64 // the latest level that was believed while at rest; NaN before the first
	hottest  float64 // the highest such level

	// These describe the time since a failure.
	level    timed // the value at which the reading last came to rest, or NaN, and the time of the latest break
	byStep   bool  // that break was an impossible step, and no gap
	attended bool  // there has been a second break, as when a technician sees to the sensor

	unconfirmed timed // a level that is believed in doubt, or NaN, and since when
}

// timed is a temperature with its time.
type timed struct {
	value float64
	time  int64
}

func newThermometer(channel *plant.Channel, track *ingest.Track, limit *float64) *thermometer {
	const smoothFourier = 0.1 // the Fourier number αt/L² of [ingest.Watch].Smooth
	t := &thermometer{channel: channel, ceiling: hottestSteam}
	t.decay = conductionMargin * math.Pi * math.Pi / 4 * smoothFourier / track.Watch.Smooth.Seconds()
	if limit != nil {
		t.ceiling = max(t.ceiling, *limit)
	}
	unknown := timed{value: math.NaN()}
	t.thermometerState = thermometerState{
		last: unknown, reference: unknown, pinned: unknown, level: unknown, unconfirmed: unknown,
		believed: math.NaN(), hottest: math.Inf(-1),
	}
	return t
}

func (t *thermometer) observe(c *check, at int64, r *ingest.Reading) {
	if r.Gap {
		held := c.holds()
		t.observeGap(c, at, r)
		if held && c.belief == ruledOut { // what was held back must be marked before any reading is believed again
			return
		}
	}
	if math.IsNaN(r.Value) {
		return
	}
	now := timed{value: t.celsius(r.Value), time: at}
	if math.IsNaN(now.value) { // the reader rejects such a voltage
		return
	}
	if r.Sampled {
		t.observeSample(c, now, r)
	} else if t.isFaster(now, runawayRate) { // the line to the next sample shows a move before that sample comes
		c.suspect(at)
	}
	if !(math.Abs(now.value-t.unconfirmed.value) < leastMove && at-t.unconfirmed.time < longestDoubt) {
		t.unconfirmed.value = math.NaN()
	}
	c.doubted = !math.IsNaN(t.unconfirmed.value)
}

func (t *thermometer) celsius(value float64) float64 {
	c := t.channel
	if c.Thermocouple == "" {
		return value
	}
	junction := float64(usualColdJunction)
	if c.ColdJunction.Constant != nil {
		junction = *c.ColdJunction.Constant
	}
	return c.Thermocouple.Temperature(value, junction)
}

// observeGap takes a step that follows unwatched time. A gap that an impossible or a stuck reading opens is a failure.
func (t *thermometer) observeGap(c *check, at int64, r *ingest.Reading) {
	broken := r.Fault == ingest.OpenCircuit || r.Fault == ingest.OutOfRange || r.Fault == ingest.Stuck
	ranUp := c.belief == suspect && math.Abs(t.last.value-t.believed) >= leastMove
	switch {
	case c.belief == ruledOut:
	case broken && ranUp:
		c.ruleOut(at, fmt.Sprintf("it ran from %.0f °C to %.0f °C, and then failed", t.believed, t.last.value))
	case c.belief == suspect && t.last.time == c.since && t.isHeldFarOff(t.last.value):
		c.ruleOut(at, fmt.Sprintf("one sample between two gaps read %.0f °C, as a test message might", t.last.value))
	case broken && !math.IsNaN(t.believed):
		if c.belief == suspect {
			c.belief = believed
		}
		c.ruleOut(at, "")
	default:
		c.belief = believed
	}
	t.last.value, t.reference.value, t.pinned.value = math.NaN(), math.NaN(), math.NaN()
	t.moving, t.step, t.stood = false, 0, false
	t.level = timed{value: math.NaN(), time: at}
	t.byStep = false
	t.attended = true
}

func (t *thermometer) observeSample(c *check, now timed, r *ingest.Reading) {
	previous := t.last
	runsAway := t.isFaster(now, runawayRate)
	from, impossible := t.follow(now)
	cause := ""
	switch stepped := math.Abs(now.value-previous.value) >= leastMove; {
	case impossible || t.stepsAboveService(previous, now) ||
		stepped && (r.Fault == ingest.Jump || t.moving && c.belief == probation):
		cause = fmt.Sprintf("it went from %.0f °C to %.0f °C in %s, which the wall cannot",
			from.value, now.value, time.Duration(now.time-from.time))
	case r.Shifted: // a small change of zero, at which the wall starts afresh
		t.step = 0
	case t.channel.OnChange && t.turnsStraightBack(previous, now): // the aligner finds no spikes in such a channel
		cause = fmt.Sprintf("it jumped to %.0f °C and straight back, which the wall cannot", previous.value)
	case t.stopsDead(previous, now):
		cause = fmt.Sprintf("it stepped to %.0f °C and stopped at once, which the wall cannot", now.value)
	}
	if cause != "" {
		t.step, t.stood = 0, false
		if c.belief == believed || c.belief == suspect {
			t.attended = false
		} else if !math.IsNaN(t.level.value) {
			t.attended = true
		}
		t.level = timed{value: math.NaN(), time: now.time}
		t.byStep = true
		c.ruleOut(now.time, cause)
		return
	}
	switch c.belief {
	case ruledOut:
		t.awaitReturn(c, now)
	case probation:
		if now.time-c.since >= probationTime {
			t.believe(c, now)
		}
	default:
		t.watch(c, now, previous, runsAway)
	}
}

// follow takes a sample into the present move. It reports whether the move, which began at from, is impossible.
func (t *thermometer) follow(now timed) (from timed, impossible bool) {
	if !(math.Abs(now.value-t.pinned.value) <= pinnedBand) {
		t.pinned = now
	}
	if math.Abs(now.value-t.last.value) >= leastMove {
		t.reference = t.last
	}
	t.last = now
	from = t.reference
	change := math.Abs(now.value - from.value)
	switch {
	case t.isFaster(now, fastRate):
		t.moving = true
		if change >= leastMove {
			t.reference = now
			return from, !t.isPossible(from, now)
		}
	case t.moving && now.time-from.time < restTime:
	case !t.moving && change <= temperatureFloor:
		t.reference.time = now.time
	default:
		t.moving = false
		t.reference = now
	}
	return from, false
}

// turnsStraightBack reports whether a sample undoes the step before it, sooner than heat can cross the wall.
func (t *thermometer) turnsStraightBack(previous, now timed) bool {
	seconds := time.Duration(now.time - previous.time).Seconds()
	rate := (now.value - previous.value) / seconds
	undone := math.Abs(rate+t.step) < stillShare*math.Abs(t.step)
	return undone && !t.stood && math.Exp(-t.decay*seconds) >= spikeCarried
}

// stopsDead reports whether a sample is the second to stand still after a step. Heat that is still on its way through
// the wall must carry a real change on, by a share that the first mode gives.
func (t *thermometer) stopsDead(previous, now timed) bool {
	change := math.Abs(now.value - previous.value)
	if t.step == 0 && !(change >= leastStep) {
		return false
	}
	seconds := time.Duration(now.time - previous.time).Seconds()
	carried := math.Exp(-t.decay * seconds)
	step := math.Abs(t.step) * seconds
	repeated := change == 0 && step < largestStair
	switch {
	case carried < leastCarried:
		t.step = 0
	case change < stillShare*carried*step && !repeated:
		second := t.stood
		t.stood = true
		return second
	case change >= leastStep:
		t.step = (now.value - previous.value) / seconds
	default:
		t.step = 0
	}
	t.stood = false
	return false
}

func (t *thermometer) isFaster(now timed, rate float64) bool {
	change := math.Abs(now.value-t.reference.value) - temperatureFloor
	return change > 0 && change > min(fastStep, rate*time.Duration(now.time-t.reference.time).Seconds())
}

func (t *thermometer) isPossible(from, to timed) bool {
	reached := -math.Expm1(-t.decay * time.Duration(to.time-from.time).Seconds())
	change := to.value - from.value
	fluid := from.value + (change-math.Copysign(temperatureFloor, change))/reached
	return fluid <= hottestFluid && fluid >= t.coldestFluid()
}

// coldestFluid is the coldest that can suddenly reach the pipe: water if it is hot, and winter air if it is only warm.
func (t *thermometer) coldestFluid() float64 {
	switch {
	case t.believed > boiling:
		return coldestWater
	case t.believed > coldestWater:
		return coldestAir
	}
	return math.Inf(-1)
}

func (t *thermometer) isAboveService(value float64) bool {
	return value > max(t.ceiling, t.hottest+serviceMargin) && !math.IsNaN(t.believed)
}

// stepsAboveService reports whether one sample takes a reading to a level above service, as only a transmitter can.
func (t *thermometer) stepsAboveService(previous, now timed) bool {
	return now.value-previous.value >= fastStep && now.time-previous.time <= longestRunUp && t.isAboveService(now.value)
}

// isHeldFarOff reports whether a value would be held for a long time, although it is far from the believed one.
func (t *thermometer) isHeldFarOff(value float64) bool {
	return t.channel.OnChange && math.Abs(value-t.believed) >= fastStep
}

// watch holds a sound sensor's readings back while they move, and for a while longer if they end above service.
func (t *thermometer) watch(c *check, now, previous timed, runsAway bool) {
	arrivedAtOnce := c.belief == suspect || t.moving || math.IsNaN(previous.value)
	switch {
	case arrivedAtOnce && t.isAboveService(now.value):
		c.suspect(now.time)
		if now.time-t.pinned.time >= pinnedTime {
			t.level = now
			t.attended = false
			c.ruleOut(now.time, fmt.Sprintf("it went from %.0f °C to %.0f °C and stood still there, "+
				"as at a transmitter's limit", t.believed, now.value))
		} else if now.time-c.since >= probationTime {
			t.believe(c, now)
		}
		t.unconfirmed = now
	case math.IsNaN(previous.value) && t.isHeldFarOff(now.value):
		c.suspect(now.time)
	case runsAway || t.moving && c.belief == suspect || t.step != 0:
		c.suspect(now.time)
		c.since = max(c.since, previous.time-longestRunUp)
	case c.belief == suspect && now.value < t.coldestFluid() && now.time-c.since < probationTime:
		t.level = now
		t.attended = false
		c.ruleOut(now.time,
			fmt.Sprintf("it fell from %.0f °C to %.0f °C, colder than any fluid in it", t.believed, now.value))
	default:
		t.believe(c, now)
	}
}

// awaitReturn believes a failed sensor again, at once or on probation, when it comes to rest at a level that can be.
func (t *thermometer) awaitReturn(c *check, now timed) {
	if t.moving && now.time-t.level.time < longestRunUp {
		return
	}
	if math.IsNaN(t.level.value) {
		t.level.value = now.value
	}
	// A shorted cable reads the air around it, so a hot pipe's sensor must have been seen to before it may read cold.
	coldest := t.coldestFluid()
	if t.believed > boiling && !t.attended {
		coldest = boiling
	}
	driftsLikeAPipe := math.Abs(now.value-t.level.value) >= leastMove
	switch {
	case math.Abs(now.value-t.believed) <= sameLevel:
		t.believe(c, now)
	case driftsLikeAPipe || now.value >= coldest && !t.isAboveService(now.value):
		c.belief = probation
		c.since = now.time
		if t.byStep && !driftsLikeAPipe {
			t.unconfirmed = now
		}
	default:
		return
	}
	c.resumes = true
}

func (t *thermometer) believe(c *check, now timed) {
	c.belief = believed
	t.believed = now.value
	if now.value > t.hottest && math.IsNaN(t.unconfirmed.value) {
		t.hottest = now.value
	}
}
