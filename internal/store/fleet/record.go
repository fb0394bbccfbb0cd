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
	"github.com/pipewarden/pipewarden/internal/source"
	"github.com/pipewarden/pipewarden/internal/store/format1"
)

// cursorName stands in a label for the origin's cursor. No component has an empty name.
const cursorName = ""

// componentState is a component's state in one partition.
type componentState struct {
	format1.KafkaComponent
	position int64 // of the first record that it does not include
}

// change is a component's next state, with what its points have booked since the last.
type change struct {
	state  *componentState
	booked map[string]result.Booking
}

// record is the stored state of one input partition. It is not safe for concurrent use.
type record struct {
	topics *Topics
	origin string

	found      bool // it has been stored before
	bookmark   source.Bookmark
	components map[string]*componentState // by [ingest.ChannelKey] of the name

	serial   int64
	replaces map[string][]label // by component: the stored values that its next state replaces
}

// load reads an input partition's record.
func (t *Topics) load(ctx context.Context, origin string) (*record, error) {
	parts := partSet{}
	_, err := t.scan(ctx, partitionOf(t.states, origin), func(r kafka.Record) error {
		key, err := t.readKey(r)
		if err == nil && key.Origin == origin {
			parts.add(key, r.Value)
		}
		return err
	})
	if err != nil {
		return nil, err
	}

	r := &record{topics: t, origin: origin, components: map[string]*componentState{}, replaces: map[string][]label{}}
	var cursor format1.KafkaCursor
	for _, l := range slices.Backward(slices.SortedFunc(maps.Keys(parts), compareLabels)) {
		r.serial = max(r.serial, l.Serial)
		switch {
		case r.replaces[l.Component] != nil: // a newer one has been read
		case !parts.whole(l):
			continue // its writer died, or is still at it
		case l.Component == cursorName:
			r.found = true
			err = t.decode(parts, l, cursorValue, &cursor)
		default:
			state := &componentState{position: l.Position}
			r.components[l.Component] = state
			err = t.decode(parts, l, componentValue, &state.KafkaComponent)
		}
		if err != nil {
			return nil, err
		}
		r.replaces[l.Component] = append(r.replaces[l.Component], l)
	}
	return r, r.adoptCursor(cursor)
}

func (t *Topics) decode(parts partSet, l label, kind valueKind, into any) error {
	value, err := t.join(parts, l, kind)
	if err != nil {
		return err
	}
	return json.Unmarshal(value, into)
}

// adoptCursor refuses a cursor that has outlived a state, as counting on from it would lose that state's damage.
func (r *record) adoptCursor(cursor format1.KafkaCursor) error {
	for name, position := range cursor.Components {
		if state := r.components[name]; state == nil || state.position < position {
			return fmt.Errorf("the state of %q is missing from %s; restore that topic",
				name, partitionOf(r.topics.states, r.origin))
		}
	}
	r.bookmark = source.Bookmark{
		Offset: cursor.Offset, Base: cursor.Base, Lost: cursor.Lost, Remade: cursor.Remade, Decoder: cursor.Decoder,
	}
	return nil
}

func (r *record) cursor() format1.KafkaCursor {
	b := r.bookmark
	cursor := format1.KafkaCursor{
		Offset: b.Offset, Base: b.Base, Lost: b.Lost, Remade: b.Remade, Decoder: b.Decoder,
		Components: map[string]int64{},
	}
	for name, state := range r.components {
		cursor.Components[name] = state.position
	}
	return cursor
}

// writes are the records of one save, in the order in which they must be produced.
type writes struct{ history, states, tombstones []kafka.Record }

// save stores some components as of the bookmark, then the cursor. Every other component
// must be unchanged since its last state. After an error the record must be loaded again.
func (r *record) save(ctx context.Context, changes map[string]change) error {
	var w writes
	for name, c := range changes {
		if err := r.addChange(&w, name, c); err != nil {
			return err
		}
	}
	if err := r.addState(&w, r.newLabel(cursorName), r.cursor()); err != nil {
		return err
	}
	t := r.topics
	if err := t.client.Produce(ctx, partitionOf(t.history, r.origin), w.history); err != nil {
		return err
	}
	return t.client.Produce(ctx, partitionOf(t.states, r.origin), append(w.states, w.tombstones...))
}

func (r *record) newLabel(component string) label {
	r.serial++
	return label{
		Version: r.topics.version(), Origin: r.origin, Component: component,
		Position: r.bookmark.Position(), Serial: r.serial, ID: rand.Text()[:16],
	}
}

func (r *record) addChange(w *writes, name string, c change) error {
	l := r.newLabel(name)
	l.Position = max(l.Position, c.state.position) // it may be ahead, after a save that was cut short
	if len(c.booked) > 0 {
		value, err := result.EncodeBookings(c.booked)
		if err != nil {
			return err
		}
		entry := l
		entry.Previous = c.state.History
		c.state.History = entry.ID
		w.history = append(w.history, split(&entry, value)...)
	}
	c.state.position = l.Position
	r.components[name] = c.state
	return r.addState(w, l, c.state.KafkaComponent)
}

func (r *record) addState(w *writes, l label, state any) error {
	value, err := json.Marshal(state)
	if err != nil {
		return err
	}
	w.states = append(w.states, split(&l, value)...)
	for _, old := range r.replaces[l.Component] {
		if old.Version == l.Version { // one of an earlier format stays, as the copy from before its migration
			w.tombstones = append(w.tombstones, tombstones(old)...)
		}
	}
	r.replaces[l.Component] = []label{l}
	return nil
}
