package engine

import (
	"fmt"

	"github.com/pipewarden/pipewarden/damage"
)

// maxRepeated bounds the samples, over all its spots, that a point keeps of a repeating block.
const maxRepeated = 500_000

// Repeat makes a new engine take its record for one block of a load that repeats
// without end. Its points then give the damage of one block, and cannot be saved.
func (e *Engine) Repeat() {
	for _, p := range e.Points {
		p.repeated = make([][]damage.Sample, len(p.spots))
	}
}

// replays reports whether a model must run the block several times, for its stress to settle.
func (p *Point) replays(model int) bool {
	return p.repeated != nil && p.Settings.Models[model].UsesStress(&p.Settings.Material.Material, p.Settings.Site)
}

func (p *Point) keepForRepeat(spot int, sample damage.Sample) {
	for model := range p.accounts {
		if p.replays(model) && len(p.repeated[spot]) <= maxRepeated/len(p.spots) {
			p.repeated[spot] = append(p.repeated[spot], sample)
			return
		}
	}
}

// open returns what a model has not booked at a spot.
func (p *Point) open(model, spot int) (blocks []damage.Block, creep damage.Creep, plane *damage.Plane, err error) {
	switch account := p.accounts[model][spot]; {
	case p.repeated == nil:
		blocks, plane = account.Open()
	case !p.replays(model):
		blocks, plane = account.OpenRepeated()
	case len(p.repeated[spot]) > maxRepeated/len(p.spots):
		err = fmt.Errorf("a repeated block may have at most %d steps where stress is followed", maxRepeated/len(p.spots))
	default:
		return account.Repeat(p.repeated[spot])
	}
	return blocks, creep, plane, err
}
