package configs

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/internal/text/units"
	"github.com/pipewarden/pipewarden/strainrecon"
)

const (
	// defaultAngleStep, in degrees, misses under 1% of a bending stress that peaks between two angles.
	defaultAngleStep = 15
	maxAngles        = 72
	largestIndex     = 100
)

// loadNames are in the order of [strainrecon.Load].
var loadNames = []string{"pressure", "thermal", "stratification", "axial", "hoop", "torsion", "bending_0", "bending_90"}

// isJunction reports whether a location's stress is far from a plain pipe's.
func isJunction(location string) bool {
	return location == "crotch" || location == "corner" || location == "ligament"
}

// carries reports whether a load can be other than zero at the point.
func (p *pointDraft) carries(load strainrecon.Load) bool {
	switch load {
	case strainrecon.Pressure:
		return p.PressureStrain
	case strainrecon.Thermal:
		return len(p.Walls) > 0
	case strainrecon.Stratification:
		return p.Stratification != nil
	}
	return p.Gauges != nil && yields(p.Gauges, load)
}

// readHotSpot says how the nominal loads reach the point.
func (r plantReader) readHotSpot(n node, p *pointDraft, c component) {
	indices, transfer := n.field("indices"), n.field("transfer")
	indices.only("pressure", "thermal", "moment", "torsion", "creep")
	hoopFactor := 1.0
	if p.Type == "elbow" {
		hoopFactor = p.Pipe.TorusFactor(c.bendRadius, fromExtrados[p.Location])
	}
	if transfer.given() {
		indices.onlyFor(false, "a point without transfer, which already holds it", "pressure", "thermal", "moment", "torsion")
		n.onlyFor(false, "a point without transfer, which describes one spot", "angles")
		p.Spots, p.HasTransfer = []Spot{{Position: p.Position, Transfer: r.readTransfer(transfer, p)}}, true
	} else {
		p.Indices = readIndices(indices, p)
		for _, position := range readAngles(n, p) {
			nominal := p.nominal(position)
			nominal[strainrecon.Pressure].Hoop *= hoopFactor
			p.Spots = append(p.Spots, Spot{Position: position, Transfer: nominal.Scaled(p.Indices)})
		}
	}
	// At a junction, with no word from the user, creep takes the whole concentration of pressure stress.
	p.CreepIndex = max(1, hoopFactor)
	if p.Location == "ligament" {
		p.CreepIndex = 1 / c.efficiency
	} else if isJunction(p.Location) && len(p.Spots) > 0 {
		p.CreepIndex = max(1, p.Spots[0].Transfer[strainrecon.Pressure].Mises()/p.nominal(0)[strainrecon.Pressure].Mises())
	}
	p.CreepIndex = indices.field("creep").index(p.CreepIndex)
}

func (p *pointDraft) nominal(position float64) strainrecon.Transfer {
	if p.Inner && p.Pipe.Wall > 0 {
		return p.Pipe.Bore(position)
	}
	return p.Pipe.Outer(position)
}

func (n node) index(fallback float64) float64 {
	value := n.number(fallback)
	n.expect(!n.given() || value > 0 && value <= largestIndex, "must be above 0 and at most %d", largestIndex)
	return value
}

func readIndices(n node, p *pointDraft) strainrecon.Indices {
	var missing []string
	index := func(key string, needed bool) float64 {
		if needed && !n.field(key).given() {
			missing = append(missing, key)
		}
		return n.field(key).index(1)
	}
	junction := isJunction(p.Location)
	indices := strainrecon.Indices{
		Pressure: index("pressure", junction && p.Pressure.Given()),
		Thermal:  index("thermal", junction && len(p.Walls) > 0),
		Moment:   index("moment", (junction || p.Type == "elbow") && (p.Gauges != nil || p.Stratification != nil)),
	}
	indices.Torsion = n.field("torsion").index(indices.Moment)
	n.expect(len(missing) == 0, "must give %s, or the point a transfer: the stress at the %s is not a plain pipe's", strings.Join(missing, " and "), p.Location)
	return indices
}

func readAngles(n node, p *pointDraft) []float64 {
	around := p.Stratification != nil || p.Gauges != nil && p.Gauges.Kind == "section"
	list := n.field("angles")
	if !n.onlyFor(around, "a point with a section or stratification", "angles") || n.field("at").given() && !list.given() {
		return []float64{p.Position}
	}
	angles := list.angles()
	for angle := 0.0; !list.given() && angle < 360; angle += defaultAngleStep {
		angles = append(angles, angle)
	}
	slices.Sort(angles)
	list.expect(len(angles) > 0 && len(angles) <= maxAngles, "must list 1 to %d angles", maxAngles)
	return slices.Compact(angles)
}

func (r plantReader) readTransfer(n node, p *pointDraft) (transfer strainrecon.Transfer) {
	n.only("pressure", "thermal", "stratification", "axial", "hoop", "torsion", "bending_0", "bending_90", "channels")
	for load, name := range loadNames {
		column := n.field(name)
		if column.given() {
			transfer[load] = column.stress(func(item node) float64 { return item.number(0) })
		} else if p.carries(strainrecon.Load(load)) || name == "pressure" && p.Pressure.Given() {
			column.fault("is required, as the point measures this load; write [0, 0, 0] if it causes no stress here")
		}
	}
	if p.Inner {
		transfer[strainrecon.Pressure].Radial = -1
	}
	for _, item := range n.field("channels").items() {
		item.only("channel", "per", "stress")
		term, per := Term{Channel: r.channel(item.field("channel"), "")}, 1.0
		if c := r.channels[term.Channel]; item.field("per").required() && c != nil && c.sensor.Quantity != "" {
			per = cmp.Or(item.field("per").difference(c.sensor.Quantity), 1)
		}
		item.field("stress").required()
		term.Stress = item.field("stress").stress(func(item node) float64 { return item.quantity(units.Stress, 0) / per })
		p.Terms = append(p.Terms, term)
	}
	return transfer
}

func (n node) stress(read func(node) float64) strainrecon.Stress {
	items := n.items()
	if len(items) != 3 {
		n.fault("must list three stresses: axial, hoop and shear")
		return strainrecon.Stress{}
	}
	var values [3]float64
	for i, item := range items {
		item.required()
		values[i] = read(item)
		item.expect(values[i] > -1e9 && values[i] < 1e9, "is too large to be a stress per unit of load")
	}
	return strainrecon.Stress{Axial: values[0], Hoop: values[1], Shear: values[2]}
}
