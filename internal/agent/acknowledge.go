package agent

import (
	"context"
	"errors"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
)

// acknowledgeTimeout is how long an acknowledgement waits for a busy loop to take it.
const acknowledgeTimeout = 20 * time.Second

// Why an alert cannot be acknowledged.
var (
	ErrNotFiring = errors.New("that alert is not firing, or is acknowledged already")
	ErrElsewhere = errors.New("another agent of the fleet owns that point; acknowledge it there")
)

// acknowledgement is a request to the loop that judges a point's alerts.
type acknowledgement struct {
	alerts.Acknowledgement
	point string
	rule  alerts.Kind
	done  chan error
}

// Acknowledge marks a point's firing alerts of one rule as taken in hand. It returns once that is stored.
func (a *Agent) Acknowledge(ctx context.Context, component, point string, rule alerts.Kind, by, note string) error {
	s, stalled := a.current()
	if stalled != nil {
		return stalled
	}
	settings := s.results.settings[plant.Key(component, point)]
	if settings == nil {
		return ErrNoSuchPoint
	}
	l := s.loops.get(result.Origins(s.results.parts(settings))[0])
	if l == nil {
		return ErrElsewhere
	}
	request := acknowledgement{
		Acknowledgement: alerts.Acknowledgement{Time: time.Now().UTC(), By: by, Note: note},
		point:           plant.Key(settings.Component, settings.Name),
		rule:            rule,
		done:            make(chan error, 1),
	}
	ctx, cancel := context.WithTimeout(ctx, acknowledgeTimeout)
	defer cancel()
	select {
	case l.acknowledgements <- request:
		return <-request.done
	case <-ctx.Done():
		return ctx.Err()
	}
}

// acknowledge reports whether there was something to acknowledge. The next tick stores it.
func (o *origin) acknowledge(request acknowledgement) bool {
	p := o.byKey[request.point]
	if p == nil {
		return false
	}
	watch, changes := p.view.result.Alerts.Acknowledge(request.rule, request.Acknowledgement)
	if len(changes) == 0 {
		return false
	}
	p.view.result.Alerts = watch
	p.view.current = false
	o.announce(p, changes)
	return true
}
