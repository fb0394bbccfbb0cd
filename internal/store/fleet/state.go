package fleet

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/result"
)

// Cursor is how far an input partition has been counted.
type Cursor struct {
	Offset int64 `json:"offset"` // of the next record
	// Base makes the position go on rising when a topic is made anew and its offsets start again.
	Base    int64  `json:"base"`
	Lost    int64  `json:"lost"`    // records that were deleted unread
	Remade  int64  `json:"remade"`  // times that the offsets started again
	Decoder []byte `json:"decoder"` // its memory
	// Components gives the least position of each one's state, so that a missing state is noticed.
	Components map[string]int64 `json:"components"`
}

// Position orders the states of a partition.
func (c *Cursor) Position() int64 { return c.Base + c.Offset }

// Component is a component's state in one partition.
type Component struct {
	Position int64            `json:"-"`       // of the first record that it does not include
	History  string           `json:"history"` // the id of its latest history entry
	Points   map[string]Point `json:"points"`  // by [engine.Key]
}

// Point is a checkpoint, with the result that was last shown.
type Point struct {
	State  []byte          `json:"state"`
	Result json.RawMessage `json:"result"`
}

// Change is a component's next state, with what its points have booked since the last.
type Change struct {
	*Component
	Booked map[string]result.Booking
}

// Record is the stored state of one input partition. It is not safe for concurrent use.
type Record struct {
	Found      bool // it has been stored before
	Cursor     Cursor
	Components map[string]*Component // by [ingest.ChannelKey] of the name

	store  *Store
	origin string
	serial int64
	held   map[string][]label // per component: what its next state replaces
}

// Load reads an input partition's record.
func (s *Store) Load(ctx context.Context, origin string) (*Record, error) {
	parts := pile{}
	if _, err := s.scan(ctx, home(s.states, origin), func(r kafka.Record) error {
		key, err := readKey(r)
		if err == nil && key.Origin == origin {
			parts.add(key, r.Value)
		}
		return err
	}); err != nil {
		return nil, err
	}
	r := &Record{Cursor: Cursor{Components: map[string]int64{}}, Components: map[string]*Component{}, store: s, origin: origin, held: map[string][]label{}}
	for _, l := range slices.Backward(slices.SortedFunc(maps.Keys(parts), label.compare)) {
		r.serial = max(r.serial, l.Serial)
		var err error
		switch {
		case r.held[l.Component] != nil:
		case !parts.whole(l):
			continue // its writer died, or is still at it
		case l.Component == "":
			r.Found, err = true, parts.decode(l, &r.Cursor)
		default:
			r.Components[l.Component] = &Component{Position: l.Position}
			err = parts.decode(l, r.Components[l.Component])
		}
		if r.held[l.Component] = append(r.held[l.Component], l); err != nil {
			return nil, err
		}
	}
	for name, position := range r.Cursor.Components {
		if c := r.Components[name]; c == nil || c.Position < position {
			return nil, fmt.Errorf("the state of %q is missing from %s; restore that topic", name, home(s.states, origin))
		}
	}
	return r, nil
}

func (r *Record) label(component string) label {
	r.serial++
	return label{Version: formatVersion, Origin: r.origin, Component: component, Position: r.Cursor.Position(), Serial: r.serial, ID: rand.Text()[:16]}
}

// Save stores some components as of the cursor, then the cursor. Every other component
// must be unchanged since its last state. After an error the record must be loaded again.
func (r *Record) Save(ctx context.Context, changes map[string]Change) error {
	var history, states, tombstones []kafka.Record
	add := func(l label, value any) error {
		records, err := l.split(value)
		for _, old := range r.held[l.Component] {
			tombstones = append(tombstones, old.tombstones()...)
		}
		states, r.held[l.Component] = append(states, records...), []label{l}
		return err
	}
	for name, change := range changes {
		l := r.label(name)
		l.Position = max(l.Position, change.Position) // it may be ahead, after a save that was cut short
		if len(change.Booked) > 0 {
			entry := l
			entry.Previous, change.History = change.History, entry.ID
			records, err := entry.split(change.Booked)
			if history = append(history, records...); err != nil {
				return err
			}
		}
		if err := add(l, change.Component); err != nil {
			return err
		}
		change.Position, r.Components[name], r.Cursor.Components[name] = l.Position, change.Component, l.Position
	}
	if err := add(r.label(""), r.Cursor); err != nil {
		return err
	}
	if err := r.store.client.Produce(ctx, home(r.store.history, r.origin), history); err != nil {
		return err
	}
	return r.store.client.Produce(ctx, home(r.store.states, r.origin), append(states, tombstones...))
}

// History visits what some components have booked, oldest first, by point. Each entry names the one
// before it, so those of a save that was cut short, or of an owner that was replaced, are left out.
func (r *Record) History(ctx context.Context, components []*Component, visit func(map[string]result.Booking)) error {
	partition, previous := home(r.store.history, r.origin), map[string]string{}
	if _, err := r.store.scan(ctx, partition, func(record kafka.Record) error {
		key, err := readKey(record)
		if key.Origin == r.origin {
			previous[key.ID] = key.Previous
		}
		return err
	}); err != nil {
		return err
	}
	wanted, parts := map[string]bool{}, pile{}
	for _, c := range components {
		for id := c.History; id != "" && !wanted[id]; id = previous[id] {
			wanted[id] = true
		}
	}
	_, err := r.store.scan(ctx, partition, func(record kafka.Record) error {
		key, err := readKey(record)
		if err != nil || !wanted[key.ID] {
			return err
		}
		if parts.add(key, record.Value); parts.whole(key.label) {
			var booked map[string]result.Booking
			err = parts.decode(key.label, &booked)
			visit(booked)
			delete(parts, key.label)
			delete(wanted, key.ID)
		}
		return err
	})
	if err == nil && len(wanted) > 0 {
		return fmt.Errorf("%d entries of history are missing from %s", len(wanted), partition)
	}
	return err
}
