package damage

import (
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/internal/rainflow"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// planeBlock is how many cycles are booked together.
const planeBlock = 1024

// Plane is a plane through a surface point, and a direction of slip in it. Angles are in degrees.
type Plane struct {
	Angle       float64 `json:"angle"`       // of its normal from the pipe axis, seen from outside
	Inclination float64 `json:"inclination"` // to the surface: 90 cuts straight into the wall
	Slip        float64 `json:"slip"`        // 0 along the surface, 90 into the wall

	shear, normal [4]float64 // weights of a tensor's xx, yy, xy and zz
}

// planes are searched for the critical one: those square to the surface every 5°, and inclined ones
// every 10°. The largest shear lies on one square to it or at 45°; normal stress can draw the critical one between.
var planes = func() (all []Plane) {
	for angle := 0.0; angle < 180; angle += 5 {
		all = append(all, newPlane(angle, 90, 0))
	}
	for _, inclination := range []float64{45, 50, 65} {
		for angle := 0.0; angle < 180; angle += 10 {
			for slip := 0.0; slip < 180; slip += 45 {
				all = append(all, newPlane(angle, inclination, slip))
			}
		}
	}
	return all
}()

func newPlane(angle, inclination, slip float64) Plane {
	sa, ca := math.Sincos(angle * math.Pi / 180)
	si, ci := math.Sincos(inclination * math.Pi / 180)
	ss, cs := math.Sincos(slip * math.Pi / 180)
	n, s := [3]float64{si * ca, si * sa, ci}, [3]float64{-cs*sa + ss*ci*ca, cs*ca + ss*ci*sa, -ss * si}
	return Plane{
		Angle: angle, Inclination: inclination, Slip: slip,
		shear:  [4]float64{2 * n[0] * s[0], 2 * n[1] * s[1], n[0]*s[1] + n[1]*s[0], 2 * n[2] * s[2]},
		normal: [4]float64{n[0] * n[0], n[1] * n[1], 2 * n[0] * n[1], n[2] * n[2]},
	}
}

// planeSearch is the Fatemi-Socie criterion under variable amplitude: it rainflow-counts the
// shear on every plane, and the one with most damage is critical. It is part of the stored format.
type planeSearch struct {
	Counts []rainflow.Stream
	Booked []float64
	Leader int
	// Pending are the cycles that have raised the most damage on any plane, each with its share of that rise.
	Pending []Cycle
	Last    counting.Vector // the latest strain that was counted
	Hottest float64         // since then
}

func (s planeSearch) clone() planeSearch {
	s.Counts, s.Booked, s.Pending = slices.Clone(s.Counts), slices.Clone(s.Booked), slices.Clone(s.Pending)
	for i := range s.Counts {
		s.Counts[i] = s.Counts[i].Clone()
	}
	return s
}

// searchPlanes counts the solid's present state on every plane, and returns a block once one is full.
func (a *Account) searchPlanes(at int64, temperature float64) []Block {
	s, position := &a.state.Planes, counting.Vector(a.solid.Equivalent())
	if s.Counts == nil {
		*s = planeSearch{Counts: make([]rainflow.Stream, len(planes)), Booked: make([]float64, len(planes)), Hottest: math.NaN()}
	} else if distance(position, s.Last) <= a.model.Counting.Gate/4 {
		s.Hottest = rainflow.Higher(s.Hottest, temperature)
		return nil
	}
	temperature = rainflow.Higher(s.Hottest, temperature)
	s.Last, s.Hottest = position, math.NaN()
	strain, stress := a.solid.Strain(), a.solid.Stress()
	before := s.Booked[s.Leader]
	var closed, leading []Cycle
	var plane int
	book := func(swing rainflow.Swing) {
		if c, ok := a.rateSwing(swing); ok {
			closed, s.Booked[plane] = append(closed, c), s.Booked[plane]+c.Damage
		}
	}
	for plane = range planes {
		shear, normal := planes[plane].resolve(strain, stress)
		closed = closed[:0]
		s.Counts[plane].Add(at, shear, rainflow.Highs{normal, temperature}, book)
		if len(closed) > 0 && s.Booked[plane] >= s.Booked[s.Leader] {
			s.Leader, leading = plane, append(leading[:0], closed...)
		}
	}
	if s.Pending = append(s.Pending, share(leading, s.Booked[s.Leader]-before)...); len(s.Pending) < planeBlock {
		return nil
	}
	block := blockOf(s.Pending)
	s.Pending = nil
	return []Block{block}
}

func (p *Plane) resolve(e strainrecon.Strain, s strainrecon.Stress) (shear, normal float64) {
	return p.shear[0]*e.Axial + p.shear[1]*e.Hoop + p.shear[2]*e.Shear + p.shear[3]*e.Radial,
		p.normal[0]*s.Axial + p.normal[1]*s.Hoop + p.normal[2]*s.Shear + p.normal[3]*s.Radial
}

// openPlanes returns the cycles not yet booked, and the plane that is critical with them.
func (a *Account) openPlanes(repeated bool) ([]Block, *Plane) {
	s := &a.state.Planes
	var open, leading []Cycle
	var critical *Plane
	var most float64
	for plane := range s.Counts {
		total := s.Booked[plane]
		open = open[:0]
		s.Counts[plane].Open(repeated, func(swing rainflow.Swing) {
			if c, ok := a.rateSwing(swing); ok {
				open, total = append(open, c), total+c.Damage
			}
		})
		if total > most*(1+1e-12) {
			most = total
			critical = new(planes[plane]) // a copy, which the caller may change
			leading = append(leading[:0], open...)
		}
	}
	if critical == nil {
		return nil, nil
	}
	return []Block{blockOf(slices.Concat(s.Pending, share(leading, max(0, most-s.Booked[s.Leader]))))}, critical
}

// share scales cycles' damage to a total.
func share(cycles []Cycle, total float64) []Cycle {
	sum := blockOf(cycles).Damage
	for i := range cycles {
		if sum > 0 {
			cycles[i].Damage *= total / sum
		}
	}
	return cycles
}

func blockOf(cycles []Cycle) Block {
	block := Block{Cycles: cycles}
	for _, c := range cycles {
		block.Damage += c.Damage
	}
	return block
}

// rateSwing applies (Δγ/2)(1 + k σn,max/σy), the titanium paper's eq. 5. Compression earns no credit.
func (a *Account) rateSwing(swing rainflow.Swing) (Cycle, bool) {
	if swing.Range() <= max(1.5*a.model.Counting.Gate, 1e-12) { // the shear of a uniaxial strain is at most 1.5 times it
		return Cycle{}, false
	}
	m, temperature := a.material, swing.Highs[1]
	c := Cycle{Cycle: counting.Cycle{
		Axis: 1, Start: min(swing.From.Time, swing.To.Time), End: max(swing.From.Time, swing.To.Time), Range: swing.Range(),
		Mean: (swing.From.Value + swing.To.Value) / 2, Count: swing.Count, Temperature: temperature,
	}}
	weight := *m.FatemiSocie / m.YieldStrength.At(temperature)
	curve, size := &m.ShearFatigue, c.Range*(1+weight*max(0, swing.Highs[0]))
	if curve.Curve == nil {
		curve, size = &m.Fatigue, m.uniaxialRange(size, weight, temperature)
	}
	a.model.charge(&c, curve, size, 1)
	return c, true
}

// uniaxialRange is the push-pull range with a given Fatemi-Socie range, for a material with no shear curve. This is our own.
func (m *Material) uniaxialRange(target, weight, temperature float64) float64 {
	cyclic, modulus := m.Cyclic(), m.YoungsModulus.At(temperature)
	strain := target / 1.5
	for range 30 {
		stress := cyclic.StressRange(strain, temperature)
		shear := 1.5*strain - (0.5-*m.Poisson)*stress/modulus
		ratio := target / (shear * (1 + weight*stress/4))
		if strain *= math.Pow(ratio, 0.8); math.Abs(ratio-1) < 1e-6 {
			break
		}
	}
	return strain
}

func distance(a, b counting.Vector) float64 {
	return counting.Vector{X: a.X - b.X, Y: a.Y - b.Y, Z: a.Z - b.Z}.Length()
}
