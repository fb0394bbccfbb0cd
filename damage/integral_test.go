package damage_test

import (
	"math"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// atHour is some hours after a time far from 1970, so that a first step that counted from zero would show.
func atHour(hours int64) int64 { return (500_000 + hours) * int64(time.Hour) }

func TestCreepIntegralAgainstSumsByHand(t *testing.T) {
	for name, test := range map[string]struct {
		steps func(*damage.CreepIntegral)
		want  float64
	}{
		"a ramp is a trapezoid": {func(c *damage.CreepIntegral) {
			c.Add(atHour(0), 1, false)
			c.Add(atHour(10), 3, false)
		}, 20},
		"each gap costs its worse end": {func(c *damage.CreepIntegral) {
			c.Add(atHour(0), 1, false)
			c.Add(atHour(10), 3, true)
			c.Add(atHour(12), 2, true)
		}, 3*10 + 3*2},
		"missing inputs keep the latest rate": {func(c *damage.CreepIntegral) {
			c.Add(atHour(0), 2, false)
			c.AddUnmeasured(atHour(3), math.NaN())
			c.AddUnmeasured(atHour(5), 1)
		}, 2 * 5},
		"a higher rate afterwards raises them": {func(c *damage.CreepIntegral) {
			c.Add(atHour(0), 2, false)
			c.AddUnmeasured(atHour(3), math.NaN())
			c.Add(atHour(5), 4, false)
		}, 4 * 5},
		"a higher estimate stays charged": {func(c *damage.CreepIntegral) {
			c.Add(atHour(0), 2, false)
			c.AddUnmeasured(atHour(3), 9)
			c.Add(atHour(5), 1, false)
		}, 9*3 + 2*2},
		"the first rate covers the time before it": {func(c *damage.CreepIntegral) {
			c.AddUnmeasured(atHour(0), math.NaN())
			c.AddUnmeasured(atHour(3), 9)
			c.Add(atHour(5), 2, false)
		}, 2 * 5},
		"skipped time is free": {func(c *damage.CreepIntegral) {
			c.Add(atHour(0), 7, false)
			c.Add(atHour(1), 7, false)
			c.Skip(atHour(100))
			c.Add(atHour(102), 2, false)
		}, 7 + 2*2},
		"going back takes nothing off": {func(c *damage.CreepIntegral) {
			c.Add(atHour(0), 1, false)
			c.Add(atHour(10), 1, false)
			c.Add(atHour(0), 1, false)
		}, 10},
	} {
		var integral damage.CreepIntegral
		test.steps(&integral)
		testkit.Near(t, name, integral.Total(), test.want, 0)
	}
}

func TestCreepIntegralKeepsStepsBelowRoundOff(t *testing.T) {
	const steps, rate = 100_000, 1e-18
	integral := damage.CreepIntegral{Sum: 0.5}
	for hour := range int64(steps + 1) {
		integral.Add(atHour(hour), rate, false)
	}
	testkit.Within(t, "the growth", integral.Total()-0.5, steps*rate, 0.002)
}
