// Package alerts decides when a point needs attention. It does no I/O, and takes
// the time as an argument.
package alerts

import (
	"math"
	"time"
)

// Level is how serious an alert is.
type Level string

// The levels, from mild to serious.
const (
	Warning  Level = "warning"
	Critical Level = "critical"
)

// Kind is what a rule watches.
type Kind string

// The kinds of rule, with the unit of their values.
const (
	Usage         Kind = "usage"          // share of life
	DamageRate    Kind = "damage_rate"    // share of life a year, over the last week
	RemainingLife Kind = "remaining_life" // years to the envelope, at P10
	LargeCycle    Kind = "large_cycle"    // share of life that one recent cycle cost
	RampRate      Kind = "ramp_rate"      // K/min
	Temperature   Kind = "temperature"    // °C
	FNP           Kind = "f_np"
	Sensor        Kind = "sensor"     // open faults
	Silence       Kind = "silence"    // minutes
	Assessment    Kind = "assessment" // 1 while the point cannot be assessed
)

// Kinds lists every kind.
func Kinds() []Kind {
	return []Kind{Assessment, Usage, RemainingLife, DamageRate, LargeCycle, Temperature, RampRate, FNP, Sensor, Silence}
}

// Rule holds the thresholds of one kind. A threshold of NaN is off.
//
// So is one that is left at zero, which every value would meet. There are two exceptions, in which zero has a
// meaning: [RemainingLife], and a [Temperature] of 0 °C that is a warning below Critical or is critical above Warning.
type Rule struct {
	Warning, Critical float64
	// For is how long a threshold must be met before the alert fires.
	For time.Duration
	// Keep is how long a threshold must be clear before the alert resolves.
	Keep time.Duration
}

// Rules holds a rule for each kind that is watched. A kind that it lacks is off.
type Rules map[Kind]Rule

// DefaultRules are our own judgement, not a code's. The temperature has no default here.
func DefaultRules() Rules {
	off := math.NaN()
	return Rules{
		Assessment:    {Warning: off, Critical: 1},
		Usage:         {Warning: 0.5, Critical: 0.8},
		RemainingLife: {Warning: 5, Critical: 1, For: time.Hour},
		DamageRate:    {Warning: 0.1, Critical: 0.5, For: time.Hour},
		LargeCycle:    {Warning: 0.001, Critical: 0.01},
		Temperature:   {Warning: off, Critical: off, Keep: time.Hour},
		RampRate:      {Warning: 10, Critical: off, Keep: 24 * time.Hour},
		FNP:           {Warning: 0.7, Critical: off, For: time.Hour, Keep: 24 * time.Hour},
		Sensor:        {Warning: 1, Critical: off, For: 10 * time.Minute},
		Silence:       {Warning: 10, Critical: 360},
	}
}

// threshold returns that of a kind at a level, or NaN if it is off.
func (r Rules) threshold(kind Kind, level Level) float64 {
	rule, present := r[kind]
	threshold := rule.Warning
	if level == Critical {
		threshold = rule.Critical
	}
	zeroIsMeant := kind == RemainingLife || kind == Temperature && !(rule.Warning >= rule.Critical)
	if !present || threshold == 0 && !zeroIsMeant {
		return math.NaN()
	}
	return threshold
}

// Level returns the highest level that a value meets, or "" for none.
func (r Rules) Level(kind Kind, value float64) Level {
	switch {
	case kind.meets(value, r.threshold(kind, Critical)):
		return Critical
	case kind.meets(value, r.threshold(kind, Warning)):
		return Warning
	}
	return ""
}

// meets is false if the value or the threshold is NaN.
func (k Kind) meets(value, threshold float64) bool {
	if k == RemainingLife {
		return value <= threshold
	}
	return value >= threshold
}

// clears is the hysteresis: a value must be well back from its threshold, or an alert would flap.
func (k Kind) clears(value, threshold float64) bool {
	const (
		share  = 0.8 // of the threshold
		kelvin = 10  // below it
	)
	switch k {
	case RemainingLife:
		return value*share > threshold
	case Temperature:
		return value < threshold-kelvin
	}
	return value < share*threshold
}
