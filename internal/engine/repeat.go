package engine

import (
	"fmt"
	"slices"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/plant"
)

// maxRepeated bounds the samples, over all its spots, that a point keeps of a repeating block.
const maxRepeated = 500_000

// repeatedBlock holds, for each spot, the samples of a record that repeats.
// A model that follows the stress must run through them several times, until the stress has settled.
type repeatedBlock [][]damage.Sample

func (b repeatedBlock) maxSteps() int { return maxRepeated / len(b) }

// keep takes a step's sample for each spot. It keeps one step too many, by which replay knows that some are lost.
func (b repeatedBlock) keep(samples []damage.Sample) {
	for spot, sample := range samples {
		if len(b[spot]) <= b.maxSteps() {
			b[spot] = append(b[spot], sample)
		}
	}
}

// replay returns the damage of one block at a spot, by an account's model.
func (b repeatedBlock) replay(spot int, account *damage.Account) (open openDamage) {
	if len(b[spot]) > b.maxSteps() {
		open.err = fmt.Errorf("a repeated block may have at most %d steps where stress is followed", b.maxSteps())
		return open
	}
	open.blocks, open.creep, open.plane, open.err = account.Repeat(b[spot])
	return open
}

// countAsPublished gives a book that has had no sample the papers' count, as a repeating block is one kind of load.
func (b *book) countAsPublished(settings *plant.Point) error {
	published, err := newBook(settings, &plant.Model{Model: b.model.Published(), Name: b.model.Name})
	if err == nil {
		*b = published
	}
	return err
}

// clone shares the samples so far, which are only ever appended to.
func (b repeatedBlock) clone() repeatedBlock { return convertAll(b, slices.Clip[[]damage.Sample]) }
