package damage

import (
	"math"
	"time"
)

// CreepIntegral sums the time fraction ∫dt/t_r from the rate 1/t_r at each step, which [LarsonMiller.Rate] gives.
//
// Between two measured steps it uses the trapezoid rule. A gap is charged at the higher of the rates at its two ends,
// and the time before the first measured step at that step's rate. That is our own. A step that goes back in time
// adds nothing. The sum is compensated (Neumaier), so that decades of short steps lose nothing to round-off.
//
// The zero value is ready to use. The fields are its whole state, and are exported so that it can be saved.
type CreepIntegral struct {
	Sum          float64 // the time fraction up to MeasuredAt
	Compensation float64 // what round-off has taken from Sum
	Provisional  float64 // the time fraction after MeasuredAt, which the next measured step can only raise

	Started bool  // it has had a step
	Time    int64 // of the latest step, in Unix nanoseconds

	Measured   bool    // it has had a measured step since it began, or since the latest Skip
	MeasuredAt int64   // the time of the latest measured step; until there is one, of the first step or that Skip
	Rate       float64 // per hour, at the latest measured step
}

// Total is the time fraction so far. It is 1 at rupture.
func (c *CreepIntegral) Total() float64 { return c.Sum + c.Compensation + c.Provisional }

// Add takes a step whose rate, per hour, was measured. The arguments at and afterGap are as in [Sample].
// A rate that is NaN makes the total NaN; a step that lacks an input goes to [CreepIntegral.AddUnmeasured].
func (c *CreepIntegral) Add(at int64, rate float64, afterGap bool) {
	c.start(at)
	hours := hoursBetween(c.MeasuredAt, at)
	switch {
	case !c.Measured:
		c.addToSum(c.Provisional + rate*hours)
	case afterGap || c.MeasuredAt != c.Time:
		worse := max(rate, c.Rate)
		c.addToSum(max(c.Provisional+worse*hoursBetween(c.Time, at), worse*hours))
	default:
		c.addToSum((c.Rate + rate) / 2 * hours)
	}
	c.Provisional = 0
	c.Time = at
	c.Measured = true
	c.MeasuredAt = at
	c.Rate = rate
}

// AddUnmeasured takes a step at which the stress or the temperature is missing. The estimate is the rate per hour from
// what is still known, or NaN. The step is charged at that or at the latest measured rate, whichever is higher.
func (c *CreepIntegral) AddUnmeasured(at int64, estimate float64) {
	c.start(at)
	if math.IsNaN(estimate) {
		estimate = c.Rate
	}
	if c.Measured {
		c.Provisional += max(estimate, c.Rate) * hoursBetween(c.Time, at)
	}
	c.Time = at
}

// Skip passes over the time up to a step without charging it, for when creep is not being assessed.
func (c *CreepIntegral) Skip(at int64) {
	c.Started = true
	c.Time = at
	c.Measured = false
	c.MeasuredAt = at
}

func (c *CreepIntegral) start(at int64) {
	if !c.Started {
		c.Skip(at)
	}
}

func (c *CreepIntegral) addToSum(term float64) {
	next := c.Sum + term
	if c.Sum >= term {
		c.Compensation += c.Sum - next + term
	} else {
		c.Compensation += term - next + c.Sum
	}
	c.Sum = next
}

// hoursBetween is zero if the times are in the wrong order.
func hoursBetween(from, to int64) float64 { return time.Duration(max(to-from, 0)).Hours() }
