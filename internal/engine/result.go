package engine

import (
	"strings"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/strainrecon/wall"
)

// Result returns the point's result and its open cycles, with the residue as half cycles. Of several angles, both are
// those of the worst. Of the forecast it gives only the pace.
func (p *Point) Result() (result.Result, []result.Cycle) {
	f := p.report(p.assess(governing))
	return f.result, f.openCycles
}

// Part returns all that a preview knows, and takes its output.
func (p *Point) Part() result.Part {
	a := p.assess(governing)
	f := p.report(a)
	now := p.totalsOf(a)

	latest := p.Take().Booking
	latest.Cycles = result.AppendOpen(f.openCycles, latest.Cycles, f.result.Angle)
	latest.Faults = append(latest.Faults, p.OpenFaults()...)
	if event, ok := p.transients.event(func() life.Damage { return now.damage }); ok {
		event.Open = true
		latest.Events = append(latest.Events, event)
	}
	if p.timeline.started {
		latest.Days = append(latest.Days, p.days.openDay(now))
	}
	part := result.Part{Result: f.result, Latest: latest, Spans: p.spans.list, Matrix: f.matrix, Trace: p.trace.bins()}
	if f.drawPath != nil {
		part.Path = f.drawPath()
	}
	return part
}

// Summary is what can be known of the point at almost no cost. It leaves out the samples that are held back.
func (p *Point) Summary() result.Summary {
	health := result.Health{
		Faults:        p.coverage.faults.count,
		Gaps:          p.coverage.gaps,
		OpenFaults:    len(p.OpenFaults()),
		Started:       p.timeline.samples > 0,
		LacksCreepLaw: p.creepLaw.missedCreep(),
	}
	return result.Summary{Health: health, Settled: p.mechanisms.settled(), Last: p.timeline.last}
}

// Counted is the damage so far, open cycles included, without that of earlier service.
func (p *Point) Counted() life.Damage { return p.totals().damage }

// Booked is the fatigue damage that is final, at the spot that has most. It never falls.
func (p *Point) Booked() float64 { return p.mechanisms.settled().Fatigue }

// OpenFaults are the sensor faults that have not ended, and so are in no [result.Output] yet.
func (p *Point) OpenFaults() []result.Fault { return p.coverage.faults.open }

// Sight is what the point's wall with the least bandwidth can see, if it has one whose sample rate is known.
func (p *Point) Sight() (wall.Sight, bool) { return p.walls.sight() }

func (p *Point) assess(model int) *assessment { return p.mechanisms.assess(model, &p.timeline) }

func (p *Point) totals() totals { return p.totalsOf(p.assess(governing)) }

func (p *Point) totalsOf(a *assessment) totals {
	return totals{
		time:        p.timeline.last,
		damage:      a.counted(a.worst),
		usage:       a.usage,
		unmonitored: p.coverage.unmonitored,
	}
}

// report has every stage add its part to what the mechanisms have found by the governing model.
func (p *Point) report(a *assessment) *findings {
	f := a.findings()
	r := &f.result
	r.Component = p.Settings.Component
	r.Name = p.Settings.Name
	r.Model = p.Settings.Models[governing].Name
	r.BookedFatigueDamage = p.Booked()
	if sight, ok := p.Sight(); ok {
		r.Bandwidth = &sight.Bandwidth
	}
	for model := governing + 1; model < len(p.Settings.Models); model++ {
		p.compare(model, f)
	}

	p.timeline.report(r)
	p.setAside.report(r)
	p.days.report(r, p.totalsOf(a), plant.Envelope(&p.Settings))
	p.spans.report(r)
	p.conditions.report(r, &p.timeline)
	p.creepLaw.report(f)
	p.transients.report(r)
	p.coverage.report(r, &p.timeline)
	p.doubts.report(f)

	r.Warnings = p.warnings(f)
	r.Error = strings.Join(f.failures, "; ")
	r.Alert = p.Settings.Rules.Level(alerts.Usage, a.usage)
	if f.critical {
		r.Alert = alerts.Critical
	}
	return f
}

// compare adds the result of a model that does not govern.
func (p *Point) compare(model int, to *findings) {
	f := p.assess(model).findings()
	to.result.Comparisons = append(to.result.Comparisons, result.Comparison{
		Model:         p.Settings.Models[model].Name,
		Since:         f.since,
		FatigueDamage: f.result.FatigueDamage,
		CreepDamage:   f.result.CreepDamage,
		Usage:         f.result.Usage,
		MaxRange:      f.result.MaxRange,
		Angle:         f.result.Angle,
		CriticalPlane: f.result.CriticalPlane,
		Warnings:      f.rangeWarnings(),
	})
	for _, reason := range f.failures {
		to.fail(reason)
	}
}

// warnings lists those on the data first, then those on what is not assessed, and last those on the material's range.
func (p *Point) warnings(f *findings) warnings {
	w := warnings{}
	hasSamples := p.timeline.samples > 0
	w.addIf(!hasSamples, "no_data",
		"no usable sample has come from %s; zero damage here means unknown", strings.Join(p.Channels(), ", "))
	warnOfDoubtedDamage(&w, &f.result, plant.Envelope(&p.Settings))
	p.coverage.warnOfLostTime(&w)
	warnOfRuledOut(&w, p.screen.Failures())
	p.setAside.warn(&w)
	p.alignment.warn(&w)
	p.coverage.warnOfSensors(&w, &p.timeline)
	p.gauges.warn(&w)
	p.sampling.warn(&w, &p.alignment)
	w.addIf(hasSamples && !p.walls.known(), "wall_unseen",
		"the temperature record is too short or too broken to show the wall's thermal stress, which is not counted")

	w = append(w, BlindSpots(&p.Settings)...)
	if sight, ok := p.Sight(); ok {
		w = append(w, SightWarnings(&p.Settings, sight)...)
	}
	w = append(w, f.omissions...)

	w = append(w, f.rangeWarnings()...)
	w.addIf(p.walls.tooHot, "beyond_properties",
		"the wall was hotter than the material's tables of expansion and diffusivity; their last rows were used")
	w.addIf(p.strain.biaxial, "biaxial",
		"both principal strains had one sign, where the principal basis can invent or hide cycles; use basis: mises")
	return w
}
