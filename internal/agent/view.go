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
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

const (
	// idleAfter is the pause after which a point's held-back samples are shown.
	idleAfter = 2 * time.Second
	// silentAfter is the shortest pause that is reported as silence, unless its alert comes sooner.
	silentAfter = time.Minute
	// findingsAtOnce bounds the open cycles in memory, which weigh about a megabyte for each point.
	findingsAtOnce = 8
)

// view is a point's published standing. The wall clock decides only how far ahead
// the view looks; the point's own state never hears of it.
type view struct {
	result result.Result
	unsent bool // the result has changed since it was stored
	urgent bool // and so has an alert
	split  bool
	peaks  result.Peaks // since the alerts were last judged

	heard    time.Time // when the point last accepted a sample, or the agent started
	revived  bool      // it has accepted one since that start
	silent   bool
	muteness alerts.Level // that the silence has reached
	accepted uint64
	horizon  *int64    // held-back samples up to this time are included
	unshown  time.Time // when the oldest sample beyond the horizon came
	revision uint64
	advanced bool // the horizon has, since the result
	current  bool
}

// silence is in minutes.
func (v *view) silence(now time.Time) float64 {
	if !v.silent {
		return 0
	}
	return now.Sub(v.heard).Minutes()
}

// refresh collects, brings up to date the views that deserve it, and adds the changes of alerts to a commit.
// A final one updates every view, and shows all that is held back, as at a start or a stop.
func (s *station) refresh(commit *ledger.Commit, final bool, now time.Time) {
	var outdated []*watched
	for _, w := range s.points {
		w.collect(true)
		s.lookAhead(w, final, now)
		s.listen(w, now)
		if v := &w.view; !v.current || (v.advanced || v.revision != w.Revision) && (final || w.deservesResult(now)) {
			outdated = append(outdated, w)
		}
	}
	for some := range slices.Chunk(outdated, findingsAtOnce) {
		findings := make([]finding, len(some))
		_ = inParallel(len(some), func(i int) error { findings[i] = some[i].examine(); return nil })
		for i, w := range some {
			commit.Alerts = append(commit.Alerts, s.update(w, &findings[i], now)...)
		}
	}
}

// lookAhead moves the horizon of a point that is idle.
func (s *station) lookAhead(w *watched, final bool, now time.Time) {
	v := &w.view
	if v.accepted != w.Accepted {
		v.accepted, v.heard, v.revived, v.unshown = w.Accepted, now, true, cmp.Or(v.unshown, now)
	}
	if newest, held := w.Newest(); held && (final || now.Sub(v.heard) >= idleAfter) && (v.horizon == nil || *v.horizon != newest) {
		// The samples may wait for the point's turn, but not for longer than they would have been held back.
		canWait := now.Sub(v.unshown)+w.ration.period < s.config.Tolerance.Lateness
		v.horizon, v.advanced, v.current, v.unshown = new(newest), true, v.current && canWait, time.Time{}
	}
}

// listen outdates the view when a silence begins, deepens or ends.
func (s *station) listen(w *watched, now time.Time) {
	v, pause, rules := &w.view, now.Sub(w.view.heard), w.Settings.Rules
	long := pause >= silentAfter || rules.Level(alerts.Silence, pause.Minutes()) != ""
	silent := long && !s.bystander(w) && (v.silent || w.preview().Overdue(pause))
	if silent && !v.silent {
		s.log.Warn("a point has gone silent", "component", w.Settings.Component, "point", w.Settings.Name)
	}
	v.current, v.silent = v.current && silent == v.silent, silent
	level := rules.Level(alerts.Silence, v.silence(now))
	pending := silent && slices.ContainsFunc(v.result.Alerts, func(a alerts.Standing) bool { return a.Rule == alerts.Silence && a.State == alerts.Pending })
	v.current, v.muteness = v.current && level == v.muteness && !pending, level
}

// bystander reports whether a point has had nothing from this origin, and may be fed from another.
func (s *station) bystander(w *watched) bool {
	return s.config.Kafka != nil && w.view.result.Samples == 0 && w.Accepted == 0
}

func (w *watched) preview() *engine.Point {
	if w.view.horizon == nil {
		return w.Preview(engine.NoLookAhead)
	}
	return w.Preview(*w.view.horizon)
}

// finding is the costly part of an update, which touches its own point alone.
type finding struct {
	result result.Result
	open   []result.Cycle
	output result.Output // of the preview
}

func (w *watched) examine() finding {
	preview := w.preview()
	result, open := outlook.Assess(preview)
	if c := result.Lately.Cycle; c != nil && c.Temperature != nil {
		c.Temperature = new(*c.Temperature) // or the result would keep all the open cycles in memory
	}
	return finding{result, open, preview.Take()}
}

func (s *station) update(w *watched, found *finding, now time.Time) (changes []alerts.Alert) {
	v, res, output := &w.view, found.result, &found.output
	peaks := v.peaks.With(output.Peaks)
	res.BookedFatigueDamage, res.Agent, res.Warnings = w.Booked(), s.agent, append(res.Warnings, s.notes...)
	if v.silent {
		res.Warnings = append(res.Warnings, result.Warning{
			Code: "silent", Message: fmt.Sprintf("no usable sample has arrived since %s; damage since then is unknown", v.heard.UTC().Format(time.RFC3339)),
		})
	}
	whole := s.board.join(s.origin, res)
	if result.HasWarning(whole.Warnings, "split") && !v.split {
		v.split = true
		s.log.Warn("a point's samples come by more than one way; their damage is added", "component", res.Component, "point", res.Name, "origin", s.origin)
	}
	// Of a point with several origins, the latest speaks for all.
	if res.Alerts = v.result.Alerts; res.LastTime == nil && !s.bystander(w) || res.LastTime != nil && !whole.LastTime.After(*res.LastTime) {
		res.Alerts, changes = res.Alerts.Evaluate(w.Settings.Rules, res.Component, res.Name, w.readings(&whole, peaks, now))
		res.Alert, whole.Alert, whole.Alerts = res.Alerts.Level(), res.Alerts.Level(), res.Alerts
		if w.announce(changes); w.series != nil {
			w.series.Output(result.Output{Trends: output.Trends})
			w.series.Standing(whole, result.AppendOpen(found.open, output.Cycles, res.Angle))
		}
	}
	v.result, v.revision, v.peaks = res, w.Revision, result.Peaks{}
	w.noteResult(&whole, peaks, now)
	v.current, v.advanced, v.unsent, v.urgent = true, false, true, v.urgent || len(changes) > 0
	s.board.post(s.origin, s.position, res)
	return changes
}
