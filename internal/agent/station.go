package agent

import (
	"fmt"
	"log/slog"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/sink/influx"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

// station is some points that are fed from one origin: the ledger, or a Kafka partition.
// It turns what they produce into results, alerts and lines. Its owner stores their state.
type station struct {
	config *configs.Config
	log    *slog.Logger
	board  *board
	origin string
	// position is how far the origin has been read, so that an old result cannot pass for a new one.
	position int64
	agent    string           // the owner, in a fleet
	notes    []result.Warning // that concern every point

	engine *engine.Engine
	points []*watched
	lines  influx.Lines
}

// watched is a point with what the agent knows about it.
type watched struct {
	*engine.Point
	key     string
	ration  ration
	series  *influx.Series // nil without InfluxDB
	view    view
	pending result.Booking // since its checkpoint
	saved   uint64         // its Revision at that checkpoint
}

func (w *watched) dirty() bool { return w.saved != w.Revision }

func newStation(config *configs.Config, origin string, board *board, log *slog.Logger) (*station, error) {
	s := &station{config: config, log: log, board: board, origin: origin}
	var trendInterval time.Duration
	if config.InfluxDB != nil {
		trendInterval = config.InfluxDB.TrendInterval
	}
	var err error
	if s.engine, err = engine.New(config.Plant(), trendInterval); err != nil {
		return nil, err
	}
	for _, point := range s.engine.Points {
		key := plant.Key(point.Settings.Component, point.Settings.Name)
		w := &watched{Point: point, key: key, view: view{heard: time.Now()}, ration: newRation(key, period(len(board.config.Points)))}
		if config.InfluxDB != nil {
			w.series = s.lines.Series(point.Settings.Component, point.Settings.Name)
		}
		s.points = append(s.points, w)
	}
	return s, nil
}

// resume gives a point its checkpoint, and the result that was last shown for it. Either may be nil.
func (s *station) resume(w *watched, state, res []byte) (err error) {
	if res != nil {
		w.view.result, err = result.DecodeResult(res)
	}
	restarted := false
	if state != nil && err == nil {
		restarted, err = w.Restore(state)
	}
	if err != nil {
		return fmt.Errorf("%s/%s: %w", w.Settings.Component, w.Settings.Name, err)
	}
	if w.Revision++; restarted { // new settings change a state too
		s.log.Warn("the way from readings to cycles changed; open cycles are booked and a new path starts", "component", w.Settings.Component, "point", w.Settings.Name)
	}
	return nil
}

// restore resumes every point from a ledger.
func (s *station) restore(book *ledger.Ledger, stored []ledger.Point) error {
	return inParallel(len(s.points), func(i int) error {
		w, result := s.points[i], stored[i].Result
		state, err := book.State(stored[i].ID)
		if stored[i].Result = nil; err != nil {
			return fmt.Errorf("the state of %s/%s: %w", w.Settings.Component, w.Settings.Name, err)
		}
		return s.resume(w, state, result)
	})
}

// replay feeds each point the journal's entries after its checkpoint. The trends and peaks of those that were not
// judged before the agent stopped count as fresh. Among the others, it now and then tells done how far it has come.
func (s *station) replay(book *ledger.Ledger, stored []ledger.Point, done func(id int64) error) error {
	judged, err := book.Judged()
	if err != nil {
		return err
	}
	covered, oldest, newest := map[*engine.Point]int64{}, int64(math.MaxInt64), int64(0)
	for i, w := range s.points {
		covered[w.Point], oldest, newest = stored[i].JournalID, min(oldest, stored[i].JournalID), max(newest, stored[i].JournalID)
	}
	uncollected := 0
	err = book.Replay(oldest, func(id int64, samples []ingest.Sample) error {
		var behind func(int, *engine.Point) bool
		if id <= newest {
			behind = func(_ int, p *engine.Point) bool { return covered[p] < id }
		}
		s.engine.AddAllTo(samples, behind) // what it refuses was recorded the first time
		if uncollected += len(samples); uncollected < uncollectedSamples && id != judged {
			return nil
		}
		uncollected = 0
		if s.collect(id > judged); id > judged {
			return nil
		}
		return done(id)
	})
	for _, w := range s.points {
		w.view.accepted = w.Accepted // old samples end no silence
	}
	return err
}

func (s *station) note(notes []result.Warning) {
	s.notes = notes
	for _, w := range s.points {
		w.view.current = false
	}
}

// collect takes what the points have produced. Unless that is fresh, it leaves out the trends and the peaks, which were seen before.
func (s *station) collect(fresh bool) {
	for _, w := range s.points {
		w.collect(fresh)
	}
}

func (w *watched) collect(fresh bool) {
	output := w.Take()
	if w.pending.Add(output.Booking); fresh {
		w.view.peaks, w.ration.reach = w.view.peaks.With(output.Peaks), w.ration.reach.With(output.Reach)
	} else {
		output.Trends = nil
	}
	if w.series != nil {
		w.series.Output(output)
	}
}

// dispatch moves the lines so far into a commit.
func (s *station) dispatch(commit *ledger.Commit) {
	parcels, err := s.lines.Take()
	if err != nil {
		s.log.Error("a line for InfluxDB could not be encoded", "error", err)
	}
	commit.Parcels = append(commit.Parcels, parcels...)
}
