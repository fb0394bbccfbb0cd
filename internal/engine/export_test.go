package engine

import (
	"fmt"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/result"
)

// AddTo is Add for the points whose places include accepts.
func (e *Engine) AddTo(sample ingest.Sample, include func(place int) bool) (rejections []ingest.Rejection) {
	r := e.route(sample.Channel)
	if r == nil {
		return e.unrouted(&sample)
	}
	for _, u := range r.users {
		if include(u.place) {
			rejections = merge(rejections, u.point.add(u.track, &sample))
		}
	}
	return rejections
}

// CloseLanes makes every step take the general way.
func (e *Engine) CloseLanes() {
	for _, p := range e.Points {
		p.laneless = true
	}
}

// Trace is the point's latest readings.
func (p *Point) Trace() []result.Bin { return p.history.Trace.all() }

// Innards is state that no result shows yet.
func (p *Point) Innards() string {
	h := &p.history
	return fmt.Sprint(p.course, h.Temperature, h.Pressure, h.Creep, h.Coverage, h.Trend, h.Motion, h.Chronicle)
}
