// Package engine joins the stages for each point: align, reconstruct, count and
// sum damage. It is the one engine behind run and assess. It does no I/O and reads
// no clock, so its results depend on the samples and their times alone.
package engine

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
)

// Engine routes samples to the points that use them. It is not safe for concurrent use, and no goroutine of its own outlives a call.
type Engine struct {
	Points   []*Point
	channels map[string]*plant.Channel
	routes   map[string]*route
	latest   *route // of the latest sample that had one
	batch    batch
}

type route struct {
	key   string
	users []user
	next  *route // the one that followed it last time; never nil
}

type user struct {
	point *Point
	place int // in Points
	track int
}

// New returns an engine with no history. Its points summarise strain and
// temperature once per trendInterval of event time, or never if that is zero.
func New(config *plant.Plant, trendInterval time.Duration) (*Engine, error) {
	e := &Engine{channels: config.Channels, routes: map[string]*route{}}
	for _, settings := range config.Points {
		point, err := newPoint(settings, config, trendInterval)
		if err != nil {
			return nil, fmt.Errorf("%s/%s: %w", settings.Component, settings.Name, err)
		}
		e.Points = append(e.Points, point)
		for track, key := range point.Channels() {
			if e.routes[key] == nil {
				e.latest = &route{key: key}
				e.latest.next, e.routes[key] = e.latest, e.latest
			}
			e.routes[key].users = append(e.routes[key].users, user{point, len(e.Points) - 1, track})
		}
	}
	return e, nil
}

// Uses reports whether any point reads a channel.
func (e *Engine) Uses(channel string) bool {
	return e.routes[channel] != nil
}

// Users lists the points that read a channel.
func (e *Engine) Users(channel string) (points []*Point) {
	if r := e.routes[channel]; r != nil {
		for _, u := range r.users {
			points = append(points, u.point)
		}
	}
	return points
}

// Add feeds a sample to every point that uses it, and returns what was set aside.
// A sample that several points set aside is returned once.
func (e *Engine) Add(sample ingest.Sample) (rejections []ingest.Rejection) {
	r := e.route(sample.Channel)
	if r == nil {
		return e.unrouted(&sample)
	}
	for i := range r.users {
		if refused := r.users[i].point.add(r.users[i].track, &sample); refused != nil {
			rejections = merge(rejections, refused)
		}
	}
	return rejections
}

// route is nil for a channel that no point reads. Channels tend to come in the same order again, which spares the map.
func (e *Engine) route(channel string) *route {
	if e.latest == nil {
		return nil
	}
	r := e.latest.next
	if r.key != channel {
		if r = e.routes[channel]; r == nil {
			return nil
		}
		e.latest.next = r
	}
	e.latest = r
	return r
}

// unrouted rejects a sample that no point reads, unless its channel is configured.
func (e *Engine) unrouted(sample *ingest.Sample) []ingest.Rejection {
	if e.channels[sample.Channel] != nil {
		return nil
	}
	return []ingest.Rejection{{Reason: ingest.UnknownChannel, Channel: sample.Channel, Time: sample.Time}}
}

// add gives the point a sample of one of its tracks, and returns what it sets aside.
func (p *Point) add(track int, sample *ingest.Sample) (refused []ingest.Rejection) {
	channel := p.trackChannels[track]
	value := channel.Convert(sample.Value)
	fault := sample.Mark.Fault()
	if fault == "" {
		fault = channel.Fault(value)
	}
	if sample.Mark == ingest.Missed { // news, not a sample; its source has reported the loss
		refused = p.aligner.AddFault(track, sample.Time, fault)
	} else if fault != "" {
		refused = append(p.aligner.AddFault(track, sample.Time, fault), unusable(channel, sample))
	} else if refused = p.aligner.Add(track, sample.Time, value); refused == nil {
		p.Accepted++
		switch sample.Mark {
		case ingest.Untimed:
			p.history.Untimed++
		case ingest.Retimed:
			p.history.Retimed++
		}
	}
	return p.advance(refused)
}

// Finish counts every waiting sample, at the end of the data.
func (e *Engine) Finish() (rejections []ingest.Rejection) {
	for _, p := range e.Points {
		rejections = merge(rejections, p.finish(math.MaxInt64))
	}
	return rejections
}

func unusable(channel *plant.Channel, sample *ingest.Sample) ingest.Rejection {
	rejection := ingest.Rejection{Reason: cmp.Or(sample.Mark.Fault(), ingest.NotANumber), Channel: sample.Channel, Time: sample.Time}
	if sample.Mark.Fault() == "" && !math.IsNaN(sample.Value) && !math.IsInf(sample.Value, 0) {
		rejection.Reason = ingest.Impossible
		rejection.Detail = fmt.Sprintf("%g %s is outside the channel's min and max", sample.Value, channel.Unit)
	}
	return rejection
}

func merge(all, more []ingest.Rejection) []ingest.Rejection {
	for _, r := range more {
		if !slices.ContainsFunc(all, func(o ingest.Rejection) bool { return o.Channel == r.Channel && o.Time == r.Time }) {
			all = append(all, r)
		}
	}
	return all
}
