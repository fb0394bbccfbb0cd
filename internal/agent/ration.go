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
// One that might raise an alert does not wait for its turn.
const (
	periodPerPoint = 20 * time.Millisecond
	shortestPeriod = time.Second
	longestPeriod  = 30 * time.Second

	// How far a point may go, in local strain and in K, beyond what it did before its last result.
	strainMargin, heatMargin = 100e-6, 5
	// cycleGrowth is what those margins may add to the damage of a cycle that is large enough to matter.
	cycleGrowth = 0.25
	// haste is how much faster than lately a value may approach its threshold.
	haste = 2
)

// slowKinds are the rules whose values only a result gives.
var slowKinds = [...]alerts.Kind{alerts.Usage, alerts.DamageRate, alerts.RemainingLife, alerts.LargeCycle, alerts.FNP}

// period is the longest that a point's result may lag its samples.
func period(points int) time.Duration {
	return min(max(time.Duration(points)*periodPerPoint, shortestPeriod), longestPeriod)
}

// ration is how a point stood at its last result, and what it has done since.
type ration struct {
	period, phase time.Duration
	reach         result.Reach // since

	at      time.Time
	early   bool // it came out of turn
	pulse   result.Pulse
	seen    result.Reach // between the two last results
	hottest float64      // likewise
	damage  life.Damage
	values  [len(slowKinds)]float64
	near    bool // one of the values may meet a threshold within a period
}

func newRation(key string, period time.Duration) ration {
	return ration{period: period, phase: time.Duration(float64(period) * float64(crc32.ChecksumIEEE([]byte(key))) / (1 << 32))}
}

func (r *ration) turn(now time.Time) int64 { return now.Add(r.phase).UnixNano() / int64(r.period) }

// deservesResult reports whether it is the point's turn, or a new result might raise an alert.
func (w *watched) deservesResult(now time.Time) bool {
	r, peaks := &w.ration, w.view.peaks
	if r.turn(now) != r.turn(r.at) {
		return true
	} else if r.early && now.Sub(r.at) < shortestPeriod-refreshInterval/2 { // one that keeps moving has a result each second
		return false
	}
	pulse, site := w.Pulse(), &w.Settings.Site
	if r.near || pulse.Health != r.pulse.Health || r.reach.Beyond(r.seen)*max(1, site.Kt, site.Ks) > strainMargin {
		return true
	}
	if peaks.Known && (peaks.Temperature > r.hottest+heatMargin || w.wouldRaise(alerts.Temperature, peaks.Temperature) || w.wouldRaise(alerts.RampRate, peaks.Ramp)) {
		return true
	}
	fatigue, creep := r.damage.Fatigue+pulse.Settled.Fatigue-r.pulse.Settled.Fatigue, r.damage.Creep+pulse.Settled.Creep-r.pulse.Settled.Creep
	return w.wouldRaise(alerts.Usage, plant.Envelope(&w.Settings).Usage(fatigue, creep)) || slices.ContainsFunc(w.view.result.Alerts, func(a alerts.Standing) bool {
		return a.State == alerts.Pending && a.Rule != alerts.Silence && time.Unix(0, pulse.Last).Sub(a.Time) >= w.Settings.Rules[a.Rule].For
	})
}

// wouldRaise reports whether a value meets a level of a rule that has no alert standing.
func (w *watched) wouldRaise(kind alerts.Kind, value float64) bool {
	level := w.Settings.Rules.Level(kind, value)
	return level != "" && !slices.ContainsFunc(w.view.result.Alerts, func(a alerts.Standing) bool { return a.Rule == kind && a.Level == level })
}

// noteResult must follow the judging of the alerts on it.
func (w *watched) noteResult(whole *result.Result, peaks result.Peaks, now time.Time) {
	r := &w.ration
	ahead, grown := haste*max(1, r.period.Seconds()/max(now.Sub(r.at), refreshInterval).Seconds()), withCycleGrown(*whole)
	r.near, r.early = false, r.turn(now) == r.turn(r.at)
	for i, kind := range slowKinds {
		value, _ := measure(kind, whole, peaks, w.Settings.Horizon)
		worst, _ := measure(kind, &grown, peaks, w.Settings.Horizon)
		if change := ahead * math.Abs(value-r.values[i]); kind == alerts.RemainingLife && change > 0 {
			worst -= change
		} else if change > 0 { // and so not NaN
			worst += change
		}
		r.values[i], r.near = value, r.near || w.wouldRaise(kind, worst)
	}
	if len(r.reach) > 0 {
		r.seen, r.reach = r.reach, nil
	}
	if peaks.Known {
		r.hottest = peaks.Temperature
	}
	r.at, r.pulse, r.damage = now, w.Pulse(), life.Damage{Fatigue: whole.FatigueDamage, Creep: whole.CreepDamage}
}

// withCycleGrown is a result as it could become within the margins.
func withCycleGrown(r result.Result) result.Result {
	const weeksPerYear = units.Year / (7 * 24 * 3600)
	if r.Lately.Cycle == nil {
		return r
	}
	cycle := *r.Lately.Cycle
	growth := cycleGrowth * cycle.Damage
	cycle.Damage += growth
	r.Lately.Cycle, r.Lately.UsageRate, r.Usage, r.FatigueDamage = &cycle, r.Lately.UsageRate+growth*weeksPerYear, r.Usage+growth, r.FatigueDamage+growth
	return r
}
