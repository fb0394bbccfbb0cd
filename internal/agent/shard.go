package agent

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/fleet"
)

// shard is one component as one Kafka partition feeds it.
type shard struct {
	*station
	stored *fleet.Component // it keeps the points that are no longer configured too
	inbox  []ingest.Sample  // of the record being read
}

// storedState finds a component under its name, or else under a former one.
func storedState(record *fleet.Record, c *component) *fleet.Component {
	for _, key := range c.keys {
		if stored := record.Components[key]; stored != nil {
			return stored
		}
	}
	return &fleet.Component{}
}

// claim finds a point likewise.
func claim(stored *fleet.Component, settings *plant.Point) (key string) {
	for _, key := range plant.Keys(settings) {
		if _, found := stored.Points[key]; found {
			return key
		}
	}
	return ""
}

func (p *partition) newShard(c *component) (*shard, error) {
	m := p.member
	station, err := newStation(c.config, p.lease.String(), m.board, m.log)
	if err != nil {
		return nil, err
	}
	old := storedState(p.record, c)
	s := &shard{station: station, stored: &fleet.Component{Position: old.Position, History: old.History, Points: map[string]fleet.Point{}}}
	maps.Copy(s.stored.Points, old.Points)
	s.agent = m.ledger.AgentID
	s.note(p.losses())
	for _, w := range s.points {
		key := claim(old, &w.Settings)
		if err := s.resume(w, old.Points[key].State, old.Points[key].Result); err != nil {
			return nil, err
		}
		delete(s.stored.Points, key)
	}
	return s, nil
}

func (s *shard) changed() bool {
	return slices.ContainsFunc(s.points, func(w *watched) bool { return w.dirty() || w.view.urgent })
}

// change returns the shard's next state, and counts it as stored.
func (s *shard) change() (change fleet.Change, err error) {
	change = fleet.Change{Component: s.stored, Booked: map[string]result.Booking{}}
	for _, w := range s.points {
		var point fleet.Point
		if point.State, err = w.Save(); err != nil {
			return change, err
		}
		if point.Result, err = json.Marshal(w.view.result); err != nil {
			return change, err
		}
		if s.stored.Points[w.key] = point; w.pending.Len() > 0 {
			change.Booked[w.key] = w.pending
		}
		w.pending, w.saved, w.view.urgent = result.Booking{}, w.Revision, false
	}
	return change, nil
}

// notices returns the results that have changed, or all, and counts them as published.
func (s *shard) notices(all bool) (notices []fleet.Notice) {
	for _, w := range s.points {
		if all || w.view.unsent {
			notices, w.view.unsent = append(notices, fleet.Notice{Origin: s.origin, Position: s.position, Result: w.view.result}), false
		}
	}
	return notices
}
