package damage_test

import (
	"math"
	"testing"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/plasticity"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// The steel's rupture and creep laws are both in σ⁵, so its time fraction is the stress that relaxes, over the modulus.
func TestAGapAndEarlierServiceRelaxAsAHoldDoes(t *testing.T) {
	const hours = 1000
	left := func(stress, hours float64) float64 {
		return math.Pow(math.Pow(stress, -4)+4*modulus*1e-15*hours, -0.25)
	}
	at := func(hour, stress float64) damage.Sample { return sample(3600*hour, stress/modulus, 0) }
	crept := func(samples ...damage.Sample) (total float64) {
		material := steel()
		material.CreepRate = plasticity.Norton{A: 1e-15, N: 5}
		site := smooth
		site.Heated = true
		account, err := damage.NewAccount(damage.DefaultModel(), material, site)
		testkit.Must(t, err)
		for _, s := range samples {
			_, err := account.Add(&s)
			testkit.Must(t, err)
			total += account.Crept().Tension
		}
		return total
	}
	gap := func(before, after damage.Sample) float64 {
		after.AfterGap = true
		after.Gap = &damage.Gap{Before: before.Settled(), Hours: hours}
		return crept(before, after)
	}
	hold := (120 - left(120, hours)) / modulus
	testkit.Within(t, "with like sides", gap(at(0, 120), at(hours, 120)), hold, 0.005)
	testkit.Within(t, "with the worse side first", gap(at(0, 120), at(hours, 0)), hold, 0.005)
	testkit.Within(t, "with the worse side last", gap(at(0, 0), at(hours, 120)), hold, 0.005)

	shocked := at(hours, 120)
	shocked.Passing = shocked.Elastic
	testkit.Near(t, "with a passing stress alone", gap(at(0, 0), shocked), 0, 0)

	old := at(0, 120)
	old.Age = 5 * hours
	want := (left(120, 5*hours) - left(120, 6*hours)) / modulus
	testkit.Within(t, "after earlier service", crept(old, at(hours, 120)), want, 0.01)
}
