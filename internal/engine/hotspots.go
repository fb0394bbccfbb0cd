package engine

import (
	"cmp"
	"slices"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// hotSpots is the mechanism of the strain history: fatigue, and the creep of the local stress, by each model at each
// spot. Only the governing model's cycles are listed.
type hotSpots struct {
	settings  *plant.Point
	positions []float64 // of the spots, in degrees around the section
	books     []book    // per model
	costliest result.Cycle
	refused   refusedSteps
	block     repeatedBlock
}

func newHotSpots(settings *plant.Point) (*hotSpots, error) {
	h := &hotSpots{settings: settings, block: make(repeatedBlock, len(settings.Spots))}
	for _, spot := range settings.Spots {
		h.positions = append(h.positions, spot.Position)
	}
	for model := range settings.Models {
		b, err := newBook(settings, &settings.Models[model])
		if err != nil {
			return nil, err
		}
		h.books = append(h.books, b)
	}
	return h, nil
}

// expose has nothing to do, as the models find the time that has passed from the samples that load gives them.
func (h *hotSpots) expose(*step) {}

func (h *hotSpots) load(s *step, out *result.Output) {
	if len(s.spots) == 0 {
		return
	}
	if s.repeating && slices.ContainsFunc(h.books, func(b book) bool { return b.usesStress }) {
		h.block.keep(s.spots)
	}
	for spot := range s.spots {
		out.Bounds.Add(spot, &s.spots[spot].Elastic)
	}
	var refusal error
	for model := range h.books {
		if err := h.loadModel(model, s, out); err != nil {
			refusal = cmp.Or(refusal, err)
		}
	}
	if refusal != nil {
		h.refused.add(refusal)
	}
	s.account = h.books[governing].accounts[s.severest]
}

// loadModel gives a model the sample of every spot, and returns its first refusal.
func (h *hotSpots) loadModel(model int, s *step, out *result.Output) (refusal error) {
	b := &h.books[model]
	if !b.started {
		if s.repeating {
			if err := b.countAsPublished(h.settings); err != nil {
				return err
			}
		}
		b.started = true
		b.since = s.time
	}
	if s.repeating && b.usesStress { // it takes the whole block when it is assessed
		return nil
	}
	for spot := range s.spots {
		blocks, err := b.add(spot, &s.spots[spot])
		if err != nil {
			refusal = cmp.Or(refusal, err)
		}
		if model == governing && len(blocks) > 0 {
			first := len(out.Cycles)
			out.Cycles = appendCycles(out.Cycles, blocks, angleOf(h.positions, spot))
			h.costliest = costliestSince(s.time-day, h.costliest, out.Cycles[first:])
		}
	}
	return refusal
}

func (h *hotSpots) settled() (most life.Damage) {
	tallies := h.books[governing].tallies
	for spot := range tallies {
		booked := tallies[spot].damage()
		most.Fatigue = max(most.Fatigue, booked.Fatigue)
		most.Creep = max(most.Creep, booked.Creep)
	}
	return most
}

func (h *hotSpots) assess(model int, t *timeline) contribution {
	b := &h.books[model]
	c := &hotSpotContribution{
		hotSpots: h,
		model:    model,
		now:      t.last,
		tallies:  slices.Clone(b.tallies),
		open:     make([]openDamage, len(b.tallies)),
	}
	for spot, account := range b.accounts {
		open := &c.open[spot]
		switch {
		case !t.repeating:
			open.blocks, open.plane = account.Open()
		case !b.usesStress:
			open.blocks, open.plane = account.OpenRepeated()
		default:
			*open = h.block.replay(spot, account)
		}
		c.tallies[spot].addBlocks(open.blocks)
		c.tallies[spot].addCreep(open.creep)
	}
	return c
}

// openDamage is what a model has not booked at a spot.
type openDamage struct {
	blocks []damage.Block
	creep  damage.Creep
	plane  *damage.Plane // the critical one, if the model searches for it
	err    error         // why it is unknown
}

func (h *hotSpots) clone() mechanism {
	c := *h
	c.books = convertAll(h.books, book.clone)
	c.block = h.block.clone()
	return &c
}

func (h *hotSpots) save(record *format2.PointRecord) error {
	record.Positions = h.positions
	record.History.Costliest = storeCycle(h.costliest)
	h.refused.save(record)
	for model := range h.books {
		if err := h.books[model].save(record); err != nil {
			return err
		}
	}
	return nil
}

func (h *hotSpots) restore(from *restoration) error {
	record := from.record
	h.costliest = restoreCycle(record.History.Costliest)
	h.refused.restore(record)
	for model := range h.books {
		b := &h.books[model]
		stored, found := findBook(record.History.Books, model, b.model.Name)
		if !found {
			continue
		}
		closed, err := b.restore(from, stored)
		if err != nil {
			return err
		}
		if !slices.Equal(record.Positions, h.positions) {
			b.inheritWorst()
		}
		if model != governing {
			continue
		}
		for _, path := range closed {
			from.out.Cycles = appendCycles(from.out.Cycles, path.blocks, angleOf(record.Positions, path.spot))
			from.restarted = true
		}
	}
	return nil
}

// findBook returns the index of the stored book that a model continues.
// The governing book goes on whatever its model is, and a comparison is known by its name.
func findBook(stored []format1.PointBook, model int, name string) (int, bool) {
	if model == governing {
		return governing, true
	}
	for i := governing + 1; i < len(stored); i++ {
		if stored[i].Name == name {
			return i, true
		}
	}
	return 0, false
}
