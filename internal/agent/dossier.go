package agent

import (
	"context"
	"errors"
	"io/fs"
	"log/slog"
	"maps"
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/fleet"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

// ErrNoSuchPoint is a component and name that are not configured.
var ErrNoSuchPoint = errors.New("no such point; name one by its component and point")

// Report returns a point's whole history, with up to limit of its latest cycles and faults.
func (a *Agent) Report(ctx context.Context, component, name string, limit int) (*outlook.PointReport, error) {
	return a.dossier(ctx, component, name, limit, (*ledger.Ledger).Booked)
}

// Outline is [Agent.Dossier] for a page, at a cost that does not grow with what the ledger holds. Neighbouring
// days are merged once they are many, and the events that are not among the costliest come as sums.
func (a *Agent) Outline(ctx context.Context, component, name string, limit int) (*outlook.PointReport, error) {
	var unlisted result.EventSums
	d, err := a.dossier(ctx, component, name, limit, func(book *ledger.Ledger, point int64, angle *float64, limit int) (booked result.Booking, err error) {
		booked, unlisted, err = book.Outline(point, angle, limit)
		return booked, err
	})
	if err == nil {
		d.Unlisted = unlisted
	}
	return d, err
}

// reader gives what a point has booked in a ledger.
type reader func(book *ledger.Ledger, point int64, angle *float64, limit int) (result.Booking, error)

func (a *Agent) dossier(ctx context.Context, component, name string, limit int, read reader) (*outlook.PointReport, error) {
	s, _ := a.current()
	settings := s.board.settings[plant.Key(component, name)]
	if settings == nil {
		return nil, ErrNoSuchPoint
	}
	d := outlook.NewPointReport(s.config.Plant(), settings, limit)
	return d, s.fill(ctx, []*outlook.PointReport{d}, read)
}

// Reports returns those of all points, in order.
func (a *Agent) Reports(ctx context.Context, limit int) ([]*outlook.PointReport, error) {
	s, stalled := a.current()
	if s.core == nil {
		return nil, stalled
	}
	dossiers := outlook.NewPointReports(s.config.Plant(), limit)
	return dossiers, s.fill(ctx, dossiers, (*ledger.Ledger).Booked)
}

func (s *session) fill(ctx context.Context, dossiers []*outlook.PointReport, read reader) error {
	for _, d := range dossiers {
		if err := s.locked(func(c *core) error {
			place, held := c.places[plant.Key(d.Settings.Component, d.Settings.Name)]
			if !held {
				return fillBlank(d)
			}
			w := c.points[place]
			w.collect(true)
			booked, err := read(c.ledger, c.stored[place].ID, w.view.result.Angle, d.Limit)
			booked.Add(w.pending)
			d.Add(ledgerOrigin, w.preview(), booked, w.view.result)
			return err
		}); err != nil {
			return err
		}
	}
	if s.member == nil {
		return nil
	}
	return fillFromFleet(ctx, s.member.store, s.board, dossiers)
}

// Read returns every point's history from the ledger and from Kafka, and the last results of the points
// that are no longer configured. It writes nothing, so an agent may be running.
func Read(ctx context.Context, config *configs.Config, limit int) (dossiers []*outlook.PointReport, retired []result.Result, err error) {
	dossiers, board := outlook.NewPointReports(config.Plant(), limit), newBoard(config)
	book, err := ledger.View(config.StateDir)
	switch {
	case err == nil:
		err = errors.Join(fillFromLedger(book, board, dossiers), book.Close())
	case errors.Is(err, fs.ErrNotExist) && config.Kafka != nil && len(config.Sources) == 0:
		err = nil // any machine can report on a fleet
		for _, d := range dossiers {
			err = errors.Join(err, fillBlank(d))
		}
	}
	if err == nil && config.Kafka != nil {
		err = readFleet(ctx, board, dossiers)
	}
	_, retired = board.results()
	return dossiers, retired, err
}

// fillBlank gives a dossier the part of a point that no ledger holds.
func fillBlank(d *outlook.PointReport) error {
	point, err := engine.Revive(d.Plant, *d.Settings, nil)
	if err == nil {
		d.Add(ledgerOrigin, point, result.Booking{}, result.Result{})
	}
	return err
}

func fillFromLedger(book *ledger.Ledger, board *board, dossiers []*outlook.PointReport) error {
	stored, retired, err := book.Points(board.config.Points)
	if err == nil {
		_, err = board.postRetired(retired)
	}
	if err != nil {
		return err
	}
	s, err := newStation(withoutOutputs(board.config), ledgerOrigin, board, slog.New(slog.DiscardHandler))
	if err != nil {
		return err
	}
	if err := s.restore(book, stored); err != nil {
		return err
	}
	if err := s.replay(book, stored, func(int64) error { return nil }); err != nil {
		return err
	}
	s.collect(false)
	for i, w := range s.points {
		booked, err := book.Booked(stored[i].ID, w.view.result.Angle, dossiers[i].Limit)
		if err != nil {
			return err
		}
		booked.Add(w.pending)
		dossiers[i].Add(ledgerOrigin, w.Preview(math.MaxInt64), booked, w.view.result)
	}
	return nil
}

func withoutOutputs(config *configs.Config) *configs.Config {
	quiet := *config
	quiet.InfluxDB = nil
	return &quiet
}

func readFleet(ctx context.Context, board *board, dossiers []*outlook.PointReport) error {
	client, err := kafka.NewClient(board.config.Kafka.Cluster, "pipewarden-report")
	if err != nil {
		return err
	}
	defer client.Close()
	store := fleet.NewStore(client, board.config.Kafka.StatePrefix)
	if _, err := store.Notices(ctx, func(n fleet.Notice) { board.post(n.Origin, n.Position, n.Result) }); err != nil {
		return err
	}
	return fillFromFleet(ctx, store, board, dossiers)
}

// fillFromFleet adds each point's parts in Kafka, as of their partitions' latest checkpoints.
func fillFromFleet(ctx context.Context, store *fleet.Store, board *board, dossiers []*outlook.PointReport) error {
	byOrigin := map[string][]*outlook.PointReport{}
	for _, d := range dossiers {
		for origin := range board.parts(d.Settings) {
			byOrigin[origin] = append(byOrigin[origin], d)
		}
	}
	delete(byOrigin, ledgerOrigin)
	components := componentsOf(board.config)
	for _, origin := range slices.Sorted(maps.Keys(byOrigin)) {
		record, err := store.Load(ctx, origin)
		if err != nil {
			return err
		}
		var states []*fleet.Component
		bookings, angles := map[string]*result.Booking{}, map[string]*float64{}
		for _, d := range byOrigin[origin] {
			booked, angle := &result.Booking{}, board.parts(d.Settings)[origin].Angle
			for _, key := range plant.Keys(d.Settings) {
				bookings[key], angles[key] = booked, angle
			}
			states = append(states, storedState(record, components[ingest.ChannelKey(d.Settings.Component)]))
		}
		if err := record.History(ctx, states, func(entry map[string]result.Booking) {
			for key, later := range entry {
				if booked := bookings[key]; booked != nil {
					booked.Add(later)
					booked.Trim(angles[key], dossiers[0].Limit)
				}
			}
		}); err != nil {
			return err
		}
		for i, d := range byOrigin[origin] {
			point, err := engine.Revive(board.config.Plant(), *d.Settings, states[i].Points[claim(states[i], d.Settings)].State)
			if err != nil {
				return err
			}
			d.Add(origin, point.Preview(math.MaxInt64), *bookings[plant.Keys(d.Settings)[0]], board.parts(d.Settings)[origin])
		}
	}
	return nil
}
