package engine

import (
	"time"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// These thresholds are our own.
const (
	// A gauge shows its load in service within its first learningHours of creep.
	learningHours = 24
	// slowestCreep, per hour, is the least rate of damage that counts as service in the creep range.
	slowestCreep = 1e-8
	// What is still to come is estimated every estimateInterval, as the line through its sums at two horizons.
	estimateInterval        = int64(6 * time.Hour)
	nearHorizon, farHorizon = 10 * result.HoursPerYear, 30 * result.HoursPerYear
)

// firstRelaxation finds the part of a spot's local creep that happens once, and so is no rate. The method is our own.
//
// Under loads that stay within bounds, the stress that a spot has shed cannot set new records for ever. So creep that
// sets one happens once, while creep that regains what a start or a trip has undone comes again. A gauge's strain
// has no such bound. What it gains after its first day of creep must be shed before a record counts.
type firstRelaxation struct {
	started      bool
	first, last  int64   // the times of the samples
	shed, record float64 // as in [damage.Account.Shed]
	creepHours   float64 // counted up to learningHours
	largestLoad  float64 // the local Mises stress over Young's modulus, were it elastic

	past float64 // the damage that has happened once

	// These are means of the estimates, each weighted by the damage since the one before it.
	estimated     int64 // the time of the latest
	weight        float64
	pending       float64 // the weight of the next
	whole, hourly float64 // the damage that comes early, the past included, and the rate that follows it
}

// take follows an account that has just taken a sample.
func (r *firstRelaxation) take(account *damage.Account, sample *damage.Sample, settings *plant.Point) {
	if !r.started {
		r.started = true
		r.first, r.last, r.estimated = sample.Time, sample.Time, sample.Time
	}
	crept := account.Crept()
	added := crept.Tension + crept.Compression
	if settings.Gauges != nil || len(settings.Terms) > 0 {
		r.followLoad(sample, added, settings)
	}
	r.last = sample.Time

	shed := account.Shed()
	if shed > r.record {
		once := added * (shed - r.record) / (shed - r.shed)
		r.past += once
		r.pending += once
		r.record = shed
	}
	r.shed = shed

	switch {
	case sample.Age > 0: // what was to come has been passed over
		r.weight, r.pending, r.whole, r.hourly = 0, 0, 0, 0
	case r.pending > 0 && !sample.AfterGap && sample.Time-r.estimated >= estimateInterval:
		r.estimate(account, sample.Settled())
		r.estimated = sample.Time
	}
}

// followLoad raises the record by as much as a measured strain passes all that it has been.
func (r *firstRelaxation) followLoad(sample *damage.Sample, added float64, settings *plant.Point) {
	load := settings.Site.Kt * sample.Elastic.Mises()
	if r.creepHours >= learningHours {
		r.record += max(0, load-r.largestLoad)
		r.largestLoad = max(r.largestLoad, load)
		return
	}
	noise := settings.Site.Kt * settings.Models[governing].HoldBand
	r.largestLoad = max(r.largestLoad, load+noise)
	if elapsed := hours(sample.Time - r.last); added > slowestCreep*elapsed {
		r.creepHours += elapsed
	}
}

func (r *firstRelaxation) estimate(account *damage.Account, state damage.Settled) {
	near := account.CreepAhead(state, nearHorizon)
	hourly := max(0, account.CreepAhead(state, farHorizon)-near) / (farHorizon - nearHorizon)
	r.weight += r.pending
	share := r.pending / r.weight
	r.whole += share * (r.past + near - hourly*nearHorizon - r.whole)
	r.hourly += share * (hourly - r.hourly)
	r.pending = 0
}

// restart follows a new path, whose stress is that of a new pipe again.
func (r *firstRelaxation) restart() {
	*r = firstRelaxation{started: r.started, first: r.first, last: r.last, estimated: r.last, past: r.past}
}

// correction is what must be added to the pace of the history: the past damage is taken out of the rate over the
// monitored hours, and what is still to come is put in.
func (r *firstRelaxation) correction() (pace life.Pace) {
	if r.last > r.first {
		pace.Monitored = hours(r.last - r.first)
		pace.Rate.Creep = r.hourly - r.past/pace.Monitored
		pace.Unseen.Creep = max(0, r.whole-r.past)
	}
	return pace
}

func (r *firstRelaxation) stored() format2.PointRelaxation {
	return format2.PointRelaxation{
		Started:     r.started,
		First:       r.first,
		Last:        r.last,
		Shed:        r.shed,
		Record:      r.record,
		CreepHours:  r.creepHours,
		LargestLoad: r.largestLoad,
		Past:        r.past,
		Estimated:   r.estimated,
		Weight:      r.weight,
		Pending:     r.pending,
		Whole:       r.whole,
		Hourly:      r.hourly,
	}
}

func restoreRelaxation(stored format2.PointRelaxation) firstRelaxation {
	return firstRelaxation{
		started:     stored.Started,
		first:       stored.First,
		last:        stored.Last,
		shed:        stored.Shed,
		record:      stored.Record,
		creepHours:  stored.CreepHours,
		largestLoad: stored.LargestLoad,
		past:        stored.Past,
		estimated:   stored.Estimated,
		weight:      stored.Weight,
		pending:     stored.Pending,
		whole:       stored.Whole,
		hourly:      stored.Hourly,
	}
}
