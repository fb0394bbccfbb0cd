package wall

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"github.com/pipewarden/pipewarden/strainrecon"
)

// The wall's profile is a polynomial of this many terms. Sensors near the bore
// see thinner thermal layers, and need more.
const (
	fewestTerms = 10
	mostTerms   = 20
	// biotStep is the ratio between the Biot numbers whose modes are computed.
	biotStep = 1.01
)

// These index the first rows of modes.weights, and the temperatures of a profile. The sensors' rows follow.
const (
	atBore = iota
	atMean
	atOuter
	outputs
)

// modes diagonalise the heat equation. With the driving temperature u and
// dz/dτ = du/dτ − rate·z for each mode, in Fourier time τ, a temperature is u − Σ weight·z.
type modes struct {
	rates   []float64
	weights [][]float64
}

// shape is all that modes depend on.
type shape struct {
	pipe      strainrecon.Pipe
	depths    [maxSensors]float64
	sensors   int
	film      bool
	biotClass int
}

// knownModes maps each shape to its modes, which never change. A plant has many
// walls of few shapes, and each shape takes an eigenproblem to solve and under 2 kB to keep.
var knownModes sync.Map

func (m *Model) modes(biotClass int) *modes {
	key := shape{pipe: m.Pipe, sensors: len(m.Sensors), film: m.Film > 0, biotClass: biotClass}
	for i, s := range m.Sensors {
		key.depths[i] = s.Depth
	}
	found, ok := knownModes.Load(key)
	if !ok {
		found, _ = knownModes.LoadOrStore(key, m.newModes(biotClass))
	}
	return found.(*modes)
}

// terms is the number of modes. It decides the size of the stored state, and so must not change.
func (m *Model) terms() int {
	if m.Film > 0 {
		return mostTerms
	}
	return min(mostTerms, int(fewestTerms/math.Sqrt(1-m.Sensors[0].Depth/m.Pipe.Wall)))
}

// biotClass is the power of biotStep that is nearest to the Biot number at a temperature. It is zero with no film.
func (m *Model) biotClass(temperature float64) int {
	if m.Film == 0 {
		return 0
	}
	biot := m.Film * m.Pipe.Wall / 1000 / m.Conductivity.At(temperature)
	return int(math.Round(math.Log(biot) / math.Log(biotStep)))
}

// basis evaluates the trial functions and their slopes at x, from 0 on the bore to
// 1 outside: Legendre polynomials, times x where the bore's temperature is the driving one.
func (m *Model) basis(x float64) (values, slopes *mat.VecDense) {
	n := m.terms()
	p := make([]float64, n)
	dp := make([]float64, n)
	s := 2*x - 1
	p[0] = 1
	p[1] = s
	dp[1] = 2
	for j := 2; j < n; j++ {
		k := float64(j)
		p[j] = ((2*k-1)*s*p[j-1] - (k-1)*p[j-2]) / k
		dp[j] = dp[j-2] + 2*(2*k-1)*p[j-1]
	}
	if m.Film == 0 {
		for j := range p {
			dp[j] = p[j] + x*dp[j]
			p[j] *= x
		}
	}
	return mat.NewVecDense(n, p), mat.NewVecDense(n, dp)
}

// newModes solves Galerkin's eigenproblem K v = rate M v. Truncating the exact
// Bessel series instead would spoil the small high-frequency gains that matter here.
func (m *Model) newModes(biotClass int) *modes {
	n := m.terms()
	bore := m.Pipe.OuterDiameter/2/m.Pipe.Wall - 1 // radius, in walls
	area := bore + 0.5
	mass := mat.NewSymDense(n, nil)
	stiffness := mat.NewSymDense(n, nil)
	load := mat.NewVecDense(n, nil)
	nodes := make([]float64, n+2)
	shares := make([]float64, n+2)
	quad.Legendre{}.FixedLocations(nodes, shares, 0, 1)
	for i, x := range nodes {
		values, slopes := m.basis(x)
		weight := shares[i] * (bore + x) / area
		mass.SymRankOne(mass, weight, values)
		stiffness.SymRankOne(stiffness, weight, slopes)
		load.AddScaledVec(load, weight, values)
	}
	if m.Film > 0 {
		values, _ := m.basis(0)
		stiffness.SymRankOne(stiffness, math.Pow(biotStep, float64(biotClass))*bore/area, values)
	}
	rates, shapes := generalisedEigen(stiffness, mass)

	var excitation mat.VecDense
	excitation.MulVec(shapes.T(), load)
	weigh := func(functional mat.Vector) []float64 {
		var weights mat.VecDense
		weights.MulVec(shapes.T(), functional)
		weights.MulElemVec(&weights, &excitation)
		return weights.RawVector().Data
	}
	at := func(x float64) []float64 {
		values, _ := m.basis(x)
		return weigh(values)
	}
	result := &modes{rates: rates, weights: [][]float64{atBore: at(0), atMean: weigh(load), atOuter: at(1)}}
	for _, s := range m.Sensors {
		weights := make([]float64, n) // the fluid is the driving temperature itself
		if m.Film == 0 {
			weights = at(1 - s.Depth/m.Pipe.Wall)
		}
		result.weights = append(result.weights, weights)
	}
	return result
}

// generalisedEigen returns the eigenvalues of K v = λ M v, and vectors of unit length under M.
// Both matrices are positive definite for any valid Model, so no step can fail.
func generalisedEigen(stiffness, mass *mat.SymDense) ([]float64, *mat.Dense) {
	var cholesky mat.Cholesky
	var upper, inverse mat.TriDense
	cholesky.Factorize(mass)
	cholesky.UTo(&upper)
	_ = inverse.InverseTri(&upper)
	var reduced, vectors, shapes mat.Dense
	reduced.Product(inverse.T(), stiffness, &inverse)
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(mass.SymmetricDim(), reduced.RawMatrix().Data), true)
	eigen.VectorsTo(&vectors)
	shapes.Mul(&inverse, &vectors)
	return eigen.Values(nil), &shapes
}
