package agent

import (
	"context"
	"errors"
	"io/fs"
	"log/slog"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store"
	"github.com/pipewarden/pipewarden/internal/store/fleet"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

// ErrNoSuchPoint is a component and name that are not configured.
var ErrNoSuchPoint = errors.New("no such point; name one by its component and point")

// Report returns a point's whole history, with up to limit of its latest cycles and faults.
func (a *Agent) Report(ctx context.Context, component, name string, limit int) (*outlook.PointReport, error) {
	return a.pointReport(ctx, plant.Key(component, name), limit, wholeHistory)
}

// Outline is [Agent.Report] for a page, at a cost that does not grow with what the ledger holds. Neighbouring
// days are merged once they are many, and the events that are not among the costliest come as sums.
func (a *Agent) Outline(ctx context.Context, component, name string, limit int) (*outlook.PointReport, error) {
	return a.pointReport(ctx, plant.Key(component, name), limit, outlined)
}

// Reports returns those of all points, in order.
func (a *Agent) Reports(ctx context.Context, limit int) ([]*outlook.PointReport, error) {
	s, stalled := a.current()
	if s.ledgerLoop == nil {
		return nil, stalled
	}
	reports := outlook.NewPointReports(s.config.Plant(), limit)
	return reports, s.fill(ctx, reports, wholeHistory)
}

// historyDetail says whether a store may answer with an outline.
type historyDetail bool

const (
	wholeHistory historyDetail = false
	outlined     historyDetail = true
)

func (a *Agent) pointReport(
	ctx context.Context, key string, limit int, detail historyDetail,
) (*outlook.PointReport, error) {
	s, _ := a.current()
	settings := s.results.settings[key]
	if settings == nil {
		return nil, ErrNoSuchPoint
	}
	report := outlook.NewPointReport(s.config.Plant(), settings, limit)
	return report, s.fill(ctx, []*outlook.PointReport{report}, detail)
}

// fill gives reports their parts from the running ledger, and from Kafka.
func (s *session) fill(ctx context.Context, reports []*outlook.PointReport, detail historyDetail) error {
	o := s.ledgerLoop.origin
	for one := range slices.Chunk(reports, 1) { // so that counting goes on between them
		o.mu.Lock()
		err := o.addParts(ctx, one, detail)
		o.mu.Unlock()
		if err != nil {
			return err
		}
	}
	if s.member == nil {
		return nil
	}
	return addFleetParts(ctx, s.member.topics, s.config, s.results, reports)
}

// Read returns every point's history from the ledger and from Kafka, and the last results of the points
// that are no longer configured. It writes nothing, so an agent may be running.
func Read(
	ctx context.Context, config *configs.Config, limit int,
) (reports []*outlook.PointReport, retired []result.Result, err error) {
	reports = outlook.NewPointReports(config.Plant(), limit)
	results := newResultCache(config.Points)
	err = readLedger(ctx, config, results, reports)
	if errors.Is(err, fs.ErrNotExist) && config.Kafka != nil && len(config.Sources) == 0 {
		err = addBlankParts(reports...) // any machine can report on a fleet
	}
	if err == nil && config.Kafka != nil {
		err = readFleet(ctx, config, results, reports)
	}
	return reports, results.retired(), err
}

func readLedger(
	ctx context.Context, config *configs.Config, results *resultCache, reports []*outlook.PointReport,
) (err error) {
	book, err := ledger.View(config.StateDir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, book.Close()) }()
	record, err := book.Read(config.Points)
	if err != nil {
		return err
	}
	retired, err := record.Retired()
	if err != nil {
		return err
	}
	for _, r := range retired {
		results.postRetired(r)
	}
	return newReadingOrigin(ledgerOrigin, record, config, results).readParts(ctx, config.Points, reports)
}

func readFleet(
	ctx context.Context, config *configs.Config, results *resultCache, reports []*outlook.PointReport,
) error {
	client, err := kafka.NewClient(config.Kafka.Cluster, "pipewarden-report")
	if err != nil {
		return err
	}
	defer client.Close()
	topics := fleet.NewTopics(client, config.Kafka.StatePrefix)
	if _, err := topics.Notices(ctx, func(n fleet.Notice) { results.post(n.Origin, n.Position, n.Result) }); err != nil {
		return err
	}
	return addFleetParts(ctx, topics, config, results, reports)
}

// addFleetParts adds each point's parts in Kafka, as of their partitions' latest rounds.
func addFleetParts(
	ctx context.Context, topics *fleet.Topics, config *configs.Config, results *resultCache,
	reports []*outlook.PointReport,
) error {
	byOrigin := map[string][]*outlook.PointReport{}
	for _, report := range reports {
		for name := range results.parts(report.Settings) {
			byOrigin[name] = append(byOrigin[name], report)
		}
	}
	delete(byOrigin, ledgerOrigin)
	for _, name := range slices.Sorted(maps.Keys(byOrigin)) {
		var points []plant.Point
		for _, report := range byOrigin[name] {
			points = append(points, *report.Settings)
		}
		record, err := topics.Read(ctx, name, fleet.Components(points))
		if err != nil {
			return err
		}
		if err := newReadingOrigin(name, record, config, results).readParts(ctx, points, byOrigin[name]); err != nil {
			return err
		}
	}
	return nil
}

// newReadingOrigin returns one that writes no line and logs nothing.
func newReadingOrigin(name string, s store.Store, config *configs.Config, results *resultCache) *origin {
	quiet := *config
	quiet.InfluxDB = nil
	return newOrigin(name, s, &quiet, results, slog.New(slog.DiscardHandler))
}

// readParts restores some points without committing, and adds their parts, with all held-back samples, to reports.
func (o *origin) readParts(ctx context.Context, points []plant.Point, reports []*outlook.PointReport) error {
	if err := o.restore(newPointGroup(o.config.Plant(), points), time.Now()); err != nil {
		return err
	}
	if err := o.replay(func(int64) error { return nil }); err != nil {
		return err
	}
	for _, p := range o.points {
		p.view.horizon = new(int64(math.MaxInt64))
	}
	return o.addParts(ctx, reports, wholeHistory)
}

// addParts adds to each report what this origin has of its point: the stored history, and the present state.
func (o *origin) addParts(ctx context.Context, reports []*outlook.PointReport, detail historyDetail) error {
	var held []*outlook.PointReport
	var queries []store.Query
	for _, report := range reports {
		p := o.byKey[plant.Key(report.Settings.Component, report.Settings.Name)]
		if p == nil {
			if err := addBlankParts(report); err != nil {
				return err
			}
			continue
		}
		held = append(held, report)
		query := store.Query{Point: p.key, Angle: o.shown(p).Angle, Limit: report.Limit, Outline: detail == outlined}
		queries = append(queries, query)
	}
	histories, err := o.store.History(ctx, queries)
	if err != nil {
		return err
	}
	for i, report := range held {
		p, history := o.byKey[queries[i].Point], &histories[i]
		p.collect(withTrends)
		history.Add(p.pending)
		report.Add(o.name, p.preview(), history.Booking, o.shown(p))
		if history.Unlisted != nil {
			report.Unlisted = history.Unlisted
		}
	}
	return nil
}

// shown is the point's latest published result. In a fleet, that is newer than the one stored with its state.
func (o *origin) shown(p *trackedPoint) result.Result {
	if published, found := o.results.parts(&p.Settings)[o.name]; found {
		return published
	}
	return p.view.result
}

// addBlankParts gives reports the part of a point that no ledger holds.
func addBlankParts(reports ...*outlook.PointReport) error {
	for _, report := range reports {
		point, err := engine.Revive(report.Plant, *report.Settings, nil)
		if err != nil {
			return err
		}
		report.Add(ledgerOrigin, point, result.Booking{}, result.Result{})
	}
	return nil
}
