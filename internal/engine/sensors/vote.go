package sensors

import (
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/strainrecon"
)

const (
	// A gauge may differ from the fit by an allowance: a least strain, plus a share of the largest range so far.
	// Among four gauges, the fit shows a quarter of the error of one.
	leastAllowance = 20e-6
	allowedShare   = 0.0125
	// stepsToReturn is the number of steps for which an outvoted gauge must agree before it votes again.
	stepsToReturn = 100
)

// Vote takes a step, and sets the loads that gauges measure: those from Axial to Bending90. The signals are all the
// point's. The readings are the gauges' values, less what pressure and temperature explain; Vote may overwrite them.
func (p *Panel) Vote(signals []Signal, readings []float64, loads *strainrecon.Loads) {
	if p.uncontested(signals) {
		p.solve(readings)
	} else {
		p.contest(signals, readings)
	}
	for load := strainrecon.Axial; load <= strainrecon.Bending90; load++ {
		loads[load] = p.loads[load]
	}
}

// uncontested reports whether all gauges are healthy and have been voting, and none is spare to contradict another.
func (p *Panel) uncontested(signals []Signal) bool {
	if p.voters != p.all || len(p.gauges) != p.full.Rank() {
		return false
	}
	for _, signal := range p.signals {
		if !signals[signal].Healthy() {
			return false
		}
	}
	return true
}

// solve gives what contest would for gauges that are uncontested. With the like shortcut in the engine's coverage, it
// spares assess about a quarter of its processor time on four rosettes.
func (p *Panel) solve(readings []float64) {
	for i, reading := range readings {
		g := &p.gauges[i]
		g.remember(reading)
		strain := reading - g.zero
		if strain < g.low || strain > g.high {
			g.widen(strain)
		}
		readings[i] = strain
	}
	loads := p.full.Loads(readings)
	for load := strainrecon.Axial; load <= strainrecon.Bending90; load++ { // a whole copy would stall the processor
		p.loads[load] = loads[load]
	}
}

// contest fits the loads to the gauges that may vote, and outvotes one of them if it alone disagrees.
func (p *Panel) contest(signals []Signal, readings []float64) {
	voters := p.eligible(signals, readings)
	if voters != p.voters && !p.split {
		// Each former voter's misfit goes into its zero, so that the new fit starts where the old one ended.
		for i := range p.gauges {
			if g := &p.gauges[i]; p.voters.has(i) {
				g.zero += g.misfit
				g.misfit = 0
			}
		}
	}
	loads, misfit := p.fit(readings, voters)
	allowance := p.allowance(readings)
	p.split = p.started && misfit > allowance
	if p.split {
		if faulty := p.findFaulty(readings, voters, allowance); faulty != none {
			p.gauges[faulty].outvote()
			voters = voters.without(faulty)
			p.split = false
			loads, _ = p.fit(readings, voters)
		}
	}
	p.loads = loads
	p.voters = voters
	p.complete = p.suffice(voters)
	for gauge, reading := range readings {
		p.update(gauge, reading, allowance)
	}
	p.started = true
}

// eligible returns the gauges that may vote. It starts the state of a gauge that is new, or whose zero has shifted.
func (p *Panel) eligible(signals []Signal, readings []float64) (voters gaugeSet) {
	if !p.started {
		p.gauges = make([]gaugeState, len(readings))
	}
	for i, reading := range readings {
		g := &p.gauges[i]
		switch {
		case !p.started && !math.IsNaN(reading):
			*g = gaugeState{zeroed: true, low: reading, high: reading, recent: [2]float64{reading, reading}}
		case signals[p.signals[i]].Shifted:
			*g = gaugeState{low: g.low, high: g.high}
		}
		if g.zeroed && !g.outvoted && !math.IsNaN(reading) {
			voters = voters.with(i)
		}
	}
	// A doubted gauge is left out only if the others can do without it.
	for i, signal := range p.signals {
		if signals[signal].Doubted() && p.suffice(voters.without(i)) {
			voters = voters.without(i)
		}
	}
	return voters
}

// fit returns the voters' loads, and the largest distance of a voter from them.
// What the voters cannot measure stays as it was.
func (p *Panel) fit(readings []float64, voters gaugeSet) (loads strainrecon.Loads, misfit float64) {
	layout := p.layout(voters)
	if layout.Rank() < p.full.Rank() {
		loads = p.loads
	}
	for i, reading := range readings {
		p.unexplained[i] = 0
		if voters.has(i) {
			p.unexplained[i] = p.residual(i, reading, &loads)
		}
	}
	for load, change := range layout.Loads(p.unexplained) {
		loads[load] += change
	}
	if voters.count() <= layout.Rank() { // with no gauge to spare, the fit is exact
		return loads, 0
	}
	for i, reading := range readings {
		if voters.has(i) {
			misfit = max(misfit, math.Abs(p.residual(i, reading, &loads)))
		}
	}
	return loads, misfit
}

// residual is the part of a gauge's reading that some loads do not explain.
func (p *Panel) residual(gauge int, reading float64, loads *strainrecon.Loads) float64 {
	return reading - p.gauges[gauge].zero - p.full.Explained(gauge, loads)
}

// allowance is the strain by which a gauge may differ from the fit at this step.
func (p *Panel) allowance(readings []float64) float64 {
	var widest float64
	for i, reading := range readings {
		g := &p.gauges[i]
		strain := reading - g.zero
		if g.zeroed && !math.IsNaN(strain) {
			widest = max(widest, max(g.high, strain)-min(g.low, strain))
		}
	}
	return p.baseAllowance + allowedShare*widest
}

// findFaulty names the one gauge without which the rest agree, or returns none. With a single spare gauge, leaving out
// any would do. It then takes the one that has just jumped by its error or joined the vote, or else an old suspect.
func (p *Panel) findFaulty(readings []float64, voters gaugeSet, allowance float64) int {
	var possible, jumped, suspects []int
	for i, g := range p.gauges {
		rest := voters.without(i)
		if rest == voters || p.layout(rest).Rank() < p.layout(voters).Rank() {
			continue
		}
		loads, misfit := p.fit(readings, rest)
		if misfit > allowance {
			continue
		}
		possible = append(possible, i)
		residual := p.residual(i, readings[i], &loads)
		jump := readings[i] - 2*g.recent[0] + g.recent[1] // from the line through its last two readings
		jumpedByError := math.Abs(jump-residual) < math.Abs(residual)/2 && !p.disagreedBefore(allowance)
		if jumpedByError || !p.voters.has(i) {
			jumped = append(jumped, i)
		}
		if g.suspect {
			suspects = append(suspects, i)
		}
	}
	for _, candidates := range [][]int{possible, jumped, suspects} {
		if len(candidates) == 1 {
			return candidates[0]
		}
	}
	return none
}

// disagreedBefore reports whether the disagreement had begun before this step, so that no jump explains it.
func (p *Panel) disagreedBefore(allowance float64) bool {
	const share = 0.75
	return slices.ContainsFunc(p.gauges, func(g gaugeState) bool { return math.Abs(g.misfit) > share*allowance })
}

// update brings a gauge's state into line with the loads that were voted for.
func (p *Panel) update(gauge int, reading, allowance float64) {
	g := &p.gauges[gauge]
	g.misfit = 0
	if math.IsNaN(reading) {
		return
	}
	residual := p.residual(gauge, reading, &p.loads)
	redundant := p.voters.count() > p.full.Rank()
	switch {
	case !g.zeroed: // a new gauge, or a new zero, joins the path where it is
		g.setZero(residual, reading)
		g.recent[0] = reading
	case !p.started && redundant: // gauges that were never zeroed disagree by a constant, which is no fault
		g.setZero(residual, reading)
	case g.outvoted:
		g.agreedSteps++
		if math.Abs(residual) > 2*allowance {
			g.agreedSteps = 0
		}
		g.outvoted = g.agreedSteps < stepsToReturn
	case p.voters.has(gauge):
		if redundant {
			g.misfit = residual
		}
		if !p.split {
			g.widen(reading - g.zero)
		}
	}
	g.remember(reading)
}

func (g *gaugeState) remember(reading float64) {
	g.recent[1] = g.recent[0]
	g.recent[0] = reading
}

func (g *gaugeState) widen(strain float64) { g.low, g.high = min(g.low, strain), max(g.high, strain) }

// setZero also starts the gauge's range afresh, at a reading.
func (g *gaugeState) setZero(zero, reading float64) {
	g.zero = zero
	g.zeroed = true
	g.low, g.high = reading-zero, reading-zero
}

func (g *gaugeState) outvote() {
	g.outvoted = true
	g.suspect = true
	g.agreedSteps = 0
}
