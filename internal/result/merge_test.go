package result_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/internal/testkit/fill"
)

func onDay(day float64) time.Time {
	return time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC).Add(time.Duration(day * 24 * float64(time.Hour)))
}

// part was monitored throughout, from one day to another.
func part(from, to float64) result.Result {
	r := result.Result{Samples: 1, FirstTime: new(onDay(from)), LastTime: new(onDay(to)), Coverage: 1}
	r.Life.Pace.Monitored = 24 * (to - from)
	return r
}

// filledPart has no field at zero.
func filledPart(from, to float64) result.Result {
	r := fill.New[result.Result]()
	r.FirstTime = new(onDay(from))
	r.LastTime = new(onDay(to))
	return r
}

func merge(parts ...result.Result) result.Result {
	whole, _ := result.Merge(byOrigin(parts))
	return whole
}

func byOrigin[T any](parts []T) map[string]T {
	named := map[string]T{}
	for i, p := range parts {
		named[fmt.Sprint("origin ", i)] = p
	}
	return named
}

// zeroFields lists the fields that are zero in a struct, and in the structs and arrays within it.
func zeroFields(name string, v reflect.Value) (names []string) {
	switch {
	case v.Kind() == reflect.Struct:
		for field, value := range v.Fields() {
			names = append(names, zeroFields(name+"."+field.Name, value)...)
		}
	case v.Kind() == reflect.Array:
		return zeroFields(name, v.Index(v.Len()-1))
	case v.IsZero():
		return []string{name}
	}
	return names
}

// The merge itself panics at a field that has no rule, or a rule that does not suit its type.
// This also covers the structs that are merged without tags, such as the pace.
func TestAMergeLosesOnlyTheFieldsThatItIsMeantTo(t *testing.T) {
	var parts []result.History
	for _, days := range [][2]float64{{0, 10}, {20, 30}} {
		h := fill.New[result.History]()
		h.Result = filledPart(days[0], days[1])
		h.Result.Coverage = 0.5
		h.Result.Life.Pace.Monitored = 120
		parts = append(parts, h)
	}
	whole, _ := result.MergeHistories(byOrigin(parts), 10)

	want := []string{".Result.Comparisons", ".Result.Angles"}
	onlyPace := result.Life{Pace: fill.New[life.Pace]()} // the outlook forecasts again
	want = append(want, zeroFields(".Result.Life", reflect.ValueOf(onlyPace))...)
	if got := zeroFields("", reflect.ValueOf(whole)); !slices.Equal(got, want) {
		t.Errorf("the merge leaves at zero\n%v, want\n%v", got, want)
	}
}

func TestEveryMechanismHasFiguresOfItsOwn(t *testing.T) {
	r := fill.New[result.Result]()
	for _, all := range []life.Damage{r.Damage(), r.PriorDamage()} {
		if missing := zeroFields("Damage", reflect.ValueOf(all)); missing != nil {
			t.Errorf("no mechanism gives %v", missing)
		}
	}
	got := []float64{r.Damage().Fatigue, r.Damage().Creep, r.PriorDamage().Fatigue, r.PriorDamage().Creep}
	if want := []float64{r.FatigueDamage, r.CreepDamage, r.Prior.Fatigue, r.Prior.Creep}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// randomParts may overlap, and end at different times. Their sums are exact, as their figures are whole numbers.
func randomParts(random *rand.Rand) (parts []result.Result) {
	number := func() float64 { return float64(random.IntN(1000)) }
	for _, end := range random.Perm(40)[:2+random.IntN(4)] {
		r := filledPart(float64(end-random.IntN(20)), float64(end))
		r.Prior = &plant.Prior{Fatigue: 3, Creep: 5}
		r.Samples = 1 + random.Int64N(1000)
		r.FatigueDamage = 3 + number()
		r.CreepDamage = 5 + number()
		r.Usage = number()
		r.FNP = random.Float64()
		r.Coverage = random.Float64()
		r.Duty.Starts = random.IntN(100)
		r.Holds.TensionHours = number()
		r.Spectrum[4].Count = number()
		r.SetAside = map[ingest.Reason]int64{ingest.Late: random.Int64N(9), ingest.Reason(fmt.Sprint(end)): 1}
		r.Warnings = []result.Warning{{Code: fmt.Sprint(random.IntN(3)), Message: fmt.Sprint(end)}}
		r.Life.Pace.Rate.Fatigue = random.Float64()
		parts = append(parts, r)
	}
	return parts
}

func forRandomParts(check func(random *rand.Rand, parts []result.Result)) {
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 1))
		check(random, randomParts(random))
	}
}

func TestTheOrderOfPartsDoesNotMatter(t *testing.T) {
	forRandomParts(func(random *rand.Rand, parts []result.Result) {
		want := merge(parts...)
		random.Shuffle(len(parts), reflect.Swapper(parts))
		if got := merge(parts...); !reflect.DeepEqual(got, want) {
			t.Fatalf("got  %+v\nwant %+v", got, want)
		}
	})
}

func TestAnEmptyPartChangesNothing(t *testing.T) {
	empty := result.Result{
		Prior: &plant.Prior{Fatigue: 3, Creep: 5}, FatigueDamage: 3, CreepDamage: 5,
		SetAside: map[ingest.Reason]int64{}, Warnings: []result.Warning{{Code: "no_data"}},
	}
	forRandomParts(func(_ *rand.Rand, parts []result.Result) {
		if got, want := merge(append(parts, empty)...), merge(parts...); !reflect.DeepEqual(got, want) {
			t.Fatalf("got  %+v\nwant %+v", got, want)
		}
		if got := merge(empty, parts[0]); !reflect.DeepEqual(got, parts[0]) {
			t.Fatalf("a single part became %+v", got)
		}
	})
}

func TestTotalsAdd(t *testing.T) {
	totals := map[string]func(result.Result) float64{
		"steps":           func(r result.Result) float64 { return float64(r.Samples) },
		"counted fatigue": func(r result.Result) float64 { return r.FatigueDamage - r.Prior.Fatigue },
		"counted creep":   func(r result.Result) float64 { return r.CreepDamage - r.Prior.Creep },
		"booked fatigue":  func(r result.Result) float64 { return r.BookedFatigueDamage },
		"tension creep":   func(r result.Result) float64 { return r.CreepParts.Tension },
		"cycles":          func(r result.Result) float64 { return r.CycleCount },
		"starts":          func(r result.Result) float64 { return float64(r.Duty.Starts) },
		"hours of hold":   func(r result.Result) float64 { return r.Holds.TensionHours },
		"a class":         func(r result.Result) float64 { return r.Spectrum[4].Count },
		"late samples":    func(r result.Result) float64 { return float64(r.SetAside[ingest.Late]) },
		"faults":          func(r result.Result) float64 { return float64(r.FaultCount) },
		"spans":           func(r result.Result) float64 { return float64(len(r.Spans)) },
	}
	forRandomParts(func(_ *rand.Rand, parts []result.Result) {
		whole := merge(parts...)
		for name, total := range totals {
			want := 0.0
			for _, p := range parts {
				want += total(p)
			}
			testkit.Near(t, name, total(whole), want, 0)
		}
	})
}

func TestAMergeChangesNoPart(t *testing.T) {
	parts := randomParts(rand.New(rand.NewPCG(1, 1)))
	stepless := result.Result{SetAside: map[ingest.Reason]int64{ingest.Late: 1}}
	merge(parts...)
	merge(parts[0], stepless)
	if !reflect.DeepEqual(parts, randomParts(rand.New(rand.NewPCG(1, 1)))) || len(stepless.SetAside) != 1 {
		t.Error("a part has changed")
	}
}

func TestAPartWithNoStepStillTellsWhatItSetAside(t *testing.T) {
	counted := part(0, 1)
	counted.SetAside = map[ingest.Reason]int64{ingest.Duplicate: 1}
	stepless := result.Result{
		SetAside: map[ingest.Reason]int64{ingest.Duplicate: 2, ingest.NotANumber: 7},
		Warnings: []result.Warning{{Code: "no_data"}, {Code: "set_aside"}},
	}
	whole := merge(counted, stepless)
	want := map[ingest.Reason]int64{ingest.Duplicate: 3, ingest.NotANumber: 7}
	if !maps.Equal(whole.SetAside, want) || result.WarningCodes(whole.Warnings) != "set_aside" {
		t.Errorf("got %v and %v", whole.SetAside, whole.Warnings)
	}
}

func TestAnEarlierPartKeepsItsSay(t *testing.T) {
	early, late := part(0, 90), part(90, 100)
	early.FatigueDamage, late.FatigueDamage = 0.09, 0.01
	early.Usage, late.Usage = 0.09, 0.01
	early.FNP, late.FNP = 0.2, 0.9
	early.MaxRange, late.MaxRange = 3e-3, 1e-3
	early.Angle, late.Angle = new(90.0), new(0.0)
	early.Bandwidth, late.Bandwidth = new(0.01), new(0.1)
	early.CriticalPlane = &damage.Plane{Angle: 45}
	early.CreepDamage = math.NaN()
	early.Error = "creep is unknown"
	early.Degraded = true
	early.Warnings = []result.Warning{{Code: "silent"}, {Code: "biaxial"}, {Code: "degraded", Message: "early"}}
	late.Warnings = []result.Warning{{Code: "degraded", Message: "late"}}

	whole := merge(early, late)
	got := []any{whole.FNP, whole.MaxRange, *whole.Angle, *whole.Bandwidth, whole.CriticalPlane.Angle, whole.Degraded}
	if want := []any{0.2, 3e-3, 90.0, 0.01, 45.0, true}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if !math.IsNaN(whole.CreepDamage) || whole.Error != early.Error {
		t.Errorf("creep is %v, with the error %q", whole.CreepDamage, whole.Error)
	}
	if want := []result.Warning{late.Warnings[0], early.Warnings[1]}; !slices.Equal(whole.Warnings, want) {
		t.Errorf("got %v, want %v", whole.Warnings, want)
	}
}

func TestPaceAndCoverage(t *testing.T) {
	// paced has a fatigue rate an hour, and charges what its unmonitored hours would have cost to Unseen.
	paced := func(from, to, coverage, rate float64) result.Result {
		r := part(from, to)
		hours := 24 * (to - from)
		r.Coverage = coverage
		r.Life.Pace.Monitored = coverage * hours
		r.Life.Pace.Rate.Fatigue = rate
		r.Life.Pace.Unseen.Fatigue = rate * (1 - coverage) * hours
		return r
	}
	for name, c := range map[string]struct {
		first, second                        result.Result
		rate, monitoredDays, unmonitoredDays float64
	}{
		"one after the other":      {paced(0, 90, 1, 1), paced(90, 100, 1, 11), 2, 100, 0},
		"with a pause between":     {paced(0, 30, 1, 1), paced(90, 100, 1, 5), 2, 40, 60},
		"one in the other's gap":   {paced(0, 100, 0.9, 1), paced(40, 50, 1, 11), 2, 100, 0},
		"side by side":             {paced(0, 100, 1, 1), paced(0, 100, 1, 2), 3, 100, 0},
		"a single step of each":    {paced(5, 5, 1, 0), paced(5, 5, 1, 0), 0, 0, 0},
		"a gap that neither fills": {paced(0, 50, 0.5, 2), paced(50, 100, 1, 2), 2, 75, 25},
	} {
		whole := merge(c.first, c.second)
		pace := whole.Life.Pace
		testkit.Near(t, name+": the rate", pace.Rate.Fatigue, c.rate, 1e-12)
		testkit.Near(t, name+": monitored hours", pace.Monitored, 24*c.monitoredDays, 1e-9)
		testkit.Near(t, name+": unmonitored hours", whole.UnmonitoredHours, 24*c.unmonitoredDays, 1e-9)
		testkit.Near(t, name+": coverage", whole.Coverage, 1-c.unmonitoredDays/100, 1e-12)
		testkit.Near(t, name+": unseen fatigue", pace.Unseen.Fatigue, c.rate*24*c.unmonitoredDays, 1e-9)
	}
}

func TestAnOriginThatIsFedNoMoreKeepsNoFaultOpen(t *testing.T) {
	fault := func(channel string, end float64, open bool) result.Fault {
		return result.Fault{Channel: channel, Start: onDay(end - 0.5), End: onDay(end), Open: open}
	}
	const second = 1.0 / 86400
	left, beside, latest := part(0, 50), part(0, 100-second), part(50, 100)
	left.Faults = []result.Fault{fault("left", 50, true)}
	beside.Faults = []result.Fault{fault("beside", 100-second, true)}
	latest.Faults = []result.Fault{fault("latest", 100, true)}
	for day := range result.EndedFaultsShown {
		left.Faults = append(left.Faults, fault("old", float64(day+1), false))
	}

	faults := merge(left, beside, latest).Faults
	want := []result.Fault{fault("left", 50, false), beside.Faults[0], latest.Faults[0]}
	if len(faults) != result.EndedFaultsShown+2 || !slices.Equal(faults[len(faults)-3:], want) {
		t.Errorf("got %+v", faults)
	}
}

func TestRecentCoversTheLastWeekAndDayOfTheWhole(t *testing.T) {
	// The point uses 0.7 of its life a year. A part that is under a week old still divides its usage by a week.
	old, early, late := part(0, 50), part(50, 99.5), part(99.5, 100)
	old.Recent = result.Recent{UsageRate: 0.7, Cycle: &result.Cycle{End: onDay(50), Damage: 9}}
	early.Recent = result.Recent{UsageRate: 0.7, Cycle: &result.Cycle{End: onDay(99.2), Damage: 2}}
	late.Recent = result.Recent{UsageRate: 0.05, Cycle: &result.Cycle{End: onDay(100), Damage: 1}}
	recent := merge(old, early, late).Recent
	testkit.Near(t, "usage a year", recent.UsageRate, 0.7, 1e-12)
	testkit.Near(t, "the costliest cycle", recent.Cycle.Damage, 2, 0)
}

func TestHistoriesMergeInOrder(t *testing.T) {
	history := func(from, to float64) result.History {
		var booked result.Booking
		for _, day := range []float64{from, to} {
			booked.Cycles = append(booked.Cycles, result.Cycle{End: onDay(day)})
			booked.Faults = append(booked.Faults, result.Fault{Start: onDay(day), End: onDay(day), Open: day == to})
			booked.Days = append(booked.Days, result.Day{End: onDay(day)})
			booked.Events = append(booked.Events, result.Event{Start: onDay(day)})
		}
		p := result.Part{Result: part(from, to), Spans: []result.Span{{Start: onDay(from)}}}
		p.Trace = []result.Bin{{Time: int64(to)}}
		p.Matrix[2][3] = to
		return p.History(booked, 3)
	}
	whole, counted := result.MergeHistories(map[string]result.History{"a": history(1, 3), "b": history(2, 4)}, 3)

	got := map[string][]int{}
	add := func(list string, at time.Time) { got[list] = append(got[list], at.Day()-1) }
	for i := range whole.Cycles {
		add("cycles", whole.Cycles[i].End)
		add(fmt.Sprint("faults, open ", whole.Faults[i].Open), whole.Faults[i].Start)
	}
	for i := range whole.Days {
		add("days", whole.Days[i].End)
		add("events", whole.Events[i].Start)
	}
	for _, span := range whole.Spans {
		add("spans", span.Start)
	}
	want := map[string][]int{
		"cycles": {4, 3, 2}, "faults, open true": {4}, "faults, open false": {3, 2},
		"days": {1, 2, 3, 4}, "events": {4, 3, 2, 1}, "spans": {2, 1},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if whole.Matrix[2][3] != 7 || whole.Trace[0].Time != 4 || !slices.Equal(counted, []string{"b", "a"}) {
		t.Errorf("got %v cycles in a class, the trace %v and the origins %v", whole.Matrix[2][3], whole.Trace, counted)
	}
}
