package plantyear

import "math"

// Damage is in fractions of life.
type Damage struct {
	Fatigue float64 `json:"fatigue_damage"`
	Creep   float64 `json:"creep_damage"`
	Usage   float64 `json:"usage"`
}

// headerDamage takes its creep from the ligament's reference stress, as its material has no cyclic curve.
func (y *Year) headerDamage() Damage {
	reference := headerPipe.referenceStress() * holePitch / (holePitch - holeDiameter)
	return trueDamage(y.header.outer, parentCurve, y.holeStress, func(i int) float64 {
		return reference * y.duty.pressure[i]
	})
}

// teeDamage takes its creep from the larger of the reference stress and the weld's, which stays elastic.
func (y *Year) teeDamage() Damage {
	reference := teePipe.referenceStress()
	return trueDamage(y.tee.outer, weldCurve, y.weldStress, func(i int) float64 {
		return max(reference*y.duty.pressure[i], math.Abs(y.weldStress(i)))
	})
}

// trueDamage adds Miner's sum of one stress to the time fraction of another. Both are in MPa at each step.
func trueDamage(celsius []float64, curve fatigueCurve, cyclingStress, creepStress func(i int) float64) Damage {
	var d Damage
	counter := rainflow{record: func(stressRange, count float64) {
		d.Fatigue += count * curve.damage(stressRange/modulus)
	}}
	for i, temperature := range celsius {
		counter.add(cyclingStress(i))
		if i > 0 {
			d.Creep += creepRate(creepStress(i), temperature) * step / hour
		}
	}
	counter.finish()
	d.Usage = d.Fatigue + d.Creep
	return d
}

// creepRate is the inverse of the rupture time in hours.
func creepRate(stress, celsius float64) float64 {
	if celsius < creepThreshold || stress <= 0 {
		return 0
	}
	parameter := ruptureIntercept*math.Ln10 + ruptureSlope*math.Log(stress)
	return math.Exp(ruptureConstant*math.Ln10 - parameter/(celsius+273.15))
}

// fatigueCurve is Δε = elastic N^−0.12 + plastic N^−0.6.
type fatigueCurve struct{ elastic, plastic float64 }

// damage is that of one cycle. It leaves out lives of over 10¹² cycles, of which a year holds under 10⁶.
func (c fatigueCurve) damage(strainRange float64) float64 {
	const longestLife = 12 * math.Ln10
	if strainRange < c.elastic*math.Exp(-0.12*longestLife) {
		return 0
	}
	excess := func(logLife float64) float64 {
		return c.elastic*math.Exp(-0.12*logLife) + c.plastic*math.Exp(-0.6*logLife) - strainRange
	}
	return math.Exp(-bisect(excess, 0, 2*longestLife))
}

// rainflow is the three-point count of ASTM E1049.
type rainflow struct {
	record    func(size, count float64)
	reversals []float64 // the last one moves on until the signal turns
}

func (r *rainflow) add(value float64) {
	s := r.reversals
	if n := len(s); n > 1 && (value-s[n-1])*(s[n-1]-s[n-2]) >= 0 {
		s = s[:n-1]
	}
	s = append(s, value)
	for n := len(s); n >= 3; n = len(s) {
		previous := math.Abs(s[n-2] - s[n-3])
		if math.Abs(value-s[n-2]) < previous {
			break
		}
		if n == 3 { // the previous range holds the starting point
			r.record(previous, 0.5)
			s = s[1:]
		} else {
			r.record(previous, 1)
			s = append(s[:n-3], value)
		}
	}
	r.reversals = s
}

// finish counts the residue as half cycles.
func (r *rainflow) finish() {
	for i := 1; i < len(r.reversals); i++ {
		r.record(math.Abs(r.reversals[i]-r.reversals[i-1]), 0.5)
	}
}
