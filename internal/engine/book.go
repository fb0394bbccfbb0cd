package engine

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// book is one model's count at each of a point's spots. Damage is booked once no later sample can change it.
type book struct {
	settings   *plant.Point
	model      *plant.Model
	material   *damage.Material
	usesStress bool // the model follows the local stress

	started  bool
	since    int64             // the time of its first sample
	accounts []*damage.Account // per spot, what is still open
	tallies  []tally           // per spot, what is booked; a point without spots has one
}

func newBook(settings *plant.Point, model *plant.Model) (book, error) {
	material := &settings.Material.Material
	b := book{
		settings:   settings,
		model:      model,
		material:   material,
		usesStress: len(settings.Spots) > 0 && model.UsesStress(material, settings.Site),
		tallies:    slices.Repeat([]tally{{settings: settings}}, max(1, len(settings.Spots))),
	}
	for range settings.Spots {
		account, err := damage.NewAccount(model.Model, material, settings.Site)
		if err != nil {
			return book{}, err
		}
		b.accounts = append(b.accounts, account)
	}
	return b, nil
}

// add takes a spot's sample, and returns the blocks of cycles that it books.
func (b *book) add(spot int, sample *damage.Sample) ([]damage.Block, error) {
	account := b.accounts[spot]
	blocks, err := account.Add(sample)
	if err != nil {
		return nil, err
	}
	if account.Creeps() {
		b.tallies[spot].addCreep(account.Crept())
		if b.model.Creep == damage.TimeFraction && b.material.CreepRate != nil {
			b.tallies[spot].relaxation.take(account, sample, b.settings)
		}
	}
	if len(blocks) > 0 {
		b.tallies[spot].addBlocks(blocks)
	}
	return blocks, nil
}

func (b book) clone() book {
	b.accounts = convertAll(b.accounts, (*damage.Account).Clone)
	b.tallies = slices.Clone(b.tallies)
	return b
}

// save appends the book to the stored ones.
func (b *book) save(record *format2.PointRecord) error {
	var accounts [][]byte
	for _, account := range b.accounts {
		data, err := account.MarshalBinary()
		if err != nil {
			return err
		}
		accounts = append(accounts, data)
	}
	record.Spots.Tallies = append(record.Spots.Tallies, convertAll(b.tallies, storeTallyExtension))
	record.Accounts = append(record.Accounts, accounts)
	record.History.Books = append(record.History.Books, format1.PointBook{
		Name:  b.model.Name,
		Since: b.since,
		Open:  b.started,
		Spots: convertAll(b.tallies, storeTally),
	})
	return nil
}

// closedPath is a stored spot's path that cannot go on, with the cycles that were open on it.
type closedPath struct {
	spot   int
	blocks []damage.Block
}

// restore takes over one of the stored books. It closes each path that cannot go on under the present settings, books
// its open cycles, and returns it. The tallies are then those of the stored spots.
func (b *book) restore(from *restoration, index int) (closed []closedPath, err error) {
	stored := from.record.History.Books[index]
	b.started = stored.Open
	b.since = stored.Since
	b.tallies = convertAll(stored.Spots, restoreTally)
	for spot := range b.tallies {
		t := &b.tallies[spot]
		t.settings = b.settings
		if extensions := from.record.Spots.Tallies; len(extensions) > 0 {
			t.restoreExtension(extensions[index][spot])
		}
		if movesToBore(from.record, b.settings) {
			t.outerUntil = from.record.History.Last
		}
	}
	for spot, data := range from.record.Accounts[index] {
		if from.samePath {
			resumed, err := b.accounts[spot].Restore(data)
			if err != nil {
				return nil, err
			}
			if resumed {
				continue
			}
		}
		blocks, err := damage.Close(data, b.material)
		if err != nil {
			return nil, fmt.Errorf("%w; put that back", err)
		}
		b.tallies[spot].addBlocks(blocks)
		b.tallies[spot].relaxation.restart()
		closed = append(closed, closedPath{spot: spot, blocks: blocks})
	}
	return closed, nil
}

// movesToBore reports whether a junction that is assessed at its bore has so far been counted on its outer face, which
// was the default of the releases that wrote format 1.
func movesToBore(record *format2.PointRecord, settings *plant.Point) bool {
	spans := record.History.Spans
	if record.Version != format1.Version || len(spans) == 0 || !settings.Inner || !settings.AtJunction() {
		return false
	}
	return !strings.Contains(spans[len(spans)-1].Settings, "\npoint.surface: ")
}

// inheritWorst gives every present spot the tally of the stored spot with the most usage, after the spots have moved.
func (b *book) inheritWorst() {
	envelope := b.model.Envelope(b.material)
	usage := func(t tally) float64 { return envelope.Usage(t.damage().Fatigue, t.damage().Creep) }
	worst := slices.MaxFunc(b.tallies, func(x, y tally) int { return cmp.Compare(usage(x), usage(y)) })
	b.tallies = slices.Repeat([]tally{worst}, max(1, len(b.accounts)))
}
