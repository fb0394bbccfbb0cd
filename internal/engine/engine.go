// Package engine takes each point from samples to damage. It is the one engine behind run and assess. It does no I/O
// and reads no clock, so its results depend on the samples and their times alone.
//
// An [Engine] routes samples to the points that read them. A [Point] aligns them into steps, and passes each step
// through a row of stages: see takeStep in point.go. Each stage has a file with its state, its copy and its stored
// form. The kinds of damage are a list of mechanisms: see mechanism.go.
//
// Times are Unix nanoseconds, temperatures are in °C, and stresses and pressures in MPa.
package engine

import (
	"fmt"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
)

// Engine routes samples to the points that use them. It is not safe for concurrent use, and no goroutine of its own
// outlives a call.
type Engine struct {
	Points []*Point

	channels map[string]*plant.Channel
	router   router
	batch    batch
	single   [1]ingest.Sample // the batch of Add, which is kept here to spare an allocation
}

// New returns an engine with no history. Its points summarise strain and temperature once per trendInterval of event
// time, or never if that is zero.
func New(config *plant.Plant, trendInterval time.Duration) (*Engine, error) {
	e := &Engine{channels: config.Channels}
	for place, settings := range config.Points {
		point, err := newPoint(settings, config, trendInterval)
		if err != nil {
			return nil, namePoint(&settings, err)
		}
		e.Points = append(e.Points, point)
		for track, channel := range point.Channels() {
			e.router.add(channel, user{point: place, track: track})
		}
	}
	e.batch = newBatch(e.Points)
	return e, nil
}

func namePoint(settings *plant.Point, err error) error {
	return fmt.Errorf("%s/%s: %w", settings.Component, settings.Name, err)
}

// Uses reports whether any point reads a channel.
func (e *Engine) Uses(channel string) bool { return e.router.routes[channel] != nil }

// Users lists the points that read a channel.
func (e *Engine) Users(channel string) (points []*Point) {
	if route := e.router.routes[channel]; route != nil {
		for _, u := range route.users {
			points = append(points, e.Points[u.point])
		}
	}
	return points
}

// Add is [Engine.AddAll] for one sample.
func (e *Engine) Add(sample ingest.Sample) []ingest.Rejection {
	e.single[0] = sample
	return rejectionsOf(e.AddAll(e.single[:]))
}

// AddAll gives samples to every point that uses them, and returns what was set aside, in the order of the samples.
// What several points set aside is returned once. The results do not depend on how a record is split into batches.
// It spreads the points over the cores, and keeps no sample.
func (e *Engine) AddAll(samples []ingest.Sample) []Refusal { return e.AddAllTo(samples, nil) }

// AddAllTo is AddAll for the points that include accepts for a sample, given by its index; nil accepts all.
// Include is called in order, on the caller's goroutine, before any point takes a sample.
func (e *Engine) AddAllTo(samples []ingest.Sample, include func(sample int, p *Point) bool) []Refusal {
	var refusals []Refusal
	for i := range samples {
		sample := &samples[i]
		users := e.router.usersOf(sample.Channel)
		if users == nil && e.channels[sample.Channel] == nil {
			unknown := ingest.Rejection{Reason: ingest.UnknownChannel, Channel: sample.Channel, Time: sample.Time}
			refusals = append(refusals, Refusal{Sample: i, Rejection: unknown})
		}
		for _, u := range users {
			if include == nil || include(i, e.Points[u.point]) {
				e.batch.add(i, u)
			}
		}
	}
	return distinct(append(refusals, e.batch.deliver(samples)...))
}

// Finish counts every waiting sample, at the end of the data, and returns what that sets aside.
func (e *Engine) Finish() []ingest.Rejection {
	var refusals []Refusal
	for _, p := range e.Points {
		refusals = appendRefusals(refusals, 0, p.finish(math.MaxInt64))
	}
	return rejectionsOf(distinct(refusals))
}

// Repeat makes a new engine take its record for one block of a load that repeats without end. Its points then give
// the damage of one block, have no days or events, and cannot be saved.
func (e *Engine) Repeat() {
	for _, p := range e.Points {
		p.timeline.repeating = true
	}
}
