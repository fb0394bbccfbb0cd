package agent

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/result"
)

const (
	// idleAfter is the pause after which a point's held-back samples are shown.
	idleAfter = 2 * time.Second
	// silentAfter is the shortest pause that is reported as silence, unless its alert comes sooner.
	silentAfter = time.Minute
	// assessmentsAtOnce bounds the open cycles in memory, which weigh about a megabyte for each point.
	assessmentsAtOnce = 8
)

// view is a point's published result. The wall clock decides only how far ahead
// the view looks; the point's own state never hears of it.
type view struct {
	result         result.Result
	unstored       bool // the result has changed since it was stored
	alertsUnstored bool // and so has an alert
	warnedOfSplit  bool
	peaks          result.Peaks // since the alerts were last judged

	heard           time.Time // when the point last accepted a sample, or was restored
	heardSinceStart bool
	accepted        uint64 // the point's count of samples at that time
	silent          bool
	silenceLevel    alerts.Level

	horizon      *int64    // held-back samples up to this time are included
	unshownSince time.Time // when the oldest sample beyond the horizon came
	horizonMoved bool      // since the result
	revision     uint64    // the point's, at the result
	current      bool      // false if the result must be found again at once
}

func (v *view) silentMinutes(now time.Time) float64 {
	if !v.silent {
		return 0
	}
	return now.Sub(v.heard).Minutes()
}

// refreshScope says which views are brought up to date.
type refreshScope bool

const (
	asDue refreshScope = false
	// everything also shows all samples that are held back, as at a start or a stop.
	everything refreshScope = true
)

// refresh collects the points' output, brings views up to date, and judges their alerts.
func (o *origin) refresh(scope refreshScope, now time.Time) {
	o.collect(withTrends)
	var outdated []*trackedPoint
	for _, p := range o.points {
		o.moveHorizon(p, scope, now)
		o.watchSilence(p, now)
		v := &p.view
		behind := v.horizonMoved || v.revision != p.Revision
		if !v.current || behind && (scope == everything || p.resultIsDue(now)) {
			outdated = append(outdated, p)
		}
	}
	for some := range slices.Chunk(outdated, assessmentsAtOnce) {
		assessments := make([]assessment, len(some))
		eachInParallel(len(some), func(i int) { assessments[i] = some[i].assess() })
		for i, p := range some {
			o.update(p, &assessments[i], now)
		}
	}
}

// moveHorizon shows the held-back samples of a point that is idle.
func (o *origin) moveHorizon(p *trackedPoint, scope refreshScope, now time.Time) {
	v := &p.view
	if v.accepted != p.Accepted {
		v.accepted = p.Accepted
		v.heard = now
		v.heardSinceStart = true
		v.unshownSince = cmp.Or(v.unshownSince, now)
	}
	newest, held := p.Newest()
	idle := scope == everything || now.Sub(v.heard) >= idleAfter
	if !held || !idle || v.horizon != nil && *v.horizon == newest {
		return
	}
	// The samples may wait for the point's turn, but not for longer than they would have been held back.
	if now.Sub(v.unshownSince)+p.schedule.period >= o.config.Tolerance.Lateness {
		v.current = false
	}
	v.horizon = &newest
	v.horizonMoved = true
	v.unshownSince = time.Time{}
}

// watchSilence outdates the view when a silence begins, deepens or ends, and while its alert is pending.
func (o *origin) watchSilence(p *trackedPoint, now time.Time) {
	v, rules := &p.view, p.Settings.Rules
	pause := now.Sub(v.heard)
	long := pause >= silentAfter || rules.Level(alerts.Silence, pause.Minutes()) != ""
	silent := long && !o.mayBeFedElsewhere(p) && (v.silent || p.preview().Overdue(pause))
	if silent && !v.silent {
		o.log.Warn("a point has gone silent", "component", p.Settings.Component, "point", p.Settings.Name)
	}
	changed := silent != v.silent
	v.silent = silent

	level := rules.Level(alerts.Silence, v.silentMinutes(now))
	pending := silent && slices.ContainsFunc(v.result.Alerts, func(a alerts.Standing) bool {
		return a.Rule == alerts.Silence && a.State == alerts.Pending
	})
	if changed || level != v.silenceLevel || pending {
		v.current = false
	}
	v.silenceLevel = level
}

// mayBeFedElsewhere reports whether a point has had nothing from this origin, in an agent that has others.
func (o *origin) mayBeFedElsewhere(p *trackedPoint) bool {
	return o.config.Kafka != nil && p.view.result.Samples == 0 && p.Accepted == 0
}

func (p *trackedPoint) preview() *engine.Point {
	if p.view.horizon == nil {
		return p.Preview(engine.NoLookAhead)
	}
	return p.Preview(*p.view.horizon)
}

// assessment is the costly part of an update, which touches its own point alone.
type assessment struct {
	result result.Result
	open   []result.Cycle
	output result.Output // of the preview
}

func (p *trackedPoint) assess() assessment {
	preview := p.preview()
	r, open := outlook.Assess(preview)
	if c := r.Recent.Cycle; c != nil && c.Temperature != nil {
		c.Temperature = new(*c.Temperature) // or the result would keep all the open cycles in memory
	}
	return assessment{r, open, preview.Take()}
}

// update publishes a point's new result. Alerts are judged on the whole point, with its parts in other origins.
func (o *origin) update(p *trackedPoint, found *assessment, now time.Time) {
	v := &p.view
	part := o.withAgentsNotes(p, found.result)
	whole := o.results.joinedWith(o.name, part)
	if result.HasWarning(whole.Warnings, "split") && !v.warnedOfSplit {
		v.warnedOfSplit = true
		o.log.Warn("a point's samples come by more than one way; their damage is added",
			"component", part.Component, "point", part.Name, "origin", o.name)
	}

	peaks := v.peaks.With(found.output.Peaks)
	if o.speaksForWhole(p, &part, &whole) {
		readings := p.alertReadings(&whole, peaks, now)
		watch, changes := part.Alerts.Evaluate(p.Settings.Rules, part.Component, part.Name, readings)
		part.Alerts, part.Alert = watch, watch.Level()
		whole.Alerts, whole.Alert = watch, watch.Level()
		o.announce(p, changes)
		if p.series != nil {
			p.series.Output(result.Output{Trends: found.output.Trends})
			p.series.Result(whole, result.AppendOpen(found.open, found.output.Cycles, part.Angle))
		}
	}

	v.result = part
	v.revision = p.Revision
	v.peaks = result.Peaks{}
	v.current = true
	v.horizonMoved = false
	v.unstored = true
	p.noteResult(&whole, peaks, now)
	o.results.post(o.name, max(o.position, p.inputFrom), part)
}

// withAgentsNotes adds what the engine cannot know to the result of a preview.
func (o *origin) withAgentsNotes(p *trackedPoint, r result.Result) result.Result {
	r.BookedFatigueDamage = p.Booked() // what only the preview has booked may yet change
	r.Agent = o.owner
	r.Alerts = p.view.result.Alerts
	r.Warnings = append(r.Warnings, o.losses...)
	if p.view.silent {
		since := p.view.heard.UTC().Format(time.RFC3339)
		message := fmt.Sprintf("no usable sample has arrived since %s; damage since then is unknown", since)
		r.Warnings = append(r.Warnings, result.Warning{Code: "silent", Message: message})
	}
	return r
}

// speaksForWhole reports whether this origin judges a point's alerts and writes its lines.
// Of several origins, the one with the latest step does.
func (o *origin) speaksForWhole(p *trackedPoint, part, whole *result.Result) bool {
	if part.LastTime == nil {
		return !o.mayBeFedElsewhere(p)
	}
	return !whole.LastTime.After(*part.LastTime)
}
