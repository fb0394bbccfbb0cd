package agent

import (
	"hash/crc32"
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// A result costs a count of all the point's open cycles, so the points take turns, the more slowly the more they are.
// One that might raise an alert does not wait for its turn. The margins are our own.
const (
	periodPerPoint = 20 * time.Millisecond
	shortestPeriod = time.Second
	longestPeriod  = 30 * time.Second

	// How far a point may go, in local strain and in K, beyond what it did before its last result.
	strainMargin, heatMargin = 100e-6, 5
	// cycleGrowth is what those margins may add to the damage of a cycle that is large enough to matter.
	cycleGrowth = 0.25
	// paceMargin is how much faster than lately a value may approach its threshold.
	paceMargin = 2
)

// slowKinds are the rules whose values only a result gives.
var slowKinds = [...]alerts.Kind{alerts.Usage, alerts.DamageRate, alerts.RemainingLife, alerts.LargeCycle, alerts.FNP}

// refreshSchedule decides when a point's result is found again.
type refreshSchedule struct {
	period time.Duration       // the longest that the result may lag the samples
	phase  time.Duration       // spreads the points' turns over the period
	bounds result.StrainBounds // of its strain since the last result

	// How the point stood at its last result.
	at            time.Time
	outOfTurn     bool
	summary       result.Summary
	earlierBounds result.StrainBounds // between the last two results
	hottest       float64             // likewise
	damage        life.Damage
	values        [len(slowKinds)]float64
	nearThreshold bool // one of the values may meet a threshold within a period
}

func newRefreshSchedule(key string, points int) refreshSchedule {
	period := min(max(time.Duration(points)*periodPerPoint, shortestPeriod), longestPeriod)
	share := float64(crc32.ChecksumIEEE([]byte(key))) / (1 << 32)
	return refreshSchedule{period: period, phase: time.Duration(float64(period) * share)}
}

func (s *refreshSchedule) turn(now time.Time) int64 {
	return now.Add(s.phase).UnixNano() / int64(s.period)
}

// resultIsDue reports whether it is the point's turn, or a new result might raise an alert.
func (p *trackedPoint) resultIsDue(now time.Time) bool {
	s := &p.schedule
	if s.turn(now) != s.turn(s.at) {
		return true
	}
	if s.outOfTurn && now.Sub(s.at) < shortestPeriod-tickInterval/2 {
		return false // one that keeps moving has a result each second
	}
	summary := p.Summary()
	return s.nearThreshold || summary.Health != s.summary.Health ||
		p.strainHasGrown() || p.heatMayAlert() || p.usageMayAlert(summary) || p.pendingAlertMayFire(summary)
}

func (p *trackedPoint) strainHasGrown() bool {
	s, site := &p.schedule, &p.Settings.Site
	return s.bounds.Beyond(s.earlierBounds)*max(1, site.Kt, site.Ks) > strainMargin
}

func (p *trackedPoint) heatMayAlert() bool {
	peaks := p.view.peaks
	return peaks.Known && (peaks.Temperature > p.schedule.hottest+heatMargin ||
		p.wouldRaise(alerts.Temperature, peaks.Temperature) || p.wouldRaise(alerts.RampRate, peaks.Ramp))
}

// usageMayAlert adds what has been booked since the last result to that result's damage.
func (p *trackedPoint) usageMayAlert(summary result.Summary) bool {
	s := &p.schedule
	fatigue := s.damage.Fatigue + summary.Settled.Fatigue - s.summary.Settled.Fatigue
	creep := s.damage.Creep + summary.Settled.Creep - s.summary.Settled.Creep
	return p.wouldRaise(alerts.Usage, plant.Envelope(&p.Settings).Usage(fatigue, creep))
}

func (p *trackedPoint) pendingAlertMayFire(summary result.Summary) bool {
	return slices.ContainsFunc(p.view.result.Alerts, func(a alerts.Standing) bool {
		waited := time.Unix(0, summary.Last).Sub(a.Time)
		return a.State == alerts.Pending && a.Rule != alerts.Silence && waited >= p.Settings.Rules[a.Rule].For
	})
}

// wouldRaise reports whether a value meets a level of a rule that has no alert standing.
func (p *trackedPoint) wouldRaise(kind alerts.Kind, value float64) bool {
	level := p.Settings.Rules.Level(kind, value)
	isStanding := func(a alerts.Standing) bool { return a.Rule == kind && a.Level == level }
	return level != "" && !slices.ContainsFunc(p.view.result.Alerts, isStanding)
}

// noteResult must follow the judging of the alerts on it.
func (p *trackedPoint) noteResult(whole *result.Result, peaks result.Peaks, now time.Time) {
	s := &p.schedule
	// A value's change since the last result, times this, is the most that it is expected to change within a period.
	scale := paceMargin * max(1, s.period.Seconds()/max(now.Sub(s.at), tickInterval).Seconds())
	grown := withCycleGrown(*whole)
	s.nearThreshold = false
	for i, kind := range slowKinds {
		value, _ := measure(kind, whole, peaks, p.Settings.Horizon)
		worst, _ := measure(kind, &grown, peaks, p.Settings.Horizon)
		change := scale * math.Abs(value-s.values[i])
		switch {
		case math.IsNaN(change):
		case kind == alerts.RemainingLife:
			worst -= change
		default:
			worst += change
		}
		s.values[i] = value
		s.nearThreshold = s.nearThreshold || p.wouldRaise(kind, worst)
	}
	if len(s.bounds) > 0 {
		s.earlierBounds, s.bounds = s.bounds, nil
	}
	if peaks.Known {
		s.hottest = peaks.Temperature
	}
	s.outOfTurn = s.turn(now) == s.turn(s.at)
	s.at = now
	s.summary = p.Summary()
	s.damage = life.Damage{Fatigue: whole.FatigueDamage, Creep: whole.CreepDamage}
}

// withCycleGrown is a result as it could become within the margins.
func withCycleGrown(r result.Result) result.Result {
	const weeksPerYear = units.Year / (7 * 24 * 3600)
	if r.Recent.Cycle == nil {
		return r
	}
	cycle := *r.Recent.Cycle
	growth := cycleGrowth * cycle.Damage
	cycle.Damage += growth
	r.Recent.Cycle = &cycle
	r.Recent.UsageRate += growth * weeksPerYear
	r.Usage += growth
	r.FatigueDamage += growth
	return r
}
