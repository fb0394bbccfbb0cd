package strainrecon

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const (
	// maxCondition bounds how much a layout may amplify its gauges' errors. The
	// standard rosettes are below 3; three gauges 5° apart are near 400.
	maxCondition = 100
	// calibrationPoisson is that of the steel on which gauge factors are usually measured (Vishay TN-509).
	calibrationPoisson = 0.285
)

// Gauge is one strain gauge on the outer face.
type Gauge struct {
	Direction float64 // in degrees from the pipe axis, positive towards the hoop direction
	Position  float64 // in degrees around the section
	// Transverse is its sensitivity across its grid, as a share of that along it.
	Transverse float64
}

// weights are what the gauge reads of εx, εy and γ: cos²θ, sin²θ and sinθ cosθ, with its transverse sensitivity.
func (g Gauge) weights() [3]float64 {
	sin, cos := math.Sincos(g.Direction * math.Pi / 180)
	k := g.Transverse
	scale := 1 / (1 - calibrationPoisson*g.Transverse)
	return [3]float64{scale * (cos*cos + k*sin*sin), scale * (sin*sin + k*cos*cos), scale * (1 - k) * sin * cos}
}

// Gauges is a layout of strain gauges: a fixed linear map from their readings to [Loads].
type Gauges struct {
	poisson float64
	weights [][3]float64 // per gauge
	reads   []Loads      // per gauge, what it reads of each load
	// unknowns are the load cases solved for. Each has a Mises stress of 1 and they are
	// orthogonal, so that too few gauges give the least load that explains them.
	unknowns []Loads
	solve    []Loads // per gauge, its weight in each load
	rank     int
}

var (
	axialCase   = Loads{Axial: 1}
	hoopCase    = Loads{Axial: 1 / math.Sqrt(3), Hoop: 2 / math.Sqrt(3)}
	torsionCase = Loads{Torsion: 1 / math.Sqrt(3)}
)

// NewRosette lays out three or more gauges at one spot. More than three are solved by least squares.
func NewRosette(gauges []Gauge, poisson float64) (Gauges, error) {
	if len(gauges) < 3 {
		return Gauges{}, errors.New("a rosette needs at least three gauges")
	}
	g := place(gauges, poisson).solving(axialCase, hoopCase, torsionCase)
	if g.rank < 3 {
		return Gauges{}, errors.New("the gauges must point in three clearly different directions")
	}
	return g, nil
}

// NewUniaxial is a single gauge under a stress in its own direction. Load in any other direction is misread.
func NewUniaxial(gauge Gauge, poisson float64) Gauges {
	sin, cos := math.Sincos(gauge.Direction * math.Pi / 180)
	return place([]Gauge{gauge}, poisson).solving(Loads{Axial: cos * cos, Hoop: sin * sin, Torsion: sin * cos})
}

// NewTube is a tube in tension and torsion. Its two readings are the axial strain
// and the engineering shear strain.
func NewTube(poisson float64) Gauges {
	g := Gauges{poisson: poisson}
	g.add([3]float64{1, 0, 0}, 0)
	g.add([3]float64{0, 0, 1}, 0)
	return g.solving(axialCase, torsionCase)
}

// NewSection lays out gauges around a section, for axial force and bending. Torsion
// and hoop stress are found too if the gauges' directions tell them apart from those.
func NewSection(gauges []Gauge, poisson float64) (Gauges, error) {
	if len(gauges) < 2 {
		return Gauges{}, errors.New("a section needs at least two gauges")
	}
	g := place(gauges, poisson).solving(axialCase, Loads{Bending0: math.Sqrt2}, Loads{Bending90: math.Sqrt2})
	for _, extra := range []Loads{torsionCase, hoopCase} {
		if wider := g.solving(append(slices.Clone(g.unknowns), extra)...); wider.rank > g.rank {
			g = wider
		}
	}
	if g.rank < 2 {
		return Gauges{}, errors.New("the gauges must lie at clearly different angles around the section")
	}
	return g, nil
}

// place lays out gauges, with no loads to solve for yet.
func place(gauges []Gauge, poisson float64) Gauges {
	g := Gauges{poisson: poisson}
	for _, gauge := range gauges {
		g.add(gauge.weights(), gauge.Position)
	}
	return g
}

func (g *Gauges) add(weights [3]float64, position float64) {
	g.weights = append(g.weights, weights)
	var reads Loads
	for load, stress := range outerFace(position) {
		reads[load] = g.Reading(len(g.weights)-1, stress.Strain(g.poisson))
	}
	g.reads = append(g.reads, reads)
}

// solving returns the layout that solves for some load cases.
func (g Gauges) solving(unknowns ...Loads) Gauges {
	g.unknowns = unknowns
	return g.Without(func(int) bool { return false })
}

// Without is the layout when some gauges are lost. Their readings are then ignored.
func (g Gauges) Without(lost func(gauge int) bool) Gauges {
	design := mat.NewDense(len(g.reads), len(g.unknowns), nil)
	for i := range g.reads {
		for j := range g.unknowns {
			if !lost(i) {
				design.Set(i, j, g.Explained(i, &g.unknowns[j]))
			}
		}
	}
	g.solve = make([]Loads, len(g.reads))
	g.rank = 0
	var svd mat.SVD
	if math.IsNaN(mat.Sum(design)) || !svd.Factorize(design, mat.SVDThin) {
		return g
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	for k, value := range svd.Values(nil) {
		if value*maxCondition < 1 { // a sound gauge reads about 1 of a unit load
			break
		}
		g.rank++
		for i := range g.solve {
			for j, unknown := range g.unknowns {
				for load, share := range unknown {
					if !lost(i) {
						g.solve[i][load] += share * v.At(j, k) * u.At(i, k) / value
					}
				}
			}
		}
	}
	return g
}

// Rank is the number of independent loads that the layout measures. Gauges beyond it are spare.
func (g *Gauges) Rank() int { return g.rank }

// Sees reports whether the layout tells a load from all others.
func (g *Gauges) Sees(load Load) bool {
	var found float64
	for i, reads := range g.reads {
		found += g.solve[i][load] * reads[load]
	}
	return math.Abs(found-1) < 0.05
}

// Reading is what a gauge shows of a strain at its own spot.
func (g *Gauges) Reading(gauge int, s Strain) float64 {
	w := &g.weights[gauge]
	return w[0]*s.Axial + w[1]*s.Hoop + w[2]*s.Shear
}

// Explained is what a gauge shows of loads other than pressure.
func (g *Gauges) Explained(gauge int, loads *Loads) (reading float64) {
	for load, share := range &g.reads[gauge] {
		reading += share * loads[load]
	}
	return reading
}

// Loads solves the layout for one reading per gauge, in the layout's order.
// The result is NaN if a reading is, or if their number is wrong.
func (g *Gauges) Loads(readings []float64) (loads Loads) {
	if len(readings) != len(g.solve) {
		return Loads{Axial: math.NaN()}
	}
	var axial, hoop, torsion, bending0, bending90 float64 // apart, so that they stay in registers
	for i, reading := range readings {
		w := &g.solve[i]
		axial += w[Axial] * reading
		hoop += w[Hoop] * reading
		torsion += w[Torsion] * reading
		bending0 += w[Bending0] * reading
		bending90 += w[Bending90] * reading
	}
	loads[Axial] = axial
	loads[Hoop] = hoop
	loads[Torsion] = torsion
	loads[Bending0] = bending0
	loads[Bending90] = bending90
	return loads
}

// Strain is that of the outer face at 0° around the section, from the readings alone.
func (g *Gauges) Strain(readings []float64) Strain {
	loads := g.Loads(readings)
	face := outerFace(0)
	return face.Stress(&loads).Strain(g.poisson)
}
