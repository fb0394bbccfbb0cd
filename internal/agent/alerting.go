package agent

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// notableFatigue is the damage below which f_NP is that of noise, and raises no alert.
const notableFatigue = 1e-4

// Why an alert cannot be acknowledged.
var (
	ErrNotFiring = errors.New("that alert is not firing, or is acknowledged already")
	ErrElsewhere = errors.New("another agent of the fleet owns that point; acknowledge it there")
)

// readings returns what each rule sees of a point. Silence is timed by the wall clock, and the rest by the data.
func (w *watched) readings(r *result.Result, peaks result.Peaks, now time.Time) func(alerts.Kind) alerts.Reading {
	var failing []string
	blind := w.view.silent || r.Error != ""
	for _, f := range r.Faults {
		if f.Open {
			failing, blind = append(failing, fmt.Sprintf("%s: %s", f.Channel, f.Reason)), blind || f.Action == result.Unmonitored || f.Action == result.Kept
		}
	}
	return func(kind alerts.Kind) alerts.Reading {
		reading := alerts.Reading{Time: *cmp.Or(r.LastTime, &now), Blind: blind}
		switch kind {
		case alerts.Silence:
			return alerts.Reading{Value: w.view.silence(now), Time: now, Blind: !w.view.revived}
		case alerts.Sensor:
			reading.Value, reading.Detail, reading.Blind = float64(len(failing)), strings.Join(failing, ", "), w.view.silent
		case alerts.Assessment:
			reading.Value, reading.Detail, reading.Blind = float64(min(1, len(r.Error))), r.Error, false
		default:
			reading.Value, reading.Detail = measure(kind, r, peaks, w.Settings.Horizon)
		}
		return reading
	}
}

func measure(kind alerts.Kind, r *result.Result, peaks result.Peaks, horizon float64) (value float64, detail string) {
	switch kind {
	case alerts.Usage:
		return r.Usage, ""
	case alerts.DamageRate:
		return r.Lately.UsageRate, ""
	case alerts.RemainingLife:
		if years, known := r.YearsLeft(); known {
			return min(years, horizon*3600/units.Year), ""
		}
	case alerts.LargeCycle:
		if c := r.Lately.Cycle; c != nil {
			return c.Damage, fmt.Sprintf("a range of %.0f microstrain, ending %s", c.Range*1e6, c.End.Format("2006-01-02 15:04 UTC"))
		}
		return 0, ""
	case alerts.FNP:
		if r.FatigueDamage >= notableFatigue {
			return r.FNP, ""
		}
		return 0, ""
	case alerts.RampRate:
		return peaks.Ramp, ""
	case alerts.Temperature:
		if peaks.Known {
			return peaks.Temperature, ""
		} else if r.Lately.Temperature != nil {
			return *r.Lately.Temperature, ""
		}
	}
	return math.NaN(), ""
}

// acknowledgement is a request for a station's goroutine.
type acknowledgement struct {
	alerts.Acknowledgement
	key  string
	rule alerts.Kind
	done chan error
}

// Acknowledge marks a point's firing alerts of one rule as taken in hand. It returns once that is stored.
func (a *Agent) Acknowledge(ctx context.Context, component, point string, rule alerts.Kind, by, note string) error {
	s, stalled := a.current()
	settings := s.board.settings[plant.Key(component, point)]
	if stalled != nil || settings == nil {
		return cmp.Or(stalled, ErrNoSuchPoint)
	}
	desk := s.acknowledgements
	if origin := result.Origins(s.board.parts(settings))[0]; origin != ledgerOrigin {
		if desk = s.member.desk(origin); desk == nil {
			return ErrElsewhere
		}
	}
	request := acknowledgement{alerts.Acknowledgement{Time: time.Now().UTC(), By: by, Note: note}, plant.Keys(settings)[0], rule, make(chan error, 1)}
	ctx, cancel := context.WithTimeout(ctx, 20*time.Second)
	defer cancel()
	select {
	case desk <- request:
		return <-request.done
	case <-ctx.Done():
		return ctx.Err()
	}
}

// acknowledge reports whether the station had something to acknowledge.
func (s *station) acknowledge(commit *ledger.Commit, request acknowledgement) bool {
	for _, w := range s.points {
		if w.key != request.key {
			continue
		}
		var changes []alerts.Alert
		if w.view.result.Alerts, changes = w.view.result.Alerts.Acknowledge(request.rule, request.Acknowledgement); len(changes) > 0 {
			w.view.current, w.view.urgent, commit.Alerts = false, true, append(commit.Alerts, changes...)
			w.announce(changes)
			return true
		}
	}
	return false
}

func (w *watched) announce(changes []alerts.Alert) {
	for i := 0; w.series != nil && i < len(changes); i++ {
		w.series.Alert(changes[i])
	}
}

// firing lists the alerts that this agent answers for.
func (s *session) firing() (firing []alerts.Alert) {
	results, _ := s.board.results()
	for _, r := range results {
		for _, standing := range r.Alerts {
			if standing.State == alerts.Firing && (r.Agent == "" || r.Agent == s.ledger.AgentID) {
				firing = append(firing, standing.Alert)
			}
		}
	}
	return firing
}
