// Package plantyear simulates years of a header and a tee with known damage, disturbs their records as historians,
// sensors, technicians and clocks do, and judges what the program makes of them. docs/plant-years.md has the method.
//
// It imports nothing from the rest of the module, so that it shares no fault with what it judges.
package plantyear

import (
	"hash/fnv"
	"math"
	"math/rand/v2"
)

// Times are whole seconds from the start of the year.
const (
	minute = 60
	hour   = 60 * minute
	day    = 24 * hour

	step = 30     // between true states
	scan = minute // between readings

	yearStart = 1735689600 // 1 January 2025, as a Unix time
)

// span is the times from one up to, but not including, another.
type span struct{ from, to int }

func (s span) holds(t int) bool { return s.from <= t && t < s.to }

// Year is the true history of the plant, and the damage that it did.
type Year struct {
	Seed  uint64
	Truth map[string]Damage // by the point's name

	length      int
	duty        duty
	header, tee wallHistory
	gaugeAngles []float64 // degrees from the tee's axis
}

// Simulate runs the plant for some days. The same seed gives the same year.
func Simulate(seed uint64, days int) *Year {
	y := &Year{Seed: seed, length: days * day, gaugeAngles: []float64{0}}
	if newRandom(seed, "gauges").chance(rosetteShare) {
		y.gaugeAngles = []float64{0, 45, 90}
	}
	y.duty = planDuty(newRandom(seed, "duty"), y.length)
	y.header = conduct(headerPipe, y.duty.steam)
	y.tee = conduct(teePipe, y.duty.steam)
	y.Truth = map[string]Damage{headerPoint: y.headerDamage(), teePoint: y.teeDamage()}
	return y
}

// random is a seeded stream of numbers.
type random struct{ *rand.Rand }

// newRandom gives each purpose a stream of its own, so that leaving out one disturbance changes no other.
func newRandom(seed uint64, purpose string) random {
	hash := fnv.New64a()
	hash.Write([]byte(purpose))
	return random{rand.New(rand.NewPCG(seed*0x9e3779b97f4a7c15, hash.Sum64()))} //nolint:gosec // a simulation
}

func (r random) chance(share float64) bool { return r.Float64() < share }

func (r random) uniform(low, high float64) float64 { return low + (high-low)*r.Float64() }

// logUniform makes each decade as likely as any other.
func (r random) logUniform(low, high float64) float64 { return low * math.Pow(high/low, r.Float64()) }

// between includes both ends.
func (r random) between(low, high int) int { return low + r.IntN(high-low+1) }

func (r random) sign() float64 { return pick(r, -1.0, 1.0) }

func pick[T any](r random, choices ...T) T { return choices[r.IntN(len(choices))] }
