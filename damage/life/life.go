// Package life forecasts when damage will reach a limit, from the history of its growth.
//
// The method is our own. The history is cut into ten batches, whose spread gives the uncertainty of the
// mean rate (the method of batch means, with Student's t on a log scale) and of the years to come. The
// material's lives scatter log-normally, in fatigue and in creep independently, and scale past and future
// damage alike. It assumes that the plant goes on as it has, and knows nothing of errors in the model.
//
// Times are in hours, and damage is a fraction of life. The package does no I/O and reads no clock.
package life

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pipewarden/pipewarden/damage"
)

const (
	batches = 10
	// draws is prime, and with the steps below gives a lattice that covers three dimensions evenly.
	draws = 251
	// scatterQuantile is that of the normal distribution which leaves 5% above it.
	scatterQuantile = 1.6448536269514722
)

// Damage is fatigue and creep, or their rates per hour.
type Damage struct {
	Fatigue float64 `json:"fatigue"`
	Creep   float64 `json:"creep"`
}

// Period is a stretch of history with the damage charged in it.
type Period struct {
	// Hours is its length, and Monitored the hours of it in which damage was counted. Set both:
	// a history with no monitored hours has no pace, and by it a limit is never reached.
	Hours, Monitored float64
	Damage
}

// Scatter gives the factors on life, either way, within which 90% of a material's specimens fall. Zero means none.
type Scatter Damage

// Pace is how fast damage has grown.
type Pace struct {
	Rate Damage `json:"per_hour"`
	// Unseen is what the unmonitored time would have cost at that rate, beyond what was charged for it.
	Unseen    Damage  `json:"unseen"`
	Monitored float64 `json:"monitored_hours"`
	// Spread is the standard error of the rate, as a share of it.
	Spread float64 `json:"spread"`
	// Skew is that of the total. A history of rare, costly events has more often missed some than had too many.
	Skew float64 `json:"skew"`
}

// Estimate finds the pace of a history, oldest period first. With no monitored time it is zero.
func Estimate(history []Period, envelope damage.Envelope) Pace {
	var total Period
	var monitoredCreep float64
	for _, p := range history {
		total.Hours += p.Hours
		total.Monitored += p.Monitored
		total.Fatigue += p.Fatigue
		total.Creep += p.Creep
		monitoredCreep += p.monitoredDamage().Creep
	}
	if !(total.Monitored > 0) {
		return Pace{}
	}
	// A gap is charged creep but no cycles.
	pace := Pace{Monitored: total.Monitored}
	pace.Rate.Fatigue = max(0, total.Fatigue) / total.Monitored
	pace.Rate.Creep = max(0, monitoredCreep/total.Monitored, total.Creep/total.Hours)
	pace.Unseen.Fatigue = pace.Rate.Fatigue * max(0, total.Hours-total.Monitored)
	pace.Unseen.Creep = max(0, pace.Rate.Creep*total.Hours-total.Creep)

	line := governingLine(envelope, pace.Rate)
	pace.Spread = batchSpread(history, line, total.Monitored)
	pace.Skew = skewness(history, line, pace.Rate)
	return pace
}

// batchSpread is the standard error of the rate of usage along a line of the envelope,
// as a share of that rate. It cuts the monitored hours into batches of equal length.
func batchSpread(history []Period, line Damage, monitored float64) float64 {
	var sums [batches]float64
	width := monitored / batches
	var start float64
	for _, p := range history {
		end := start + p.Monitored
		for batch := int(start / width); p.Monitored > 0 && batch < batches && float64(batch)*width < end; batch++ {
			overlap := min(end, float64(batch+1)*width) - max(start, float64(batch)*width)
			sums[batch] += line.dot(p.monitoredDamage()) * overlap / p.Monitored
		}
		start = end
	}
	mean, deviation := stat.MeanStdDev(sums[:], nil)
	if !(mean > 0) {
		return 0
	}
	// All damage in one batch gives 1. Open damage can fall from one period to the next, and must not give more.
	return min(1, deviation/mean/math.Sqrt(batches))
}

// skewness is that of the total usage along a line of the envelope, or zero if it is not positive.
func skewness(history []Period, line, rate Damage) float64 {
	var squares, cubes float64
	for _, p := range history {
		excess := line.dot(p.monitoredDamage()) - line.dot(rate)*p.Monitored
		squares += excess * excess
		cubes += excess * excess * excess
	}
	scale := squares * math.Sqrt(squares)
	if !(cubes > 0 && scale > 0) {
		return 0
	}
	return cubes / scale
}

// monitoredDamage leaves out the share of the creep that was charged for unmonitored time.
func (p Period) monitoredDamage() Damage {
	if !(p.Hours > 0) {
		return p.Damage
	}
	return Damage{p.Fatigue, p.Creep * p.Monitored / p.Hours}
}

func (d Damage) dot(o Damage) float64 { return d.Fatigue*o.Fatigue + d.Creep*o.Creep }

// envelopeLines gives the envelope's two lines. Usage is the lesser of their products with the damage.
func envelopeLines(e damage.Envelope) [2]Damage {
	if e == (damage.Envelope{}) {
		return [2]Damage{{1, 1}, {1, 1}}
	}
	return [2]Damage{{1, (1 - e.Fatigue) / e.Creep}, {(1 - e.Creep) / e.Fatigue, 1}}
}

// governingLine is the line of the envelope that gives the usage of some damage.
func governingLine(e damage.Envelope, d Damage) Damage {
	lines := envelopeLines(e)
	if lines[0].dot(d) <= lines[1].dot(d) {
		return lines[0]
	}
	return lines[1]
}

// lattice holds the draws of the fatigue factor, the creep factor and the rate's error, each of unit scale.
var lattice = sync.OnceValue(func() (points [draws][3]float64) {
	student := distuv.StudentsT{Sigma: 1, Nu: batches - 1}
	for i := range points {
		share := func(step int) float64 { return (float64((i*step+draws/2)%draws) + 0.5) / draws }
		points[i] = [3]float64{
			distuv.UnitNormal.Quantile(share(1)),
			distuv.UnitNormal.Quantile(share(70)),
			student.Quantile(share(97)),
		}
	}
	return points
})

// Band is the hours from now by which a limit is reached with a chance of 10%, 50% and 90%.
// Zero is already, and +Inf never.
type Band struct{ P10, P50, P90 float64 }

// Until forecasts when usage reaches each of some limits, given the damage that is counted so far.
func (p Pace) Until(counted Damage, envelope damage.Envelope, scatter Scatter, limits ...float64) []Band {
	sigma := Damage{
		Fatigue: math.Log(max(1, scatter.Fatigue)) / scatterQuantile,
		Creep:   math.Log(max(1, scatter.Creep)) / scatterQuantile,
	}
	lines := envelopeLines(envelope)
	hours := make([][draws]float64, len(limits))
	for i, z := range lattice() {
		factor := Damage{math.Exp(sigma.Fatigue * z[0]), math.Exp(sigma.Creep * z[1])}
		used := Damage{
			Fatigue: factor.Fatigue * (counted.Fatigue + p.Unseen.Fatigue),
			Creep:   factor.Creep * (counted.Creep + p.Unseen.Creep),
		}
		rate := Damage{factor.Fatigue * p.Rate.Fatigue, factor.Creep * p.Rate.Creep}
		rateError := z[2]
		if rateError < 0 { // the Cornish-Fisher term of a studentised mean, on the early side only
			rateError -= p.Skew * (2*min(rateError*rateError, 4) + 1) / 6
		}
		for k, limit := range limits {
			var left float64
			for _, line := range lines {
				if room := limit - line.dot(used); room > 0 {
					left = max(left, room/line.dot(rate))
				}
			}
			if left > 0 && !math.IsInf(left, 1) {
				// The time to come has its own scatter, which matters more the shorter it is.
				// It is capped at that of one batch.
				left *= math.Exp(rateError * p.Spread * math.Sqrt(1+min(batches, p.Monitored/left)))
			}
			hours[k][i] = left
		}
	}
	bands := make([]Band, len(limits))
	for k := range hours {
		slices.Sort(hours[k][:])
		bands[k] = Band{hours[k][draws/10], hours[k][draws/2], hours[k][draws-1-draws/10]}
	}
	return bands
}
