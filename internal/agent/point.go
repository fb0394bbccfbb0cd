package agent

import (
	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/sink/influx"
)

// trackedPoint is a point of the engine, with what the agent knows about it.
type trackedPoint struct {
	*engine.Point
	key      string
	view     view
	schedule refreshSchedule
	series   *influx.Series // nil without InfluxDB

	// The first journal entry, and the first message of the input, that its restored state did not include.
	journalFrom, inputFrom int64

	pending       result.Booking // booked since its latest checkpoint
	saved         bool           // it has had one since it was restored, perhaps under new settings
	savedRevision uint64
	stateBytes    int // of that checkpoint
}

// changed reports whether its stored state is out of date.
func (p *trackedPoint) changed() bool { return !p.saved || p.savedRevision != p.Revision }

// collection says whether the trends and peaks in a point's output are news.
type collection bool

const (
	withTrends    collection = true
	withoutTrends collection = false // they were published before a restart
)

// collect takes what every point has produced.
func (o *origin) collect(c collection) {
	o.uncollected = 0
	for _, p := range o.points {
		p.collect(c)
	}
}

func (p *trackedPoint) collect(c collection) {
	output := p.Take()
	p.pending.Add(output.Booking)
	if c == withTrends {
		p.view.peaks = p.view.peaks.With(output.Peaks)
		p.schedule.bounds = p.schedule.bounds.With(output.Bounds)
	} else {
		output.Trends = nil
	}
	if p.series != nil {
		p.series.Output(output)
	}
}

// announce queues some changes of a point's alerts for the next commit.
func (o *origin) announce(p *trackedPoint, changes []alerts.Alert) {
	for _, change := range changes {
		o.changes = append(o.changes, change)
		p.view.alertsUnstored = true
		if p.series != nil {
			p.series.Alert(change)
		}
	}
}
