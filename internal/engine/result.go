package engine

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// standing is a model's booked and open damage.
type standing struct {
	spots []tally
	worst int // by usage
	usage float64
	open  []damage.Block // at the worst spot
	plane *damage.Plane
	err   error
}

// damageOf adds to a tally what all spots and models share.
func (p *Point) damageOf(t *tally) (fatigue, creep float64) {
	h := &p.history
	return t.Damage.value() + h.Prior.Fatigue, h.Creep.value() + t.localCreep() + h.Prior.Creep
}

func (p *Point) standing(model int) standing {
	s := standing{spots: slices.Clone(p.history.Books[model].Spots)}
	envelope := p.Settings.Models[model].Envelope(&p.Settings.Material.Material)
	for i := range s.spots {
		var open []damage.Block
		var plane *damage.Plane
		if t := &s.spots[i]; i < len(p.spots) {
			var creep damage.Creep
			var err error
			open, creep, plane, err = p.open(model, i)
			s.err = cmp.Or(s.err, err)
			t.addBlocks(open)
			t.addCreep(creep)
		}
		// The spots share the reference creep, which must not drown what tells them apart.
		t, w := &s.spots[i], &s.spots[s.worst]
		usage := envelope.Usage(p.damageOf(t))
		if i == 0 || usage > s.usage || usage == s.usage && t.Damage.value() > w.Damage.value() {
			s.worst, s.usage, s.open, s.plane = i, usage, open, plane
		}
	}
	return s
}

// Result returns the point's standing and its open cycles, the residue as half
// cycles. Of several angles, both are those of the worst. Of the forecast it gives only the pace.
func (p *Point) Result() (result.Result, []result.Cycle) {
	s := p.standing(0)
	return p.resultOf(&s)
}

func (p *Point) resultOf(s *standing) (result.Result, []result.Cycle) {
	h, total := &p.history, &s.spots[s.worst]
	r := result.Result{
		Component: p.Settings.Component, Name: p.Settings.Name, Samples: h.Samples, Model: p.Settings.Models[0].Name,
		Spans: append([]result.Span{}, h.Spans...), Usage: s.usage, BookedFatigueDamage: p.Booked(),
		CreepParts: result.CreepParts{Reference: h.Creep.value(), Tension: total.Tension.value(), Compression: total.Compression.value()},
		Holds:      result.Holds{Count: total.Holds, TensionHours: total.TensionHours, CompressionHours: total.CompressionHours},
		FNP:        total.WorstFNP, MaxRange: total.MaxRange, Spectrum: total.Spectrum, CriticalPlane: s.plane,
		UnmonitoredHours: time.Duration(h.Coverage.Unmonitored).Hours(), Gaps: h.Coverage.Gaps,
		Degraded: h.Coverage.Degraded > 0, DegradedHours: time.Duration(h.Coverage.Degraded).Hours(),
		FaultCount: h.Faults.Count, Faults: h.Faults.Latest(), Angle: angle(p.positions, s.worst),
		SetAside: map[ingest.Reason]int64{}, Alert: p.Settings.Rules.Level(alerts.Usage, s.usage), Duty: h.Duty, Warnings: p.warnings(total),
	}
	r.FatigueDamage, r.CreepDamage = p.damageOf(total)
	if h.Prior.Reason != "" {
		r.Prior = new(h.Prior)
	}
	for i := range r.Spans {
		r.Spans[i].Settings = ""
	}
	maps.Copy(r.SetAside, h.SetAside)
	for i := 0; r.Angle != nil && i < len(s.spots); i++ {
		fatigue, creep := p.damageOf(&s.spots[i])
		r.Angles = append(r.Angles, result.AngleResult{Angle: p.positions[i], FatigueDamage: fatigue, CreepDamage: creep, MaxRange: s.spots[i].MaxRange})
	}
	if sight, ok := p.Sight(); ok {
		r.Bandwidth = &sight.Bandwidth
	}
	for _, class := range total.Spectrum {
		r.CycleCount += class.Count
	}
	if h.Samples > 0 {
		r.FirstTime, r.LastTime = new(timestamp.Time(h.First)), new(timestamp.Time(h.Last))
		r.Coverage = 1 - float64(h.Coverage.Unmonitored)/float64(max(1, h.Last-h.First))
	}
	if err := cmp.Or(s.err, p.compare(&r)); err != nil {
		r.Error = err.Error()
	}
	if h.Lawless != nil && p.Settings.LacksCreepLaw(*h.Lawless) {
		r.CreepDamage, r.Alert = math.NaN(), alerts.Critical
		r.Error = fmt.Sprintf("creep is unknown: the point reached %.0f °C, above the creep threshold of %g °C, and the material %s has no creep law; give it one",
			*h.Lawless, *p.Settings.Material.CreepThreshold, p.Settings.Material.Name)
	}
	open, today := listCycles(s.open, r.Angle, true), p.openDay(s)
	r.Lately, r.Life.Pace = p.lately(today, open), p.pace(today)
	return r, open
}

func (p *Point) compare(r *result.Result) (err error) {
	for model := 1; model < len(p.accounts); model++ {
		s, b := p.standing(model), &p.history.Books[model]
		t := &s.spots[s.worst]
		c := result.Comparison{
			Model: b.Name, Usage: s.usage,
			MaxRange: t.MaxRange, Angle: angle(p.positions, s.worst), CriticalPlane: s.plane, Warnings: p.rangeWarnings(t),
		}
		if c.FatigueDamage, c.CreepDamage = p.damageOf(t); b.Open {
			c.Since = new(timestamp.Time(b.Since))
		}
		r.Comparisons, err = append(r.Comparisons, c), cmp.Or(err, s.err)
	}
	return err
}

// Part returns all that a preview knows, and takes its output.
func (p *Point) Part() result.Part {
	s := p.standing(0)
	r, open := p.resultOf(&s)
	latest := p.Take().Booking
	latest.Cycles = result.AppendOpen(open, latest.Cycles, r.Angle)
	latest.Faults = append(latest.Faults, p.history.Faults.Open...)
	if e, ok := p.event(&s); ok {
		e.Open = true
		latest.Events = append(latest.Events, e)
	}
	if p.history.Started {
		latest.Days = append(latest.Days, p.openDay(&s))
	}
	part := result.Part{Result: r, Latest: latest, Spans: p.history.Spans, Matrix: s.spots[s.worst].Matrix}
	part.Trace = p.history.Trace.all()
	if len(p.spots) > 0 {
		part.Path = p.accounts[0][s.worst].Drawing()
	}
	return part
}
