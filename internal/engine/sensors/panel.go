package sensors

import (
	"maps"
	"math/bits"
	"slices"

	"github.com/pipewarden/pipewarden/strainrecon"
)

// maxLayouts bounds the cache of layouts with lost gauges.
const maxLayouts = 256

// gaugeSet holds a bit per gauge.
type gaugeSet uint64

func (s gaugeSet) has(gauge int) bool         { return s&(1<<gauge) != 0 }
func (s gaugeSet) with(gauge int) gaugeSet    { return s | 1<<gauge }
func (s gaugeSet) without(gauge int) gaugeSet { return s &^ (1 << gauge) }
func (s gaugeSet) count() int                 { return bits.OnesCount64(uint64(s)) }

// Panel finds the loads that a point's gauges agree on, with whichever of them work. With too few, it makes the least
// change of load that explains them, which invents no cycle. A gauge is known by its place in the layout.
type Panel struct {
	full          strainrecon.Gauges
	signals       []int // per gauge, the index of its signal
	all           gaugeSet
	baseAllowance float64 // strain

	voteState

	layouts     map[gaugeSet]*strainrecon.Gauges // by the gauges that they keep
	unexplained []float64                        // a buffer with an item per gauge
}

// voteState is what a Panel remembers of the latest step.
type voteState struct {
	started  bool
	loads    strainrecon.Loads
	gauges   []gaugeState // empty until it has started
	voters   gaugeSet
	complete bool // the voters measure all that the layout can
	split    bool // they disagree, and the faulty one cannot be told
}

// gaugeState is what a Panel remembers of one gauge. Its numbers are strains.
type gaugeState struct {
	zero        float64 // taken off its readings
	zeroed      bool    // that zero is known
	outvoted    bool
	suspect     bool       // it has been outvoted before
	agreedSteps int        // since it last disagreed, while it is outvoted
	misfit      float64    // its distance from the fit
	recent      [2]float64 // its readings, latest first
	low, high   float64    // the extremes of its readings, less the zero
}

// NewPanel takes a layout, the index of each gauge's signal, and the noise that the point's gate allows for.
func NewPanel(layout strainrecon.Gauges, signals []int, gate float64) *Panel {
	return &Panel{
		full:          layout,
		signals:       signals,
		all:           1<<len(signals) - 1,
		baseAllowance: max(leastAllowance, gate),
		layouts:       map[gaugeSet]*strainrecon.Gauges{},
		unexplained:   make([]float64, len(signals)),
	}
}

// Clone returns an independent copy.
func (p *Panel) Clone() *Panel {
	clone := *p
	clone.gauges = slices.Clone(p.gauges)
	clone.layouts = maps.Clone(p.layouts)
	clone.unexplained = make([]float64, len(p.signals))
	return &clone
}

// Unanimous reports whether every gauge voted at the latest step, and all agreed.
func (p *Panel) Unanimous() bool { return p.voters == p.all && !p.split }

// Outvoted reports whether a gauge is left out because it has disagreed with the others.
func (p *Panel) Outvoted(gauge int) bool { return p.started && p.gauges[gauge].outvoted }

// LeftOut reports whether the latest vote was taken without a gauge.
func (p *Panel) LeftOut(gauge int) bool { return p.started && !p.voters.has(gauge) }

// Disputed reports whether a gauge is among voters that disagree, of which the faulty one cannot be told.
func (p *Panel) Disputed(gauge int) bool { return p.split && p.voters.has(gauge) }

// Covers reports whether the gauges that watched the whole of a step measure all that the layout can.
func (p *Panel) Covers(signals []Signal) bool {
	var watching gaugeSet
	for gauge, signal := range p.signals {
		if !signals[signal].Gap && !p.Outvoted(gauge) {
			watching = watching.with(gauge)
		}
	}
	return p.suffice(watching)
}

// suffice reports whether some gauges measure all that the layout can.
func (p *Panel) suffice(gauges gaugeSet) bool { return p.layout(gauges).Rank() == p.full.Rank() }

// layout is the layout of some of the gauges.
func (p *Panel) layout(gauges gaugeSet) *strainrecon.Gauges {
	if gauges == p.all {
		return &p.full
	}
	if p.layouts[gauges] == nil {
		if len(p.layouts) >= maxLayouts {
			clear(p.layouts)
		}
		p.layouts[gauges] = new(p.full.Without(func(gauge int) bool { return !gauges.has(gauge) }))
	}
	return p.layouts[gauges]
}
