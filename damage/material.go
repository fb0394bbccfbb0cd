package damage

import (
	"math"

	"github.com/pipewarden/pipewarden/damage/plasticity"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// Material holds the constants that are known; the others are nil or zero.
// [Model.Lacks] names those that a model needs.
type Material struct {
	Poisson                        *float64
	YoungsModulus                  strainrecon.Property
	YieldStrength, TensileStrength strainrecon.Property
	// CyclicStrength and CyclicExponent are K′ and n′ of [plasticity.Cyclic].
	CyclicStrength, CyclicExponent strainrecon.Property

	Fatigue      FatigueCurve
	ShearFatigue FatigueCurve // in ranges of engineering shear strain
	Alpha        *float64     // the sensitivity to non-proportional load
	// ShearWeight scales the pipe's shear strain against its normal strains in the
	// Itoh-Sakane path. It is our own term; zero means 1, which is the published method.
	ShearWeight float64
	FatemiSocie *float64 // k
	Ohkawa      *OhkawaConstants

	// CreepThreshold is the temperature above which creep must be assessed.
	CreepThreshold *float64
	Rupture        *Rupture
	CreepRate      plasticity.CreepRate
	NMCFL          *NMCFL
	Relaxation     *Relaxation
	Ductility      *Ductility
	Envelope       Envelope
}

// FatigueCurve is a curve with its valid range. A limit of zero means that none is stated.
type FatigueCurve struct {
	Curve              Curve
	MinRange, MaxRange float64
	MaxTemperature     *float64
}

// Rupture is a rupture law with its valid range. A MaxStress of zero means that none is stated.
type Rupture struct {
	Law            *LarsonMiller
	MaxStress      float64
	MaxTemperature *float64
}

// Covers reports whether a stress and a temperature lie within the law's range.
func (r *Rupture) Covers(stress, temperature float64) bool {
	return !exceeds(temperature, r.MaxTemperature) && (r.MaxStress == 0 || !(stress > r.MaxStress))
}

func exceeds(temperature float64, limit *float64) bool {
	return limit != nil && known(temperature) && temperature > *limit
}

// Creeps reports whether a temperature may be in the creep range. It may if either is unknown.
func (m *Material) Creeps(temperature float64) bool {
	return m.CreepThreshold == nil || !(temperature <= *m.CreepThreshold)
}

// Cyclic is the cyclic stress-strain curve.
func (m *Material) Cyclic() plasticity.Cyclic {
	return plasticity.Cyclic{Modulus: m.YoungsModulus, Strength: m.CyclicStrength, Exponent: m.CyclicExponent}
}

// hasCyclic reports whether stress can be had from strain.
func (m *Material) hasCyclic() bool {
	return len(m.YoungsModulus) > 0 && len(m.CyclicStrength) > 0 && len(m.CyclicExponent) > 0 && m.Poisson != nil
}

// Lattice is a crystal structure. Its value is the factor S of Morishita 2016, eq. 3.15.
type Lattice float64

// The lattices for which α can be estimated.
const (
	FCC Lattice = 1
	BCC Lattice = 2
)

// AlphaFromHardening estimates α from the share by which the stress amplitude of a
// circular path exceeds that of push-pull (Morishita 2016, eq. 3.14).
func AlphaFromHardening(share float64, lattice Lattice) float64 {
	return float64(lattice) * (0.8*share + 0.1)
}

// AlphaFromTensileTest estimates α as S(σB − σY)/σB (Morishita 2016, eq. 3.15).
func AlphaFromTensileTest(tensileStrength, yieldStrength float64, lattice Lattice) float64 {
	return float64(lattice) * (tensileStrength - yieldStrength) / tensileStrength
}

// NMCFL holds the constants of Nakayama et al. 2021, eq. 5 and 6.
type NMCFL struct {
	Frequency float64 // v0, in Hz: cycles at least this fast do not creep
	Exponent  float64 // (k − 1)β, which is at most zero
	Chi       float64
	Slowest   float64 // Hz; slower cycles are flagged
}

// factors returns Kv and Ks for a cycle of the given period in seconds. The paper prints
// Ks = χ(v1/v0 − 1), which is 0 where it must be 1; χ^(v1/v0 − 1) is our reading.
func (n NMCFL) factors(period float64) (kv, ks float64) {
	ratio := min(1, 1/(period*n.Frequency))
	return math.Pow(ratio, n.Exponent), math.Pow(n.Chi, ratio-1)
}

// Relaxation is the curve σ = σ0 exp(−A t^M) of a hold, with t in hours (Nakayama et al. 2021, eq. 11).
type Relaxation struct{ A, M float64 }

// Left is the share of the stress that is left after some hours.
func (r Relaxation) Left(hours float64) float64 { return math.Exp(-r.A * math.Pow(hours, r.M)) }

// Ductility is the rupture strain in creep, δ, and at rates too fast for creep, δ0.
type Ductility struct{ Creep, Fast float64 }
