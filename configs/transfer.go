package configs

import (
	"cmp"

	"github.com/pipewarden/pipewarden/internal/text/units"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// loadNames are in the order of [strainrecon.Load].
var loadNames = []string{"pressure", "thermal", "stratification", "axial", "hoop", "torsion", "bending_0", "bending_90"}

// readTransfer reads the user's matrix, which needs a column for each load that the point has.
func (p *pointDraft) readTransfer(n node) strainrecon.Transfer {
	n.only("pressure", "thermal", "stratification", "axial", "hoop", "torsion", "bending_0", "bending_90", "channels")
	var transfer strainrecon.Transfer
	for load, name := range loadNames {
		column := n.field(name)
		if column.given() {
			transfer[load] = readStress(column, func(item node) float64 { return item.number(0) })
		} else if p.hasLoad(strainrecon.Load(load)) {
			column.fault("is required, as the point measures this load; write [0, 0, 0] if it causes no stress here")
		}
	}
	if p.Inner { // The pressure acts on the bore itself.
		transfer[strainrecon.Pressure].Radial = -1
	}
	return transfer
}

// hasLoad reports whether a load can be other than zero at the point.
func (p *pointDraft) hasLoad(load strainrecon.Load) bool {
	switch load {
	case strainrecon.Pressure:
		return p.Pressure.Given()
	case strainrecon.Thermal:
		return len(p.Walls) > 0
	case strainrecon.Stratification:
		return p.Stratification != nil
	}
	return p.Gauges != nil && measuresLoad(p.Gauges, load)
}

// readTerms reads the columns that act on channels directly. Each gives the stress for some change of its channel.
func (r plantReader) readTerms(list node) []Term {
	var terms []Term
	for _, item := range list.items() {
		item.only("channel", "per", "stress")
		key := r.channel(item.field("channel"), "")
		item.field("per").required()
		change := 1.0
		if c := r.channels[key]; c != nil && c.sensor.Quantity != "" {
			change = cmp.Or(item.field("per").difference(c.sensor.Quantity), 1) // Zero is a fault already.
		}
		item.field("stress").required()
		stress := readStress(item.field("stress"), func(n node) float64 { return n.quantity(units.Stress, 0) / change })
		terms = append(terms, Term{Channel: key, Stress: stress})
	}
	return terms
}

func readStress(n node, readComponent func(node) float64) strainrecon.Stress {
	items := n.items()
	if len(items) != 3 {
		n.fault("must list three stresses: axial, hoop and shear")
		return strainrecon.Stress{}
	}
	var values [3]float64
	for i, item := range items {
		item.required()
		values[i] = readComponent(item)
		item.expect(values[i] > -1e9 && values[i] < 1e9, "is too large to be a stress per unit of load")
	}
	return strainrecon.Stress{Axial: values[0], Hoop: values[1], Shear: values[2]}
}
