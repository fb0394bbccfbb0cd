package damage

import (
	"slices"

	"github.com/pipewarden/pipewarden/counting"
)

// cycleRanker lets a counter find the axis that is worst on a material's own curve.
type cycleRanker struct {
	model    Model
	material *Material
	site     Site
}

// Damage implements [counting.Ranker].
func (r *cycleRanker) Damage(c counting.Cycle) float64 {
	return r.model.Rate(counting.Block{Cycles: []counting.Cycle{c}}, r.material, r.site).Damage
}

func (a *Account) rate(blocks []counting.Block) (rated []Block) {
	if !a.model.countsLocally() {
		return a.rateAllAxes(blocks)
	}
	for _, block := range blocks {
		rated = append(rated, a.rateWorstAxis(block))
	}
	return rated
}

func (a *Account) rateAllAxes(blocks []counting.Block) (rated []Block) {
	for _, block := range blocks {
		rated = append(rated, a.model.Rate(block, a.material, a.site))
	}
	return rated
}

// rateWorstAxis gives damage to axis I alone, and lists the other axes' cycles with none. Itoh's Σd²/Σd is
// never above the worst axis's damage, and falls to 0.73 of it when load is added on the other two.
func (a *Account) rateWorstAxis(block counting.Block) Block {
	all := block.Cycles
	block.Cycles = slices.DeleteFunc(slices.Clone(all), func(c counting.Cycle) bool { return c.Axis != 1 })
	rated := a.model.Rate(block, a.material, a.site)
	rated.Cycles = slices.Grow(rated.Cycles, len(all)-len(rated.Cycles))
	for _, c := range all {
		if c.Axis != 1 {
			rated.Cycles = append(rated.Cycles, Cycle{Cycle: c})
		}
	}
	return rated
}
