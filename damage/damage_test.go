package damage_test

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func rangeAt(c damage.UniversalSlope, life float64) float64 {
	return c.A*math.Pow(life, -0.12) + c.B*math.Pow(life, -0.6)
}

func TestUniversalSlopeInvertsItsEquation(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		curve := damage.UniversalSlope{
			A: rapid.Float64Range(1e-3, 0.1).Draw(t, "a"),
			B: rapid.Float64Range(0.01, 5).Draw(t, "b"),
		}
		life := math.Pow(10, rapid.Float64Range(-1, 40).Draw(t, "log life"))
		testkit.Within(t, "life", curve.Life(rangeAt(curve, life), 20), life, 1e-11)
	})
}

func TestTheOtherCurves(t *testing.T) {
	manson := damage.CoffinManson{Elastic: 0.005, B: -0.09, Plastic: 0.3, C: -0.55}
	langer := damage.Langer{B: 0.3, Exponent: 0.5, Limit: 0.001}
	table := damage.Table{{Cycles: 10, Range: 0.04}, {Cycles: 1000, Range: 0.01}, {Cycles: 1e7, Range: 0.008}}
	for _, test := range []struct {
		curve             damage.Curve
		strainRange, life float64
	}{
		{manson, 2 * (0.005*math.Pow(2e4, -0.09) + 0.3*math.Pow(2e4, -0.55)), 1e4},
		{langer, 2 * (0.003 + 0.001), 1e4},
		{langer, (0.3/math.Sqrt(1e7) + 0.001), 1e7 * math.Pow(2, 1/0.12)}, // below its endurance limit
		{table, 0.02, 100}, {table, 0.08, 1}, {table, 0.004, 1e7 * math.Pow(2, 1/0.12)},
	} {
		got := test.curve.Life(test.strainRange, 20)
		testkit.Within(t, fmt.Sprintf("the life on %v", test.curve), got, test.life, 1e-9)
	}
}

// Morishita 2016 has α = 0.52 for SS400, from a hardening of 0.20.
func TestAlphaByEachRoute(t *testing.T) {
	testkit.Near(t, "from hardening", damage.AlphaFromHardening(0.2, damage.BCC), 0.52, 1e-12)
	testkit.Near(t, "from a tensile test", damage.AlphaFromTensileTest(600, 240, damage.FCC), 0.6, 1e-12)
}

func TestBandsTakeTheNextHotterCurveOrTheWorst(t *testing.T) {
	cold := damage.UniversalSlope{A: 0.012, B: 1}
	warm := damage.UniversalSlope{A: 0.005, B: 0.2}
	hot := damage.UniversalSlope{A: 0.008, B: 0.5}
	bands := damage.Bands{{UpTo: 100, Curve: cold}, {UpTo: 300, Curve: warm}, {UpTo: 600, Curve: hot}}
	for _, test := range []struct {
		temperature float64
		want        damage.UniversalSlope
	}{{-20, cold}, {100, cold}, {101, warm}, {900, hot}, {math.NaN(), warm}, {math.Inf(1), warm}} {
		testkit.Within(t, "life", bands.Life(rangeAt(test.want, 1e4), test.temperature), 1e4, 1e-9)
	}
}

func TestAxesCombineAsSumOfSquaresOverSum(t *testing.T) {
	curve := damage.UniversalSlope{A: 0.01, B: 0.6}
	const factor = (1 + 0.8*0.5) * 2
	block := new(damage.DefaultModel()).Rate(counting.Block{
		Cycles: []counting.Cycle{
			{Axis: 1, Range: rangeAt(curve, 100) / factor, FNP: 0.5, Count: 1},
			{Axis: 1, Range: rangeAt(curve, 25) / factor, FNP: 0.5, Count: 0.5},
			{Axis: 2, Range: rangeAt(curve, 100) / factor, FNP: 0.5, Count: 1},
		},
	}, steel(), damage.Site{Kt: 2, Ks: 2})
	total := block.Damage
	shares := []float64{block.Cycles[0].Damage, block.Cycles[1].Damage, block.Cycles[2].Damage}
	testkit.Within(t, "damage", total, (0.03*0.03+0.01*0.01)/0.04, 1e-9)
	testkit.Within(t, "the second axis's share", shares[2], 0.01*0.01/0.04, 1e-9)
	testkit.Within(t, "the shares' sum", shares[0]+shares[1]+shares[2], total, 1e-12)
}

func TestLarsonMiller(t *testing.T) {
	law, err := damage.NewLarsonMiller(20, []float64{35_000, -5000})
	testkit.Must(t, err)
	testkit.Within(t, "life at 100 MPa and 1000 K", 1/law.Rate(100, 726.85), 1e5, 1e-9)
	testkit.Near(t, "rate without stress", law.Rate(0, 726.85), 0, 0)
	if _, err := damage.NewLarsonMiller(20, []float64{-5000, 35_000}); err == nil {
		t.Error("coefficients in the wrong order were accepted")
	}
}

func TestCreepRateNeverFallsAsStressRises(t *testing.T) {
	// These turn round at 10 MPa and at 316 MPa.
	for _, polynomial := range [][]float64{{22_000, 4000, -2000}, {35_000, -10_000, 2000}} {
		law, err := damage.NewLarsonMiller(20, polynomial)
		testkit.Must(t, err)
		var previous float64
		for stress := 1e-6; stress < 1e9; stress *= 1.1 {
			rate := law.Rate(stress, 600)
			if rate < previous || math.IsInf(rate, 0) {
				t.Fatalf("%v: the rate goes from %g to %g at %g MPa", polynomial, previous, rate, stress)
			}
			previous = rate
		}
	}
}

func TestUsageIsTheShareOfTheRayToTheEnvelope(t *testing.T) {
	envelope := damage.Envelope{Fatigue: 0.1, Creep: 0.4}
	for _, on := range [][2]float64{{1, 0}, {0.55, 0.2}, {0.1, 0.4}, {0.05, 0.7}, {0, 1}} {
		for _, share := range []float64{0, 0.25, 1, 2} {
			testkit.Near(t, "usage", envelope.Usage(on[0]*share, on[1]*share), share, 1e-12)
		}
	}
	testkit.Near(t, "the linear sum", damage.Envelope{}.Usage(0.25, 0.5), 0.75, 0)
}
