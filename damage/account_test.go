package damage_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/plasticity"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/strainrecon"
)

const modulus = 200e3

var smooth = damage.Site{Kt: 1, Ks: 1, Constraint: plasticity.Constraint{Kind: plasticity.Tube}}

func steel() *damage.Material {
	rupture, _ := damage.NewLarsonMiller(20, []float64{35_000, -5000}) // at 1000 K, 1e5 h × (100 MPa/σ)⁵
	return &damage.Material{
		Poisson:         new(0.3),
		YoungsModulus:   strainrecon.Constant(modulus),
		YieldStrength:   strainrecon.Constant(300),
		TensileStrength: strainrecon.Constant(600),
		CyclicStrength:  strainrecon.Constant(1000),
		CyclicExponent:  strainrecon.Constant(0.15),
		Fatigue:         damage.FatigueCurve{Curve: damage.UniversalSlope{A: 0.01, B: 0.6}},
		Alpha:           new(0.8),
		FatemiSocie:     new(0.5),
		Ohkawa:          new(damage.PublishedOhkawa(1.3)),
		Rupture:         &damage.Rupture{Law: rupture},
		NMCFL:           &damage.NMCFL{Frequency: 0.1, Exponent: -0.05, Chi: 3},
		Relaxation:      &damage.Relaxation{A: 0.4, M: 0.2},
		Ductility:       &damage.Ductility{Creep: 0.1, Fast: 0.5},
	}
}

// loopRange is the strain range of a stable loop of that steel.
func loopRange(stressRange float64) float64 {
	return stressRange/modulus + 2*math.Pow(stressRange/2000, 1/0.15)
}

func perCycle(strainRange float64) float64 { return 1 / testkit.SlopeLife(0.01, 0.6, strainRange) }

func sample(second, axial, shear float64) damage.Sample {
	return damage.Sample{
		Time:        int64(second * 1e9),
		Elastic:     strainrecon.Stress{Axial: axial, Shear: shear / math.Sqrt(3)},
		Temperature: 726.85,
		Metal:       726.85,
	}
}

// sine is one cycle of elastic Mises strain amplitudes, along the tube and in shear.
func sine(axial, shear, phase, period float64) (block []damage.Sample) {
	for i := 0.0; i <= 720; i++ {
		angle := i * math.Pi / 360
		block = append(block, sample(period*i/720, axial*math.Sin(angle), shear*math.Sin(angle-phase*math.Pi/180)))
	}
	return block
}

// corners is a path through points of time, axial strain and shear.
func corners(points ...[3]float64) (block []damage.Sample) {
	for _, p := range points {
		block = append(block, sample(p[0], p[1], p[2]))
	}
	return block
}

type outcome struct {
	damage float64
	cycles []damage.Cycle
	creep  damage.Creep
	plane  *damage.Plane
}

// repeat rates one block of a repeating load, under the default model as choose changes it.
func repeat(
	t testkit.T, material *damage.Material, site damage.Site, block []damage.Sample, choose func(*damage.Model),
) (o outcome) {
	t.Helper()
	model := damage.DefaultModel()
	choose(&model)
	account, err := damage.NewAccount(model, material, site)
	testkit.Must(t, err)
	var blocks []damage.Block
	blocks, o.creep, o.plane, err = account.Repeat(block)
	testkit.Must(t, err)
	for _, b := range blocks {
		o.damage += b.Damage
		o.cycles = append(o.cycles, b.Cycles...)
	}
	return o
}

func TestItohSakaneOptions(t *testing.T) {
	pushPull := sine(loopRange(700)/2, 0, 0, 1)
	circle := sine(0.003, 0.003, 90, 1)
	notched := damage.Site{Kt: 2, Ks: 1.5, Constraint: smooth.Constraint}
	profile := []damage.ProfileRow{{Depth: 0, Ratio: 5}, {Depth: 1, Ratio: 1}, {Depth: 3, Ratio: 0}}
	// With Kt = 2, a nominal loop of 700 MPa has this local one by Neuber's rule, found by bisection.
	low, high := 700.0, 1400.0
	for range 60 {
		if middle := (low + high) / 2; middle*loopRange(middle) < 4*700*loopRange(700) {
			low = middle
		} else {
			high = middle
		}
	}
	offset := corners([3]float64{0, 300 / modulus, 0}, [3]float64{1, 0, 0}, [3]float64{2, 300 / modulus, 0})
	stiff := steel()
	stiff.CyclicStrength = strainrecon.Constant(10_000)
	for name, test := range map[string]struct {
		site            damage.Site
		block           []damage.Sample
		choose          func(*damage.Model)
		want, tolerance float64
	}{
		"a circle": {smooth, circle, func(*damage.Model) {}, perCycle(1.8 * 0.006), 1e-3},
		"the plastic term": {
			smooth,
			circle,
			func(m *damage.Model) { m.PlasticTermOnly = true },
			1 / testkit.SlopeLife(0.01, 0.6/1.8, 0.006),
			1e-3,
		},
		"the path in stress": {
			smooth,
			pushPull,
			func(m *damage.Model) { m.StressPath = true },
			perCycle(loopRange(700)),
			0.05,
		},
		"Kt": {notched, pushPull, func(*damage.Model) {}, perCycle(2 * loopRange(700)), 1e-9},
		"Ks": {notched, sine(0, 0.003, 0, 1), func(*damage.Model) {}, perCycle(1.5 * 0.006), 1e-9},
		"Neuber": {
			notched,
			pushPull,
			func(m *damage.Model) { m.Notch.Method = damage.Neuber },
			perCycle(loopRange(low)),
			1e-6,
		},
		// The profile falls to half the nominal strain at a depth of 2: its mean is (3 + 0.75)/2.
		"a profile's mean": {notched, sine(0.004, 0, 0, 1), func(m *damage.Model) {
			m.Notch = damage.Notch{Method: damage.ProfileMean, Profile: profile, FatigueLimit: 0.002}
		}, perCycle(1.875 * 0.008), 1e-9},
		"its peak over Kt": {
			notched,
			sine(0.004, 0, 0, 1),
			func(m *damage.Model) { m.Notch = damage.Notch{Method: damage.PeakOverKt, Profile: profile} },
			perCycle(2.5 * 0.008),
			1e-9,
		},
		"a factor on life": {smooth, sine(0.01, 0, 0, 1), func(m *damage.Model) {
			m.StrainFactor = 2
			m.LifeFactor = 20
		}, 20 * perCycle(0.02), 1e-9},
		"one on strain": {smooth, sine(0.001, 0, 0, 1), func(m *damage.Model) {
			m.StrainFactor = 2
			m.LifeFactor = 20
		}, perCycle(0.004), 1e-9},
		"Mises strain": {
			smooth,
			sine(0.004, 0, 0, 1),
			func(m *damage.Model) { m.Criterion = damage.MisesStrain },
			perCycle(0.008),
			1e-9,
		},
		// In torsion γ = τ/G + √3 εp, and the Mises strain with the effective ratio is σ/E + εp.
		"the same in torsion": {
			smooth,
			sine(0, 400/modulus+1.5/1.3*math.Pow(0.4, 1/0.15), 0, 1),
			func(m *damage.Model) { m.Criterion = damage.MisesStrain },
			perCycle(loopRange(800)),
			0.005,
		},
	} {
		got := repeat(t, steel(), test.site, test.block, test.choose).damage
		testkit.Within(t, name, got, test.want, test.tolerance)
	}
	goodman := repeat(t, stiff, smooth, offset, func(m *damage.Model) { m.MeanStress = true })
	testkit.Within(t, "Goodman, at a quarter of the strength", goodman.damage, perCycle(300/modulus/0.75), 1e-6)
	weighted := steel()
	weighted.ShearWeight = 0.5
	torsion := repeat(t, weighted, smooth, sine(0, 0.006, 0, 1), func(*damage.Model) {}).damage
	testkit.Within(t, "a shear weight", torsion, perCycle(0.006), 1e-9)
}

func TestNonProportionalityByTimeAndPerCycle(t *testing.T) {
	const a = 0.004
	// Push-pull, then a smaller twist: off the axis, the mean distance is a/4 on the way and a/2 in a hold.
	cross := func(hold float64) []damage.Sample {
		return corners(
			[3]float64{0, 0, 0}, [3]float64{1, a, 0}, [3]float64{3, -a, 0}, [3]float64{4, 0, 0},
			[3]float64{5, 0, a / 2}, [3]float64{5 + hold, 0, a / 2},
			[3]float64{7 + hold, 0, -a / 2}, [3]float64{8 + hold, 0, 0},
		)
	}
	by := func(weighting counting.Weighting) func(*damage.Model) {
		return func(m *damage.Model) { m.Counting = counting.Options{Method: counting.Conventional, FNP: weighting} }
	}
	byLength := repeat(t, steel(), smooth, cross(12), by(counting.ByLength)).cycles[0].FNP
	testkit.Within(t, "by length", byLength, math.Pi/2*(2*0.25)/6, 1e-9)
	byTime := repeat(t, steel(), smooth, cross(12), by(counting.ByTime)).cycles[0].FNP
	testkit.Within(t, "by time", byTime, math.Pi/2*(4*0.25+12*0.5)/20, 1e-6)

	// Two straight cycles, then two circles of the same size: only the circles are non-proportional.
	var block []damage.Sample
	for i := 0.0; i <= 4*360; i++ {
		shrink := 1 - 0.01*math.Floor(i/360+0.5)
		sin, cos := math.Sincos(i * math.Pi / 180)
		block = append(block, sample(i, a*shrink*cos, 0.95*a*sin*math.Floor(i/720.5)))
	}
	least, most := 1.0, 0.0
	for _, c := range repeat(t, steel(), smooth, block, by(counting.PerCycle)).cycles {
		least, most = min(least, c.FNP), max(most, c.FNP)
	}
	testkit.Near(t, "a straight cycle's", least, 0, 0.3)
	testkit.Near(t, "a circle's", most, 0.97, 0.04)
}

// scan evaluates a criterion the slow way, from its definition over one cycle.
func scan(value func(sigma, tau float64) float64, sigma, tau, phi float64) (most float64) {
	for angle := 0.0; angle < 2*math.Pi; angle += 1e-3 {
		most = max(most, value(sigma*math.Sin(angle), tau*math.Sin(angle-phi)))
	}
	return most
}

func TestOhkawasCriteria(t *testing.T) {
	o := damage.PublishedOhkawa(1.3)
	testkit.Check(t, func(t *rapid.T) {
		sigma := rapid.Float64Range(1, 300).Draw(t, "σ")
		tau := rapid.Float64Range(1, 300).Draw(t, "τ")
		phi := rapid.Float64Range(0, math.Pi).Draw(t, "φ")
		for criterion, k := range map[damage.Criterion]float64{
			damage.MisesStress: math.Sqrt(3),
			damage.Tresca:      2,
			damage.Gough:       1.3,
		} {
			got := o.Equivalent(criterion, sigma, tau, phi)
			want := scan(func(s, t float64) float64 { return math.Hypot(s, k*t) }, sigma, tau, phi)
			testkit.Within(t, string(criterion), got, want, 1e-6)
		}
		rankine := o.Equivalent(damage.Rankine, sigma, tau, phi)
		principal := scan(func(s, t float64) float64 { return (s + math.Hypot(s, 2*t)) / 2 }, sigma, tau, phi)
		testkit.Within(t, "Rankine", rankine, principal, 1e-3)
		for _, criterion := range []damage.Criterion{
			damage.Lee,
			damage.ModifiedLee,
			damage.BrownMillerPeak,
			damage.BrownMillerAmplitude,
		} {
			got := o.Equivalent(criterion, sigma, tau, 0)
			testkit.Within(t, string(criterion)+" in phase, where it is Gough's", got, math.Hypot(sigma, 1.3*tau), 1e-9)
		}
	})
	// The paper's own load: λ = 1/√3 at 90°. The plane square to the axis has τ = λ, and σ = 1 a quarter cycle apart.
	lambda := 1 / math.Sqrt(3)
	m := math.Sqrt(3.0 / 7)
	root := math.Sqrt(1.69 + (4-1.69)*m*m)
	for criterion, want := range map[damage.Criterion]float64{
		damage.Lee:                  math.Pow(1+math.Pow(1.3*lambda, 3.34), 1/3.34),
		damage.ModifiedLee:          math.Pow(1+math.Pow(1.3*lambda, 3.86), 1/3.86),
		damage.BrownMillerPeak:      -5.7 * lambda / (m - 5.7) * root,
		damage.BrownMillerAmplitude: (1 + 9.3*lambda) / (m + 9.3) * root,
	} {
		testkit.Within(t, string(criterion), o.Equivalent(criterion, 1, lambda, math.Pi/2), want, 1e-9)
	}
}

func TestAMeasuredSinusoidGivesOhkawasValue(t *testing.T) {
	elastic := steel()
	elastic.CyclicStrength = strainrecon.Constant(10_000)
	for _, criterion := range damage.Criteria()[3:] {
		for _, load := range [][3]float64{{300, 0, 0}, {0, 170, 0}, {300, 100, 0}, {300, 173, 45}, {300, 120, 90}} {
			block := sine(load[0]/modulus, load[1]*math.Sqrt(3)/modulus, load[2], 1)
			got := repeat(t, elastic, smooth, block, func(m *damage.Model) { m.Criterion = criterion })
			amplitude := elastic.Ohkawa.Equivalent(criterion, load[0], load[1], load[2]*math.Pi/180)
			testkit.Within(t, string(criterion), got.damage, perCycle(2*amplitude/modulus), 0.005)
		}
	}
}

func TestFatemiSocieFindsTheCriticalPlane(t *testing.T) {
	const stress = 250.0
	elastic := steel()
	elastic.CyclicStrength = strainrecon.Constant(10_000)
	elastic.ShearFatigue = elastic.Fatigue
	choose := func(m *damage.Model) { m.Criterion = damage.FatemiSocie }
	// Each gives the shear strain over 2(1+ν)σ/E, and the normal stress over σ, on a plane turned by an angle.
	inTension := func(s, c float64) (float64, float64) { return s * c, c * c }
	inTorsion := func(s, c float64) (float64, float64) { return c*c - s*s, 2 * s * c }
	for name, test := range map[string]struct {
		unit     strainrecon.Stress
		resolved func(sin, cos float64) (shear, normal float64)
	}{
		"tension":         {strainrecon.Stress{Axial: 1}, inTension},
		"tension at 17°":  {strainrecon.Stress{Axial: 0.9145, Hoop: 0.0855, Shear: 0.2796}, inTension},
		"torsion":         {strainrecon.Stress{Shear: 1}, inTorsion},
		"a thermal shock": {strainrecon.Stress{Axial: 1, Hoop: 1}, inTension},
	} {
		var want float64
		for angle := 0.0; angle < math.Pi/2; angle += 1e-3 {
			shear, normal := test.resolved(math.Sincos(angle))
			want = max(want, 2*2.6*stress/modulus*shear*(1+0.5*normal*stress/300))
		}
		block := sine(stress/modulus, 0, 0, 1)
		for i := range block {
			block[i].Elastic = strainrecon.Stress{}.Plus(block[i].Elastic.Axial, test.unit)
		}
		got := repeat(t, elastic, damage.Site{Kt: 1, Ks: 1}, block, choose)
		wrongPlane := name == "a thermal shock" && got.plane.Inclination == 90
		if got.damage > perCycle(want*1.001) || got.damage < perCycle(want*0.99) || wrongPlane {
			t.Errorf("%s: damage is %g on %+v, want %g", name, got.damage, got.plane, perCycle(want))
		}
	}
	// With no shear curve it is matched to the axial one on the plane
	// of largest shear, and the search finds a little more.
	pushPull := repeat(t, steel(), smooth, sine(0.004, 0, 0, 1), choose).damage
	testkit.Within(t, "push-pull", pushPull, 1.05*perCycle(0.008), 0.05)
}

func TestFatemiSocieUnderVariableAmplitudeIsAnASTMCount(t *testing.T) {
	material := steel()
	material.CyclicStrength = strainrecon.Constant(1e5)
	material.ShearFatigue = material.Fatigue
	material.FatemiSocie = new(0.0)
	model := damage.DefaultModel()
	model.Criterion = damage.FatemiSocie
	account, err := damage.NewAccount(model, material, smooth)
	testkit.Must(t, err)
	random := rand.New(rand.NewPCG(1, 2))
	var signal []float64
	var got, want float64
	var booked []damage.Block
	for i := range 4000 {
		signal = append(signal, 1e-3*random.NormFloat64())
		blocks, err := account.Add(new(sample(float64(i), 0, signal[i])))
		testkit.Must(t, err)
		booked = append(booked, blocks...)
	}
	open, _ := account.Open()
	for _, block := range append(open, booked...) {
		got += block.Damage
	}
	for size, count := range testkit.ASTMCount(signal) {
		want += count * perCycle(2.6/math.Sqrt(3)*size)
	}
	testkit.Within(t, "damage", got, want, 1e-9)
	if len(booked) == 0 {
		t.Error("no block was booked")
	}
}

// dwell is a push-pull cycle of 10 s, with a hold at its tensile peak, or with a negative amplitude at the other.
func dwell(amplitude, hold float64) (block []damage.Sample) {
	block = corners([3]float64{0, -amplitude, 0})
	for step := 0.0; step <= 100; step++ {
		block = append(block, sample(5+hold*step/100, amplitude, 0))
	}
	return append(block, sample(10+hold, -amplitude, 0))
}

func TestNMCFL(t *testing.T) {
	hot := smooth
	choose := func(m *damage.Model) { m.Creep = damage.FrequencyModified }
	hot.Heated = true
	kv, ks := math.Pow(0.01, -0.05), math.Pow(3, 0.01-1)
	fast := repeat(t, steel(), hot, sine(0.003, 0.003, 90, 10), choose).damage
	testkit.Within(t, "at the reference frequency", fast, perCycle(1.8*0.006), 1e-3)
	slow := repeat(t, steel(), hot, sine(0.003, 0.003, 90, 1000), choose).damage
	testkit.Within(t, "a hundred times slower", slow, perCycle((1+0.8*ks)*kv*0.006), 1e-3)
	held := repeat(t, steel(), hot, dwell(0.003, 990), choose).damage
	testkit.Within(t, "with a hold", held, perCycle(kv*0.006), 1e-6)
	cool := steel()
	cool.CreepThreshold = new(800.0)
	cold := repeat(t, cool, hot, dwell(0.003, 990), choose).damage
	testkit.Within(t, "below the creep range", cold, perCycle(0.006), 1e-9)
}

func TestModNMCFLTellsTensionFromCompression(t *testing.T) {
	hot := smooth
	hot.Heated = true
	for _, sign := range []float64{1, -1} {
		got := repeat(t, steel(), hot, dwell(sign*0.006, 7200), func(m *damage.Model) {
			m.Creep = damage.DuctilityExhaustion
			m.Compression = 0.25
		})
		// The peak stress of a 1.2% loop, by bisection. Relaxation moves the loop a little.
		low, high := 0.0, 1000.0
		for range 50 {
			if middle := (low + high) / 2; loopRange(2*middle) < 0.012 {
				low = middle
			} else {
				high = middle
			}
		}
		want := damage.Creep{
			Holds:        1,
			TensionHours: 2,
			Tension:      (1/0.1 - 1/0.5) * low * (1 - math.Exp(-0.4*math.Pow(2, 0.2))) / modulus,
		}
		if sign < 0 {
			want = damage.Creep{Holds: 1, CompressionHours: 2, Compression: want.Tension / 4}
		}
		testkit.Within(t, "creep in tension", got.creep.Tension, want.Tension, 0.1)
		testkit.Within(t, "creep in compression", got.creep.Compression, want.Compression, 0.1)
		testkit.Near(t, "hours in tension", got.creep.TensionHours, want.TensionHours, 1e-9)
		testkit.Within(t, "fatigue, with no Kv", got.damage, perCycle(0.012), 1e-9)
	}
}

func TestCreepOfOneHold(t *testing.T) {
	hot := smooth
	hot.Heated = true
	hold := func(material *damage.Material, rule damage.CreepRule, reference float64, gap bool) (total damage.Creep) {
		model := damage.DefaultModel()
		model.Creep = rule
		account, err := damage.NewAccount(model, material, hot)
		testkit.Must(t, err)
		for _, hour := range []float64{0, 1, 10, 1000} {
			s := sample(3600*hour, 120/modulus, 0)
			s.Reference = reference
			s.AfterGap = gap
			_, err := account.Add(&s)
			creep := account.Crept()
			testkit.Must(t, err)
			total = total.Plus(creep)
		}
		return total
	}
	rate := math.Pow(1.2, 5) / 1e5
	testkit.Within(t, "with no relaxation", hold(steel(), damage.TimeFraction, 0, false).Tension, 1000*rate, 1e-9)
	excess := hold(steel(), damage.TimeFraction, 100, false).Tension
	testkit.Within(t, "beyond a reference stress", excess, 1000*(rate-1e-5), 1e-9)
	testkit.Near(t, "under one", hold(steel(), damage.TimeFraction, 130, false).Tension, 0, 0)
	// With both laws in σ⁵, the time fraction is the stress that relaxed, over E A × 1e15.
	relaxing := steel()
	relaxing.CreepRate = plasticity.Norton{A: 1e-15, N: 5}
	left := math.Pow(math.Pow(120, -4)+4*modulus*1e-15*1000, -0.25)
	testkit.Within(t, "relaxing", hold(relaxing, damage.TimeFraction, 0, false).Tension, (120-left)/modulus, 0.005)
	acrossGaps := hold(relaxing, damage.TimeFraction, 0, true).Tension
	testkit.Within(t, "unmonitored, so not relaxing", acrossGaps, 1000*rate, 1e-9)
	byDuctility := hold(relaxing, damage.DuctilityExhaustion, 0, false).Tension
	exhausted := 8 * 120 * (1 - math.Exp(-0.4*math.Pow(1000, 0.2))) / modulus
	testkit.Within(t, "by ductility", byDuctility, exhausted, 1e-9)
}

func TestEveryModelIsUnchangedBySavingAndCloning(t *testing.T) {
	material := steel()
	site := damage.Site{Kt: 1.5, Ks: 1.2, Heated: true}
	material.CreepRate = plasticity.Norton{A: 1e-16, N: 5}
	testkit.Check(t, func(t *rapid.T) {
		model := damage.DefaultModel()
		model.Counting = counting.Options{
			Gate:      20e-6,
			BlockSize: 64,
			FNP:       counting.Weighting(rapid.IntRange(0, 3).Draw(t, "f_NP")),
		}
		if rapid.Bool().Draw(t, "other criterion") {
			model.Criterion = rapid.SampledFrom(damage.Criteria()).Draw(t, "criterion")
		} else {
			rules := []damage.CreepRule{damage.TimeFraction, damage.FrequencyModified, damage.DuctilityExhaustion}
			model.Creep = rapid.SampledFrom(rules).Draw(t, "creep")
		}
		model.MeanStress = rapid.Bool().Draw(t, "mean stress")
		model.ShortestHold = time.Second
		fresh := func() *damage.Account {
			account, err := damage.NewAccount(model, material, site)
			testkit.Must(t, err)
			return account
		}
		whole := fresh()
		restored := fresh()
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		var s damage.Sample
		for i := range 100 {
			s.Time += 1e9 * (1 + random.Int64N(100))
			if random.IntN(4) > 0 {
				s = sample(float64(s.Time)/1e9, 1e-3*random.NormFloat64(), 1e-3*random.NormFloat64())
			}
			want, _ := whole.Add(&s)
			got, _ := restored.Add(&s)
			wantCreep := whole.Crept()
			gotCreep := restored.Crept()
			if !reflect.DeepEqual(got, want) || gotCreep != wantCreep {
				t.Fatalf("step %d differs", i)
			}
			if i%33 == 0 {
				_, _ = restored.Clone().Add(new(sample(float64(s.Time)/1e9+1, 0.01, 0)))
				saved, err := restored.MarshalBinary()
				testkit.Must(t, err)
				restored = fresh()
				if resumed, err := restored.Restore(saved); !resumed || err != nil {
					t.Fatalf("not resumed: %v", err)
				}
			}
		}
		want, _ := whole.Open()
		if got, _ := restored.Open(); !reflect.DeepEqual(got, want) || !(want[0].Damage >= 0) {
			t.Fatalf("got %v\nwant %v", got, want)
		}
	})
}
