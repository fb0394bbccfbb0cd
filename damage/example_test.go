package damage_test

import (
	"fmt"
	"log"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// A hundred push-pull cycles on a plain surface, at the range that the curve allows 10,000 times, use 1% of life.
func Example() {
	const poisson = 0.3
	curve := damage.UniversalSlope{A: 0.01, B: 0.6}
	steel := &damage.Material{Poisson: new(poisson), Alpha: new(0.8), Fatigue: damage.FatigueCurve{Curve: curve}}
	account, err := damage.NewAccount(damage.DefaultModel(), steel, damage.Site{})
	if err != nil {
		log.Fatal(err)
	}
	strainRange := curve.A*math.Pow(1e4, -0.12) + curve.B*math.Pow(1e4, -0.6)
	var blocks []damage.Block
	for second := range int64(201) {
		axial := strainRange * float64(second%2)
		strain := strainrecon.Strain{Axial: axial, Hoop: -poisson * axial}
		sample, err := damage.SampleFromStrain(second*int64(time.Second), strain, poisson, 20)
		if err != nil {
			log.Fatal(err)
		}
		booked, err := account.Add(&sample)
		if err != nil {
			log.Fatal(err)
		}
		blocks = append(blocks, booked...)
	}
	open, _ := account.Open() // without these, the total lacks the largest cycles
	var total float64
	for _, block := range append(blocks, open...) {
		total += block.Damage
	}
	fmt.Printf("fatigue damage %.4f\n", total)
	// Output: fatigue damage 0.0100
}

// At 1000 K this steel lasts 100,000 h × (100 MPa/σ)⁵. So 100,000 h at a reference stress of 100 MPa are one whole
// life. At a notch with a Kt of 1.2, where nothing relaxes, they are 1.2⁵ = 2.488 lives: the Account finds the excess.
func ExampleCreepIntegral() {
	const stress, modulus, temperature = 100, 200_000, 726.85
	law, err := damage.NewLarsonMiller(20, []float64{35_000, -5000})
	if err != nil {
		log.Fatal(err)
	}
	steel := &damage.Material{
		Poisson:        new(0.3),
		YoungsModulus:  strainrecon.Constant(modulus),
		CyclicStrength: strainrecon.Constant(1000),
		CyclicExponent: strainrecon.Constant(0.15),
		Fatigue:        damage.FatigueCurve{Curve: damage.UniversalSlope{A: 0.01, B: 0.6}},
		Alpha:          new(0.8),
		Rupture:        &damage.Rupture{Law: law},
	}
	account, err := damage.NewAccount(damage.DefaultModel(), steel, damage.Site{Kt: 1.2, Heated: true})
	if err != nil {
		log.Fatal(err)
	}
	var reference damage.CreepIntegral
	var local damage.Creep
	for hour := int64(0); hour <= 100_000; hour += 1000 {
		at := hour * int64(time.Hour)
		sample, err := damage.SampleFromStress(at, strainrecon.Stress{Axial: stress}, modulus, temperature)
		if err != nil {
			log.Fatal(err)
		}
		sample.Reference = stress
		if _, err := account.Add(&sample); err != nil {
			log.Fatal(err)
		}
		reference.Add(sample.Time, law.Rate(sample.Reference, sample.Metal), sample.AfterGap)
		local = local.Plus(account.Crept())
	}
	fmt.Printf("of the reference stress: %.3f\n", reference.Total())
	fmt.Printf("at the notch: %.3f\n", reference.Total()+local.Tension+local.Compression)
	// Output:
	// of the reference stress: 1.000
	// at the notch: 2.488
}

// A stress of 200 MPa over a modulus of 200,000 MPa is 0.001. A modulus in GPa is refused.
func ExampleSampleFromStress() {
	stress := strainrecon.Stress{Axial: 200}
	sample, err := damage.SampleFromStress(0, stress, 200_000, 20)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f\n", sample.Elastic.Axial)
	_, err = damage.SampleFromStress(0, stress, 200, 20)
	fmt.Println(err)
	// Output:
	// 0.0010
	// a modulus of 200 is not in MPa, in which a steel's is about 200000
}

// Under equal strains in both directions, as in a thermal shock, the stress over Young's modulus is ε/(1 − ν).
func ExampleSampleFromStrain() {
	sample, err := damage.SampleFromStrain(0, strainrecon.Strain{Axial: 700e-6, Hoop: 700e-6}, 0.3, 20)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("axial %.4f, hoop %.4f\n", sample.Elastic.Axial, sample.Elastic.Hoop)
	// Output: axial 0.0010, hoop 0.0010
}

// The zero Site is a plain surface. This curve allows a range of 0.4% 1000 times and
// one of 0.8% 100 times, so a Kt of 2 makes a cycle of 0.4% cost ten times as much.
func ExampleSite() {
	curve := damage.Table{{Cycles: 100, Range: 0.008}, {Cycles: 1000, Range: 0.004}}
	steel := &damage.Material{Poisson: new(0.3), Alpha: new(0.8), Fatigue: damage.FatigueCurve{Curve: curve}}
	var cycle []damage.Sample
	for second, stress := range []float64{-400, 400, -400} {
		at := int64(second) * int64(time.Second)
		sample, err := damage.SampleFromStress(at, strainrecon.Stress{Axial: stress}, 200_000, 20)
		if err != nil {
			log.Fatal(err)
		}
		cycle = append(cycle, sample)
	}
	for _, site := range []damage.Site{{}, {Kt: 2}} {
		account, err := damage.NewAccount(damage.DefaultModel(), steel, site)
		if err != nil {
			log.Fatal(err)
		}
		blocks, _, _, err := account.Repeat(cycle)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.0f cycles\n", 1/blocks[0].Damage)
	}
	// Output:
	// 1000 cycles
	// 100 cycles
}

// At 100 MPa and 1000 K this law gives 10^((27000 − 1000 × 2)/1000 − 20) hours.
func ExampleLarsonMiller() {
	law, err := damage.NewLarsonMiller(20, []float64{27000, -1000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("rupture in %.0f h\n", 1/law.Rate(100, 726.85))
	// Output: rupture in 100000 h
}
