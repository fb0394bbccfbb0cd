package sensors

import (
	"math"
	"math/bits"
	"slices"

	"github.com/pipewarden/pipewarden/strainrecon"
)

// All these thresholds are our own.
const (
	// A gauge may stray from the fit by the allowance, plus this share of the largest
	// range so far. Among four gauges, the fit shows a quarter of one's error.
	leastAllowance = 20e-6
	allowedShare   = 0.0125
	// probation is the number of steps for which an outvoted gauge must agree again.
	probation = 100
	// maxLayouts bounds the cache of layouts with lost gauges.
	maxLayouts = 256
)

// gaugeSet holds a bit per gauge.
type gaugeSet uint64

func (s gaugeSet) has(gauge int) bool         { return s&(1<<gauge) != 0 }
func (s gaugeSet) without(gauge int) gaugeSet { return s &^ (1 << gauge) }
func (s gaugeSet) count() int                 { return bits.OnesCount64(uint64(s)) }

// Panel finds the loads that a point's gauges agree on, with whichever of them work.
// With too few, it makes the least change that explains them, which invents no cycle.
type Panel struct {
	full      strainrecon.Gauges
	allowance float64
	everyone  gaugeSet
	layouts   map[gaugeSet]*strainrecon.Gauges
	scratch   []float64
}

// Tally is what a Panel remembers.
type Tally struct {
	Loads  strainrecon.Loads
	Gauges []GaugeRecord
	Voters gaugeSet // at the latest step
	Opened bool
	// Complete is true if the voters measure all that the layout can. Split is true
	// if they disagree, and none can be blamed.
	Complete, Split bool
}

// GaugeRecord is one gauge's standing.
type GaugeRecord struct {
	Zero      float64
	Zeroed    bool
	Outvoted  bool
	Suspect   bool // it has been outvoted before
	Agreed    int  // steps, while outvoted
	Misfit    float64
	Recent    [2]float64 // readings, latest first
	Low, High float64
}

// NewPanel takes a layout of some gauges, and the noise that the point's gate allows for.
func NewPanel(layout strainrecon.Gauges, gauges int, gate float64) *Panel {
	return &Panel{full: layout, allowance: max(leastAllowance, gate), everyone: 1<<gauges - 1, layouts: map[gaugeSet]*strainrecon.Gauges{}}
}

// Clone returns an independent copy.
func (t Tally) Clone() Tally {
	t.Gauges = slices.Clone(t.Gauges)
	return t
}

// Votes reports whether a gauge counted at the latest step.
func (t *Tally) Votes(gauge int) bool { return t.Voters.has(gauge) }

func (p *Panel) layout(voters gaugeSet) *strainrecon.Gauges {
	if voters == p.everyone {
		return &p.full
	}
	if p.layouts[voters] == nil {
		if len(p.layouts) >= maxLayouts {
			clear(p.layouts)
		}
		p.layouts[voters] = new(p.full.Without(func(gauge int) bool { return !voters.has(gauge) }))
	}
	return p.layouts[voters]
}

func (p *Panel) complete(voters gaugeSet) bool { return p.layout(voters).Rank() == p.full.Rank() }

// Covers reports whether the gauges that watched the whole of a step measure all that the layout can.
func (p *Panel) Covers(t *Tally, gauges []Signal) bool {
	var watching gaugeSet
	for i := range gauges {
		if !gauges[i].Gap && (!t.Opened || !t.Gauges[i].Outvoted) {
			watching |= 1 << i
		}
	}
	return watching.count() == len(gauges) || p.complete(watching)
}

// Vote updates the tally from each gauge's signal, less what pressure and temperature explain.
func (p *Panel) Vote(t *Tally, gauges []Signal) {
	voters := p.enrol(t, gauges)
	if voters != t.Voters {
		// The misfit of those that stay is taken for their zeros', so that the new fit starts where the old one ended.
		for i := range t.Gauges {
			if g := &t.Gauges[i]; t.Voters.has(i) && !t.Split {
				g.Zero, g.Misfit = g.Zero+g.Misfit, 0
			}
		}
	}
	loads, misfit := p.fit(t, gauges, voters)
	allowance := p.allowed(t, gauges)
	if t.Split = t.Opened && misfit > allowance; t.Split {
		if culprit := p.blame(t, gauges, voters, allowance); culprit >= 0 {
			g := &t.Gauges[culprit]
			g.Outvoted, g.Suspect, g.Agreed = true, true, 0
			voters, t.Split = voters.without(culprit), false
			loads, _ = p.fit(t, gauges, voters)
		}
	}
	t.Loads, t.Voters, t.Complete = loads, voters, p.complete(voters)
	for i := range gauges {
		p.review(t, i, gauges[i].Value, allowance)
	}
	t.Opened = true
}

// Unanimous reports whether every gauge voted at the latest step, and all agreed.
func (p *Panel) Unanimous(t *Tally) bool { return t.Voters == p.everyone && !t.Split }

// Unopposed reports whether healthy gauges need no vote: all have been voting, and none is spare to contradict another.
func (p *Panel) Unopposed(t *Tally) bool {
	return t.Voters == p.everyone && len(t.Gauges) == p.full.Rank()
}

// Accept is [Panel.Vote] for the readings of healthy gauges that are unopposed. It overwrites them.
func (p *Panel) Accept(t *Tally, readings []float64) {
	for i, reading := range readings {
		g := &t.Gauges[i]
		g.Recent[0], g.Recent[1] = reading, g.Recent[0]
		if reading -= g.Zero; reading < g.Low || reading > g.High {
			g.Low, g.High = min(g.Low, reading), max(g.High, reading)
		}
		readings[i] = reading
	}
	loads := p.full.Loads(readings)
	for load := strainrecon.Axial; load <= strainrecon.Bending90; load++ { // singly, as a wide copy would stall the processor
		t.Loads[load] = loads[load]
	}
}

// enrol returns the gauges that may vote.
func (p *Panel) enrol(t *Tally, gauges []Signal) (voters gaugeSet) {
	if !t.Opened {
		t.Gauges = make([]GaugeRecord, len(gauges))
	}
	for i := range gauges {
		g, s := &t.Gauges[i], &gauges[i]
		switch {
		case !t.Opened && !math.IsNaN(s.Value):
			*g = GaugeRecord{Zeroed: true, Low: s.Value, High: s.Value, Recent: [2]float64{s.Value, s.Value}}
		case s.Shifted:
			*g = GaugeRecord{Low: g.Low, High: g.High}
		}
		if g.Zeroed && !g.Outvoted && !math.IsNaN(s.Value) {
			voters |= 1 << i
		}
	}
	for i := range gauges {
		if gauges[i].Doubted() && p.complete(voters.without(i)) {
			voters = voters.without(i)
		}
	}
	return voters
}

// fit returns the voters' loads, and the largest distance of a voter from them.
func (p *Panel) fit(t *Tally, gauges []Signal, voters gaugeSet) (loads strainrecon.Loads, misfit float64) {
	layout := p.layout(voters)
	if layout.Rank() < p.full.Rank() {
		loads = t.Loads
	}
	p.scratch = p.scratch[:0]
	for i := range gauges {
		var news float64
		if voters.has(i) {
			news = gauges[i].Value - t.Gauges[i].Zero - p.full.Explained(i, &loads)
		}
		p.scratch = append(p.scratch, news)
	}
	for load, change := range layout.Loads(p.scratch) {
		loads[load] += change
	}
	for i := range gauges {
		if voters.has(i) && voters.count() > layout.Rank() {
			misfit = max(misfit, math.Abs(p.stray(t, i, gauges[i].Value, &loads)))
		}
	}
	return loads, misfit
}

func (p *Panel) stray(t *Tally, gauge int, reading float64, loads *strainrecon.Loads) float64 {
	return reading - t.Gauges[gauge].Zero - p.full.Explained(gauge, loads)
}

func (p *Panel) allowed(t *Tally, gauges []Signal) float64 {
	var widest float64
	for i := range t.Gauges {
		g := &t.Gauges[i]
		if reading := gauges[i].Value - g.Zero; g.Zeroed && !math.IsNaN(reading) {
			widest = max(widest, max(g.High, reading)-min(g.Low, reading))
		}
	}
	return p.allowance + allowedShare*widest
}

// blame names the one gauge without which the rest agree, or returns −1. With a
// single spare gauge any would do, so it takes one that leapt by just its error, or an old suspect.
func (p *Panel) blame(t *Tally, gauges []Signal, voters gaugeSet, allowance float64) int {
	var possible, leapt, suspects []int
	for i, g := range t.Gauges {
		rest := voters.without(i)
		if rest == voters || p.layout(rest).Rank() < p.layout(voters).Rank() {
			continue
		}
		loads, misfit := p.fit(t, gauges, rest)
		if misfit > allowance {
			continue
		}
		possible = append(possible, i)
		stray, leap := p.stray(t, i, gauges[i].Value, &loads), gauges[i].Value-2*g.Recent[0]+g.Recent[1]
		if !t.Voters.has(i) || math.Abs(leap-stray) < math.Abs(stray)/2 && !p.wasSplit(t, allowance) {
			leapt = append(leapt, i)
		}
		if g.Suspect {
			suspects = append(suspects, i)
		}
	}
	for _, candidates := range [][]int{possible, leapt, suspects} {
		if len(candidates) == 1 {
			return candidates[0]
		}
	}
	return -1
}

// wasSplit reports whether the disagreement had begun before this step, so that no leap explains it.
func (p *Panel) wasSplit(t *Tally, allowance float64) bool {
	return slices.ContainsFunc(t.Gauges, func(g GaugeRecord) bool { return math.Abs(g.Misfit) > 0.75*allowance })
}

// review brings a gauge's record up to date with the tally's loads.
func (p *Panel) review(t *Tally, gauge int, reading, allowance float64) {
	g := &t.Gauges[gauge]
	if g.Misfit = 0; math.IsNaN(reading) {
		return
	}
	stray := p.stray(t, gauge, reading, &t.Loads)
	switch {
	case !g.Zeroed: // a new gauge, or a new zero, joins the path where it is
		g.Zero, g.Zeroed, g.Recent[0] = stray, true, reading
		g.Low, g.High = reading-stray, reading-stray
	case !t.Opened && t.Voters.count() > p.full.Rank(): // unzeroed gauges disagree by a constant, which is no fault
		g.Zero = stray
		g.Low, g.High = reading-stray, reading-stray
	case g.Outvoted:
		if g.Agreed++; math.Abs(stray) > 2*allowance {
			g.Agreed = 0
		}
		g.Outvoted = g.Agreed < probation
	case t.Voters.has(gauge):
		if t.Voters.count() > p.full.Rank() {
			g.Misfit = stray
		}
		if !t.Split {
			g.Low, g.High = min(g.Low, reading-g.Zero), max(g.High, reading-g.Zero)
		}
	}
	g.Recent = [2]float64{reading, g.Recent[0]}
}
