package engine

import (
	"math"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// driftReason is that of a doubt on a change of reading that neither load nor drift is shown to explain.
const driftReason ingest.Reason = "drift"

// These thresholds are our own. They are strains, or strains per hour.
const (
	leastChange      = 100e-6 // in a like state, that is judged
	leastEvidence    = 20e-6  // of it, both in the state and away from it
	rateAgreement    = 1.25   // the ratio within which two rates are the same
	largestStepShare = 0.25   // of a change that is gradual
	mostForeseen     = 300e-6 // that is taken out before a like state confirms it
	doubtedRate      = 0.1e-6 // which is 1% in 100,000 hours
)

// gaugeDrift tells a gauge's drift from strain, and takes it out. The method is our own.
//
// In a like state of temperature and pressure, a gauge should read the same. If it does not, the cause may be creep,
// which goes on only while the metal is hot; ratcheting, which comes only with a change of state; or drift. Only drift
// keeps one pace, both in the state and while the point is away at a very different temperature.
type gaugeDrift struct {
	sum   float64 // of the readings in the present mean; NaN if one was not sound
	steps int

	series [maxStates]likeReadings // per like state

	rate    float64 // per hour, as it was last shown; zero if it never was
	running bool    // the gauge is still taken to drift at that rate
	since   int64   // the time up to which the drift is confirmed
	removed float64 // by then
	counted float64 // drift that was counted before it was shown

	open likeReadings // the largest change that is counted and not explained; zero if there is none
}

// likeReadings follows a gauge's readings in one state, since they were last explained.
type likeReadings struct {
	known       bool
	from        int64
	latest      timedValue
	held, away  strainOverTime // between visits that the point did not spend far from the state, and that it did
	largestHeld float64        // the size of the largest single change in held
}

// strainOverTime is a change of reading, and the hours that it took.
type strainOverTime struct{ strain, hours float64 }

func (c strainOverTime) rate() float64 { return c.strain / c.hours }

func (r *likeReadings) whole() strainOverTime {
	return strainOverTime{r.held.strain + r.away.strain, r.held.hours + r.away.hours}
}

func (r *likeReadings) showsDrift() bool {
	return min(math.Abs(r.held.strain), math.Abs(r.away.strain)) >= leastEvidence &&
		sameRate(r.held.rate(), r.away.rate())
}

// growsInHolds reports whether the change came little by little while the load stood still.
// That is drift or creep strain, and neither is a stress.
func (r *likeReadings) growsInHolds() bool {
	return r.largestHeld < largestStepShare*math.Abs(r.held.strain) && r.keepsPace(r.held.rate())
}

// keepsPace reports whether a drift that was shown before goes on. It may have paused while the point was away.
func (r *likeReadings) keepsPace(rate float64) bool {
	away := r.away.strain * math.Copysign(1, rate)
	paused := away >= -leastEvidence && away <= rateAgreement*math.Abs(rate)*r.away.hours
	return sameRate(r.whole().rate(), rate) || paused && sameRate(r.held.rate(), rate)
}

func sameRate(a, b float64) bool { return a/b >= 1/rateAgreement && a/b <= rateAgreement }

// take adds a step's reading to the present mean, and takes the drift off it.
func (g *gaugeDrift) take(s *step, index int, calibrating bool) {
	signal := &s.signals[index]
	if signal.Shifted { // another gauge, or another zero
		*g = gaugeDrift{sum: math.NaN(), removed: g.offset(s.time), counted: g.counted}
	}
	switch {
	case calibrating || signal.Gap || signal.Doubted():
		g.sum = math.NaN()
	case !math.IsNaN(signal.Value):
		g.sum += signal.Value
		g.steps++
	}
	signal.Value -= g.offset(s.time)
	if g.open.known && math.Abs(g.open.whole().rate()) >= doubtedRate {
		s.doubts = append(s.doubts, doubt{signal: index, reason: driftReason, from: s.previous, to: s.time})
	}
}

// offset is the drift to take off a reading.
func (g *gaugeDrift) offset(at int64) float64 {
	if !g.running {
		return g.removed
	}
	return g.removed + max(-mostForeseen, min(mostForeseen, g.rate*hours(at-g.since)))
}

// compare takes the mean that has just ended, in one of the like states. The creep rests on the one on load.
func (g *gaugeDrift) compare(state, onLoad int, at int64, away, relaxes bool) {
	mean := timedValue{value: g.sum / float64(g.steps), time: at}
	if math.IsNaN(mean.value) {
		return
	}
	r := &g.series[state]
	if !r.known {
		*r = likeReadings{known: true, from: at, latest: mean}
		return
	}
	part := &r.held
	if away {
		part = &r.away
	}
	change := mean.value - r.latest.value
	if !away {
		r.largestHeld = max(r.largestHeld, math.Abs(change))
	}
	part.strain += change
	part.hours += hours(at - r.latest.time)
	r.latest = mean
	if g.judge(r, &g.series[onLoad], relaxes) {
		clear(g.series[:])
		*r = likeReadings{known: true, from: at, latest: mean}
	}
	g.findOpen()
}

// judge reports whether the change in a state is drift.
func (g *gaugeDrift) judge(r, onLoad *likeReadings, relaxes bool) bool {
	whole := r.whole()
	surplus := whole.strain - g.rate*whole.hours
	// A material with no creep rate could only take creep strain for a stress, which would grow without end.
	shown := r.showsDrift() || !relaxes && r.growsInHolds()
	isDrift := math.Abs(whole.strain) >= leastChange && (shown || r.keepsPace(g.rate))
	if !isDrift {
		g.running = g.running && math.Abs(surplus) < leastChange/2
		return false
	}
	hotStrain := onLoad.latest.value - onLoad.whole().strain - g.removed // before this drift
	switch {
	case g.running:
		g.removed += g.rate*hours(r.latest.time-g.since) + surplus
	case g.rate == 0 && relaxes && onLoad.known && whole.strain*hotStrain > 0:
		// The local stress has long relaxed around this drift, so taking it out now would hide load.
		g.counted += whole.strain
	default:
		g.removed += whole.strain
	}
	if shown { // Otherwise the rate could follow a creep that gathers speed.
		g.rate = whole.rate()
	}
	g.running = true
	g.since = r.latest.time
	return true
}

func (g *gaugeDrift) findOpen() {
	g.open = likeReadings{}
	largest := leastChange
	for _, r := range g.series {
		if size := math.Abs(r.whole().strain); size >= largest && !g.running {
			largest = size
			g.open = r
		}
	}
}

func (g *gaugeDrift) warn(w *warnings, channel string) {
	w.addIf(g.counted != 0 || g.removed != 0, "gauge_drift_removed",
		"%s has drifted at a like temperature and pressure; %.0f microstrain is taken out, and %.0f from before that "+
			"was plain stays counted. Real creep strain may be hidden in it, so renew the gauge and check the pipe",
		channel, g.removed*microstrain, g.counted*microstrain)
	w.addIf(g.open.known, "gauge_drift",
		"%s has changed by %.0f microstrain since %s at a like temperature and pressure. That is counted, as it may "+
			"be creep, ratcheting or a moved support; if it is drift, the creep damage may be many times too high "+
			"or too low. Check the gauge's zero and the pipe",
		channel, g.open.whole().strain*microstrain, timestamp.Format(g.open.from))
}
