package engine

import (
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// sum is Neumaier's compensated sum, for adding 1e-15 to 0.4 over decades.
type sum struct{ Rounded, Lost float64 }

func (s *sum) add(x float64) {
	next := s.Rounded + x
	if s.Rounded >= x {
		s.Lost += s.Rounded - next + x
	} else {
		s.Lost += x - next + s.Rounded
	}
	s.Rounded = next
}

func (s sum) value() float64 { return s.Rounded + s.Lost }

// book is one model's record at each of a point's spots.
type book struct {
	Name  string
	Since int64 // its first step
	Open  bool  // it has had one
	Spots []tally
}

func cloneBooks(books []book) []book {
	books = slices.Clone(books)
	for i := range books {
		books[i].Spots = slices.Clone(books[i].Spots)
	}
	return books
}

// tally sums blocks of cycles, and the creep of the local stress.
type tally struct {
	Damage             sum
	BelowCurve         sum // the part from cycles smaller than the curve's data
	MaxRange           float64
	WorstDamage        float64 // of one block
	WorstFNP           float64 // of that block
	Spectrum           result.Spectrum
	Matrix             result.Matrix
	UnknownTemperature bool
	BeyondCurve        bool

	Tension, Compression           sum
	Holds                          int64
	TensionHours, CompressionHours float64
	BeyondRupture                  bool
}

func (t *tally) addCreep(c damage.Creep) {
	t.Tension.add(c.Tension)
	t.Compression.add(c.Compression)
	t.Holds, t.BeyondRupture = t.Holds+c.Holds, t.BeyondRupture || c.Beyond
	t.TensionHours, t.CompressionHours = t.TensionHours+c.TensionHours, t.CompressionHours+c.CompressionHours
}

func (t *tally) localCreep() float64 { return t.Tension.value() + t.Compression.value() }

func knownTemperature(celsius float64) bool { return !math.IsNaN(celsius) && !math.IsInf(celsius, 1) }

func (t *tally) addBlocks(blocks []damage.Block) {
	for _, block := range blocks {
		t.Damage.add(block.Damage)
		if block.Damage > t.WorstDamage {
			t.WorstDamage, t.WorstFNP = block.Damage, block.FNP
		}
		for i := range block.Cycles {
			c := &block.Cycles[i]
			if c.Below {
				t.BelowCurve.add(c.Damage)
			}
			t.UnknownTemperature = t.UnknownTemperature || !knownTemperature(c.Temperature)
			t.BeyondCurve, t.MaxRange = t.BeyondCurve || c.Beyond, max(t.MaxRange, c.Range)
			class := classOf(result.SpectrumEdges[:], c.Range*1e6*(1-1e-9)) // round-off must not lift a range over an edge
			mean := classOf(result.MeanEdges[:], c.Mean*1e6)
			t.Matrix[class][mean] += c.Count
			t.Spectrum[class].Count += c.Count
			t.Spectrum[class].Damage += c.Damage
		}
	}
}

// classOf counts the edges below a value. Unlike a search, that takes no branch that noise could mislead.
func classOf(edges []float64, value float64) (class int) {
	for _, edge := range edges {
		var below int
		if edge < value {
			below = 1
		}
		class += below
	}
	return class
}

// angle names a spot, if there are several to tell apart.
func angle(positions []float64, spot int) *float64 {
	if len(positions) < 2 {
		return nil
	}
	return &positions[spot]
}

func listCycles(blocks []damage.Block, angle *float64, open bool) []result.Cycle {
	return appendCycles(nil, blocks, angle, open)
}

func appendCycles(cycles []result.Cycle, blocks []damage.Block, angle *float64, open bool) []result.Cycle {
	for _, block := range blocks {
		first := len(cycles)
		cycles = append(cycles, make([]result.Cycle, len(block.Cycles))...)
		for i := range block.Cycles {
			c, cycle := &block.Cycles[i], &cycles[first+i]
			cycle.Angle, cycle.Axis, cycle.Level, cycle.Start, cycle.End = angle, c.Axis, block.Level, timestamp.Time(c.Start), timestamp.Time(c.End)
			cycle.Range, cycle.Mean, cycle.Count, cycle.FNP, cycle.Damage, cycle.Open = c.Range, c.Mean, c.Count, c.FNP, c.Damage, open
			if knownTemperature(c.Temperature) {
				cycle.Temperature = &c.Temperature
			}
		}
	}
	return cycles
}

// charge gives a spot's sample to every model. Only the governing one's cycles are kept.
func (p *Point) charge(spot int, sample *damage.Sample) {
	p.output.Reach.Add(spot, &sample.Elastic)
	if p.repeated != nil {
		p.keepForRepeat(spot, *sample)
	}
	for model := range p.accounts {
		b := &p.history.Books[model]
		if !b.Open {
			b.Open, b.Since = true, sample.Time
		}
		if p.replays(model) {
			continue
		}
		account := p.accounts[model][spot]
		blocks, _ := account.Add(sample) // only finite signals come this far, so it cannot refuse
		if account.Creeps() {
			b.Spots[spot].addCreep(account.Crept())
		}
		if len(blocks) == 0 {
			continue
		}
		if b.Spots[spot].addBlocks(blocks); model == 0 {
			first := len(p.output.Cycles)
			p.output.Cycles = appendCycles(p.output.Cycles, blocks, angle(p.positions, spot), false)
			p.history.Costliest = costliestSince(sample.Time-day, p.history.Costliest, p.output.Cycles[first:])
		}
	}
}
