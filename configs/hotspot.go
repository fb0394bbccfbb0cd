package configs

import (
	"math"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/strainrecon"
)

const (
	// defaultAngleStep, in degrees, misses under 1% of a bending stress that peaks between two angles.
	defaultAngleStep = 15
	maxAngles        = 72
	largestIndex     = 100
)

// fromExtrados places an elbow's locations around its section, in degrees.
var fromExtrados = map[string]float64{"extrados": 0, "crown": 90, "intrados": 180}

// readHotSpot says how the nominal loads reach the point: by the user's transfer matrix, or by stress indices.
func (r plantReader) readHotSpot(n node, p *pointDraft, c *component) {
	indices := n.field("indices")
	indices.only("pressure", "thermal", "moment", "torsion", "creep")
	hoopFactor := 1.0
	if p.Type == "elbow" {
		hoopFactor = p.Pipe.TorusFactor(c.bendRadius, fromExtrados[p.Location])
	}
	if transfer := n.field("transfer"); transfer.given() {
		indices.forbid("a point without transfer, which already holds it", "pressure", "thermal", "moment", "torsion")
		n.forbid("a point without transfer, which describes one spot", "angles")
		p.HasTransfer = true
		p.Spots = []Spot{{Position: p.Position, Transfer: p.readTransfer(transfer)}}
		p.Terms = r.readTerms(transfer.field("channels"))
	} else {
		p.Indices = p.readIndices(indices)
		for _, position := range p.readSpotPositions(n) {
			nominal := p.nominalTransfer(position)
			nominal[strainrecon.Pressure].Hoop *= hoopFactor
			p.Spots = append(p.Spots, Spot{Position: position, Transfer: nominal.Scaled(p.Indices)})
		}
	}
	p.CreepIndex = readIndex(indices.field("creep"), p.defaultCreepIndex(c, hoopFactor))
}

// defaultCreepIndex is the factor by which the shape raises the mean stress that carries the pressure.
// The peak above that mean relaxes, and is left to the local stress.
func (p *pointDraft) defaultCreepIndex(c *component, hoopFactor float64) float64 {
	switch {
	case p.Location == "ligament":
		return 1 / c.ligamentEfficiency
	case p.AtJunction():
		return max(1, openingFactor(p.Pipe, c.branch))
	}
	return max(1, hoopFactor)
}

// openingFactor is the mean hoop stress beside a branch over that of the plain shell, by the pressure-area method. In
// the lengthwise section, the metal within √(mean diameter × wall) of the opening, along the shell and along the
// branch, carries the pressure on the area that it encloses. Welds and pads earn no credit.
func openingFactor(shell, branch strainrecon.Pipe) float64 {
	radius := func(p strainrecon.Pipe) float64 { return p.OuterDiameter/2 - p.Wall }
	reach := func(p strainrecon.Pipe) float64 { return math.Sqrt((p.OuterDiameter - p.Wall) * p.Wall) }
	metal := shell.Wall*(reach(shell)+branch.Wall) + branch.Wall*reach(branch)
	fluid := radius(shell)*(reach(shell)+branch.OuterDiameter/2) + radius(branch)*(reach(branch)+shell.Wall)
	return (fluid/metal + 0.5) / (radius(shell)/shell.Wall + 0.5)
}

// nominalTransfer is that of a plain pipe, on the point's surface.
func (p *pointDraft) nominalTransfer(position float64) strainrecon.Transfer {
	if p.Inner && p.Pipe.Wall > 0 {
		return p.Pipe.Bore(position)
	}
	return p.Pipe.Outer(position)
}

func readIndex(n node, fallback float64) float64 {
	value := n.number(fallback)
	n.expect(!n.given() || value > 0 && value <= largestIndex, "must be above 0 and at most %d", largestIndex)
	return value
}

// readIndices requires an index for each load that the point has, wherever 1 would be unsafe.
func (p *pointDraft) readIndices(n node) strainrecon.Indices {
	var missing []string
	index := func(key string, needed bool) float64 {
		if needed && !n.field(key).given() {
			missing = append(missing, key)
		}
		return readIndex(n.field(key), 1)
	}
	junction := p.AtJunction()
	bends := p.Gauges != nil || p.Stratification != nil
	indices := strainrecon.Indices{
		Pressure: index("pressure", junction && p.Pressure.Given()),
		Thermal:  index("thermal", junction && len(p.Walls) > 0),
		Moment:   index("moment", (junction || p.Type == "elbow") && bends),
	}
	indices.Torsion = readIndex(n.field("torsion"), indices.Moment)
	n.expect(len(missing) == 0, "must give %s, or the point a transfer: the stress at the %s is not a plain pipe's",
		strings.Join(missing, " and "), p.Location)
	return indices
}

// readSpotPositions lists the angles to assess. There are several only if the load varies around the section.
func (p *pointDraft) readSpotPositions(n node) []float64 {
	variesAround := p.Stratification != nil || p.Gauges != nil && p.Gauges.Kind == "section"
	if !n.allowIf(variesAround, "a point with a section or stratification", "angles") {
		return []float64{p.Position}
	}
	if list := n.field("angles"); list.given() {
		angles := list.angles()
		list.expect(len(angles) > 0 && len(angles) <= maxAngles, "must list 1 to %d angles", maxAngles)
		slices.Sort(angles)
		return slices.Compact(angles)
	}
	if n.field("at").given() {
		return []float64{p.Position}
	}
	var angles []float64
	for angle := 0.0; angle < 360; angle += defaultAngleStep {
		angles = append(angles, angle)
	}
	return angles
}
