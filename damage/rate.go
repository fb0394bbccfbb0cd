package damage

import (
	"cmp"
	"math"

	"github.com/pipewarden/pipewarden/counting"
)

// largestMeanShare of the tensile strength keeps Goodman's line finite.
const largestMeanShare = 0.95

// Block is counted cycles with their damage.
type Block struct {
	Level  int     // as in [counting.Block]
	FNP    float64 // of its frame
	Damage float64 // the sum of its cycles'
	Cycles []Cycle
}

// Cycle is a counted cycle with its share of its block's damage.
type Cycle struct {
	counting.Cycle
	Damage float64
	// Beyond is true if it is too large, hot or slow for the material's data, and Below if it is too small.
	Beyond, Below bool
}

// Rate gives each cycle of a block its damage, for any criterion but [FatemiSocie].
// It checks nothing: the model and the material must be ones that [NewAccount] accepts.
//
// Cycles add by Miner's rule on their own axis. For [ItohSakane] a range Δε acts as
// (1 + α f_NP) Kt Δε, and the axes combine as D = Σd²/Σd (Itoh 2001, eq. 7; the third axis is our
// own). The other criteria are the largest value over a cycle, so their worst axis counts alone.
func (m *Model) Rate(block counting.Block, material *Material, site Site) Block {
	site = site.withDefaults()
	rated := Block{Level: block.Level, FNP: block.Frame.FNP, Cycles: make([]Cycle, len(block.Cycles))}
	factors := [3]float64{1, 1, 1}
	if m.Criterion.isOhkawa() {
		var constants OhkawaConstants
		if material.Ohkawa != nil {
			constants = *material.Ohkawa
		}
		factors = constants.factors(m.Criterion, &block.Frame)
	}
	var axes [3]float64
	inStress := m.StressPath || m.Criterion.isOhkawa()
	for i := range block.Cycles {
		c := &rated.Cycles[i]
		c.Cycle = block.Cycles[i]
		size := factors[c.Axis-1] * c.Range
		switch {
		case inStress:
			size = material.Cyclic().StrainRange(size*material.YoungsModulus.At(c.Temperature), c.Temperature)
		case m.Criterion == ItohSakane:
			size = m.Notch.local(size, site.Kt, c.Temperature, material)
		}
		m.rateCycle(c, size, material)
		axes[c.Axis-1] += c.Damage
	}
	weights := m.axisWeights(axes)
	for i := range rated.Cycles {
		c := &rated.Cycles[i]
		c.Damage *= weights[c.Axis-1]
		rated.Damage += c.Damage
	}
	return rated
}

// axisWeights gives the factor on each axis's damage that combines the three.
func (m *Model) axisWeights(damages [3]float64) (weights [3]float64) {
	sum := damages[0] + damages[1] + damages[2]
	worst := 0
	for i, d := range damages {
		if d > damages[worst] {
			worst = i
		}
		if sum > 0 && m.Criterion == ItohSakane {
			weights[i] = d / sum
		}
	}
	if m.Criterion != ItohSakane {
		weights[worst] = 1
	}
	return weights
}

// rateCycle gives a cycle its damage on its own axis, from its local strain range.
func (m *Model) rateCycle(c *Cycle, size float64, material *Material) {
	curve := &material.Fatigue
	temperature := c.Temperature
	if m.MeanStress && c.MeanStress > 0 {
		elastic := material.Cyclic().StressRange(size, temperature) / material.YoungsModulus.At(temperature)
		share := min(c.MeanStress/material.TensileStrength.At(temperature), largestMeanShare)
		size += elastic * share / (1 - share)
	}
	if m.Criterion == MisesStrain && material.ShearFatigue.Curve != nil { // the titanium paper's eq. 4
		curve = &material.ShearFatigue
		size = math.Sqrt(3) * size
	}
	kv, ks := 1.0, 1.0
	if m.Creep != TimeFraction && material.Creeps(temperature) {
		kv, ks = material.NMCFL.factors(c.Period)
		c.Beyond = c.Period*material.NMCFL.Slowest > 1.001
	}
	if m.Creep == FrequencyModified {
		size *= kv
	}
	nonProportional := 1.0
	if m.Criterion == ItohSakane && material.Alpha != nil {
		nonProportional += *material.Alpha * ks * c.FNP
	}
	if !m.PlasticTermOnly {
		size *= nonProportional
		nonProportional = 1
	}
	m.applyCurve(c, curve, size, nonProportional)
}

// applyCurve gives a cycle its Miner fraction, at a range on a curve whose plastic term is divided by a factor.
func (m *Model) applyCurve(c *Cycle, curve *FatigueCurve, size, factor float64) {
	life := weakenedLife(curve.Curve, size, c.Temperature, factor) / cmp.Or(m.LifeFactor, 1)
	if m.StrainFactor != 1 && m.StrainFactor != 0 {
		life = min(life, weakenedLife(curve.Curve, m.StrainFactor*size, c.Temperature, factor))
	}
	c.Damage = c.Count / max(life, shortestLife)
	tooLarge := curve.MaxRange > 0 && size > curve.MaxRange*1.001
	c.Beyond = c.Beyond || tooLarge || exceeds(c.Temperature, curve.MaxTemperature)
	c.Below = size < curve.MinRange*0.999
}

// shortestLife, in cycles, keeps a wild range from making a total infinite.
const shortestLife = 1e-9
