package life_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func hundredDays(d life.Damage) []life.Period {
	return slices.Repeat([]life.Period{{Hours: 24, Monitored: 24, Damage: d}}, 100)
}

func ExamplePace_Until() {
	history := slices.Repeat([]life.Period{{Hours: 24, Monitored: 24, Damage: life.Damage{Creep: 1e-4}}}, 1000)
	pace := life.Estimate(history, damage.Envelope{})
	band := pace.Until(life.Damage{Creep: 0.1}, damage.Envelope{}, life.Scatter{}, 1)[0]
	fmt.Printf("%.0f days\n", band.P50/24)
	// Output: 9000 days
}

func TestASteadyPlantHasAClosedForm(t *testing.T) {
	corner := damage.Envelope{Fatigue: 0.3, Creep: 0.3}
	pace := life.Estimate(hundredDays(life.Damage{Fatigue: 1e-4, Creep: 1e-4}), corner)
	band := pace.Until(life.Damage{Fatigue: 0.01, Creep: 0.01}, corner, life.Scatter{}, 1)[0]
	testkit.Within(t, "P10 to the corner", band.P10, 24*2900, 1e-9)
	testkit.Within(t, "P90 to the corner", band.P90, 24*2900, 1e-9)

	// A factor of 4 at 1.645σ is one of 4^(1.2816/1.645) at the tenth percentile.
	pace = life.Estimate(hundredDays(life.Damage{Creep: 1e-4}), corner)
	band = pace.Until(life.Damage{Creep: 0.01}, corner, life.Scatter{Creep: 4}, 1)[0]
	factor := math.Pow(4, 1.2816/1.6449)
	testkit.Within(t, "P10", band.P10, 24*(1e4/factor-100), 0.01)
	testkit.Within(t, "P50", band.P50, 24*9900, 1e-9)
	testkit.Within(t, "P90", band.P90, 24*(1e4*factor-100), 0.01)
}

func TestUnmonitoredTimeIsChargedAtTheSeenRate(t *testing.T) {
	history := append(hundredDays(life.Damage{Fatigue: 1e-4, Creep: 2e-4}), life.Period{Hours: 2400})
	pace := life.Estimate(history, damage.Envelope{})
	days := pace.Until(life.Damage{Fatigue: 0.01, Creep: 0.02}, damage.Envelope{}, life.Scatter{}, 1)[0].P50 / 24
	testkit.Within(t, "the days left", days, 1/3e-4-200, 1e-9)
}

func TestNoDamageIsNeverAndAPassedLimitIsNow(t *testing.T) {
	pace := life.Estimate(hundredDays(life.Damage{}), damage.Envelope{})
	bands := pace.Until(life.Damage{Creep: 0.6}, damage.Envelope{}, life.Scatter{}, 0.5, 1)
	if bands[0].P90 != 0 || !math.IsInf(bands[1].P10, 1) {
		t.Errorf("got %v", bands)
	}
}

// A plant gives each day's damage, by the nominal curves.
type plant func(day int, random *rand.Rand) life.Damage

func occasional(random *rand.Rand, everyDays, cost, sigma float64) float64 {
	if random.Float64() > 1/everyDays {
		return 0
	}
	return cost * math.Exp(sigma*random.NormFloat64())
}

var plants = map[string]plant{
	"two-shifting": func(_ int, r *rand.Rand) life.Damage {
		return life.Damage{Fatigue: occasional(r, 1.5, 1.5e-4, 0.6), Creep: 3e-5 * math.Exp(0.3*r.NormFloat64())}
	},
	"base load with rare trips": func(_ int, r *rand.Rand) life.Damage {
		return life.Damage{Fatigue: occasional(r, 40, 1e-3, 0.8), Creep: 1e-4 * math.Exp(0.2*r.NormFloat64())}
	},
	"shocks alone": func(_ int, r *rand.Rand) life.Damage { return life.Damage{Fatigue: occasional(r, 20, 3e-3, 1)} },
	"seasonal": func(day int, r *rand.Rand) life.Damage {
		demand := 1 + 0.6*math.Sin(2*math.Pi*float64(day)/365)
		return life.Damage{Fatigue: occasional(r, 7/demand, 5e-4, 0.6), Creep: 5e-5 * demand}
	},
}

// backTest runs plants to their true end, and returns the shares that ended before P10 and within the band.
func backTest(p plant, scatter life.Scatter) (early, within float64) {
	const runs, known = 600, 730
	corner := damage.Envelope{Fatigue: 0.3, Creep: 0.3}
	random := rand.New(rand.NewPCG(6, 6))
	for range runs {
		draw := func(factor float64) float64 { return math.Pow(max(1, factor), random.NormFloat64()/1.645) }
		heat := life.Damage{Fatigue: draw(scatter.Fatigue), Creep: draw(scatter.Creep)}
		season := random.IntN(365)
		var history []life.Period
		var counted, truth life.Damage
		var band life.Band
		day := 0
		for ; day < known || corner.Usage(heat.Fatigue*truth.Fatigue, heat.Creep*truth.Creep) < 1; day++ {
			d := p(season+day, random)
			truth = life.Damage{Fatigue: truth.Fatigue + d.Fatigue, Creep: truth.Creep + d.Creep}
			if day >= known {
				continue
			}
			period := life.Period{Hours: 24}
			if day < 300 || day >= 360 { // two months go unmonitored
				period.Monitored = 24
				period.Damage = d
				counted = life.Damage{Fatigue: counted.Fatigue + d.Fatigue, Creep: counted.Creep + d.Creep}
			}
			history = append(history, period)
			if day == known-1 {
				band = life.Estimate(history, corner).Until(counted, corner, scatter, 1)[0]
			}
		}
		if hours := 24 * float64(day-known); hours < band.P10 {
			early += 1.0 / runs
		} else if hours <= band.P90 {
			within += 1.0 / runs
		}
	}
	return early, within
}

func TestTheBandHoldsTheTrueDateAsOftenAsItClaims(t *testing.T) {
	for name, p := range plants {
		for _, scatter := range []life.Scatter{{}, {Fatigue: 2, Creep: 4}} {
			early, within := backTest(p, scatter)
			t.Logf("%s, scatter %v: %.0f%% before P10, %.0f%% within", name, scatter, 100*early, 100*within)
			// Batches shorter than a year take the seasons for chance, which can only widen the band.
			if early > 0.15 || within < 0.74 || within > 0.86 && (name != "seasonal" || scatter.Creep > 0) {
				t.Errorf("%s: the band is not what it claims", name)
			}
		}
	}
}
