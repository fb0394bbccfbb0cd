package damage

import (
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/internal/rainflow"
)

// cyclesPerPlaneBlock is how many cycles are booked together.
const cyclesPerPlaneBlock = 1024

// planeSearch is the Fatemi-Socie criterion under variable amplitude: it rainflow-counts
// the shear on every plane, and the one with most damage is critical.
type planeSearch struct {
	streams  []rainflow.Stream // for each of planes; nil before the first sample
	damage   []float64         // of each plane's closed cycles
	critical int               // the plane with the most of it
	// pending are the cycles that have raised the critical damage, each with its share of that rise.
	pending []Cycle
	last    counting.Vector // the latest strain that was counted
	hottest float64         // °C, of the samples passed over since then; NaN if there are none
}

func (s planeSearch) clone() planeSearch {
	s.streams = slices.Clone(s.streams)
	s.damage = slices.Clone(s.damage)
	s.pending = slices.Clone(s.pending)
	for i := range s.streams {
		s.streams[i] = s.streams[i].Clone()
	}
	return s
}

// searchPlanes counts the solid's present state on every plane, and returns a block once one is full.
func (a *Account) searchPlanes(at int64, temperature float64) []Block {
	s := &a.state.planes
	position := counting.Vector(a.solid.Equivalent())
	if s.streams == nil {
		*s = planeSearch{
			streams: make([]rainflow.Stream, len(planes)),
			damage:  make([]float64, len(planes)),
			hottest: math.NaN(),
		}
	} else if distance(position, s.last) <= a.model.Counting.Gate/4 {
		s.hottest = rainflow.Higher(s.hottest, temperature)
		return nil
	}
	temperature = rainflow.Higher(s.hottest, temperature)
	s.last = position
	s.hottest = math.NaN()
	strain := a.solid.Strain()
	stress := a.solid.Stress()
	before := s.damage[s.critical]
	var closed, leading []Cycle
	var plane int
	book := func(swing rainflow.Swing) {
		if c, ok := a.rateSwing(swing); ok {
			closed = append(closed, c)
			s.damage[plane] += c.Damage
		}
	}
	for plane = range planes {
		shear, normal := planes[plane].resolve(strain, stress)
		closed = closed[:0]
		s.streams[plane].Add(at, shear, rainflow.Highs{normal, temperature}, book)
		if len(closed) > 0 && s.damage[plane] >= s.damage[s.critical] {
			s.critical = plane
			leading = append(leading[:0], closed...)
		}
	}
	s.pending = append(s.pending, scaleDamage(leading, s.damage[s.critical]-before)...)
	if len(s.pending) < cyclesPerPlaneBlock {
		return nil
	}
	block := blockOf(s.pending)
	s.pending = nil
	return []Block{block}
}

// openPlanes returns the cycles not yet booked, and the plane that is critical with them.
func (a *Account) openPlanes(repeated bool) ([]Block, *Plane) {
	s := &a.state.planes
	var open, leading []Cycle
	var critical *Plane
	var most float64
	for plane := range s.streams {
		total := s.damage[plane]
		open = open[:0]
		s.streams[plane].Open(repeated, func(swing rainflow.Swing) {
			if c, ok := a.rateSwing(swing); ok {
				open = append(open, c)
				total += c.Damage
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
	return []Block{blockOf(slices.Concat(s.pending, scaleDamage(leading, max(0, most-s.damage[s.critical]))))}, critical
}

// scaleDamage scales the damage of some cycles, in place, so that it adds up to a total.
func scaleDamage(cycles []Cycle, total float64) []Cycle {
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
	// The shear of a uniaxial strain is at most 1.5 times that strain.
	if swing.Range() <= max(1.5*a.model.Counting.Gate, 1e-12) {
		return Cycle{}, false
	}
	m := a.material
	temperature := swing.Highs[1]
	c := Cycle{Cycle: counting.Cycle{
		Axis:        1,
		Start:       min(swing.From.Time, swing.To.Time),
		End:         max(swing.From.Time, swing.To.Time),
		Range:       swing.Range(),
		Mean:        (swing.From.Value + swing.To.Value) / 2,
		Count:       swing.Count,
		Temperature: temperature,
	}}
	weight := *m.FatemiSocie / m.YieldStrength.At(temperature)
	curve := &m.ShearFatigue
	size := c.Range * (1 + weight*max(0, swing.Highs[0]))
	if curve.Curve == nil {
		curve = &m.Fatigue
		size = m.uniaxialRange(size, weight, temperature)
	}
	a.model.applyCurve(&c, curve, size, 1)
	return c, true
}

// uniaxialRange is the push-pull range with a given Fatemi-Socie range,
// for a material with no shear curve. This is our own.
func (m *Material) uniaxialRange(target, weight, temperature float64) float64 {
	cyclic := m.Cyclic()
	modulus := m.YoungsModulus.At(temperature)
	strain := target / 1.5
	for range 30 {
		stress := cyclic.StressRange(strain, temperature)
		shear := 1.5*strain - (0.5-*m.Poisson)*stress/modulus
		ratio := target / (shear * (1 + weight*stress/4))
		strain *= math.Pow(ratio, 0.8)
		if math.Abs(ratio-1) < 1e-6 {
			break
		}
	}
	return strain
}

func distance(a, b counting.Vector) float64 {
	return counting.Vector{X: a.X - b.X, Y: a.Y - b.Y, Z: a.Z - b.Z}.Length()
}
