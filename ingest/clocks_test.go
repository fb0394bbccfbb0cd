package ingest_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// start is in January 2026, in Unix seconds.
const start = 1767607200

// stamped is a sample whose value is the true second at which it was measured, counted from start.
type stamped struct {
	track  int
	second int64
	wrong  int64 // by how many seconds its clock is ahead
	due    float64
	mark   ingest.Mark
}

// outcome is what an aligner made of some samples.
type outcome struct {
	// errors has, per track and by true second, how many seconds late each released sample was placed.
	errors      []map[int64]float64
	first, last int64 // the times of the steps, in seconds from start
	reasons     map[ingest.Reason]int
	faults      []ingest.ClockFault
}

// deliver gives an aligner samples in the order in which they are due. Unless restartEvery is zero, it is saved and
// restored after every so many, and Append is never used.
func deliver(t testkit.T, samples []stamped, restartEvery int) outcome {
	samples = slices.Clone(samples)
	slices.SortStableFunc(samples, func(a, b stamped) int { return cmp.Compare(a.due, b.due) })
	o := outcome{errors: []map[int64]float64{{}, {}, {}}, first: math.MaxInt64, reasons: map[ingest.Reason]int{}}
	aligner := ingest.NewAligner(tracks, tolerance)
	collect := func(rejections []ingest.Rejection) {
		for _, r := range rejections {
			o.reasons[r.Reason]++
		}
		for step, ok := aligner.Next(); ok; step, ok = aligner.Next() {
			o.last = step.Time/1e9 - start
			o.first = min(o.first, o.last)
			for track, r := range step.Readings {
				if r.Sampled {
					o.errors[track][int64(r.Value)] = float64(step.Time-start*1e9)/1e9 - r.Value
				}
			}
		}
	}
	for i, s := range samples {
		at, value := (start+s.second+s.wrong)*1e9, float64(s.second)
		if restartEvery == 0 && s.mark == 0 && aligner.Append(s.track, at, value) {
			collect(nil)
			continue
		}
		collect(aligner.AddMarked(s.track, at, value, s.mark))
		if restartEvery > 0 && i%restartEvery == 0 {
			aligner.Clone().Drain(math.MaxInt64)
			saved, err := aligner.Clone().MarshalBinary()
			testkit.Must(t, err)
			aligner = ingest.NewAligner(tracks, tolerance)
			testkit.Must(t, aligner.UnmarshalBinary(saved))
		}
	}
	collect(aligner.Drain(math.MaxInt64))
	o.faults = aligner.ClockFaults()
	return o
}

// measure returns a sample of each track every so many seconds, due at once, as a function then changes it.
func measure(seconds int64, periods [3]int64, change func(*stamped)) (samples []stamped) {
	for second := range seconds {
		for track, period := range periods {
			if second%period == 0 {
				s := stamped{track: track, second: second, due: float64(second)}
				change(&s)
				samples = append(samples, s)
			}
		}
	}
	return samples
}

// misplaced counts a track's true seconds, from one up to another, that are missing or out of place.
func (o outcome) misplaced(track int, from, to, period int64) (count int) {
	for second := from; second < to; second++ {
		if e, found := o.errors[track][second]; second%period == 0 && (!found || e != 0) {
			count++
		}
	}
	return count
}

func TestOneChannelsClockCostsNoOtherASample(t *testing.T) {
	const length = 2400
	testkit.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		periods := [3]int64{2, 2 + random.Int64N(4), 2 + random.Int64N(19)}
		culprit := random.IntN(3)
		sizes := []int64{130 + random.Int64N(900), 3600, 7200, 86400 * (1 + random.Int64N(300))}
		wrong := sizes[random.IntN(len(sizes))] * (1 - 2*random.Int64N(2))
		from := random.Int64N(2) * (200 + random.Int64N(400))
		to := []int64{length, from + 30 + random.Int64N(1200)}[random.IntN(2)]
		if from == 0 && wrong < 0 {
			to = max(to, 300) // A clock that is put right sooner leaves a short record of its own, before a gap.
		}
		t.Logf("periods %v; track %d is ahead by %d s from %d to %d", periods, culprit, wrong, from, to)
		samples := measure(length, periods, func(s *stamped) {
			s.due += random.Float64()
			if s.track != culprit || s.second < from || s.second >= to {
				return
			}
			s.wrong = wrong
			if from == 0 && wrong < 0 && s.second >= 10 {
				s.mark = ingest.Doubted // as its source does once it has seen the lag keep pace
			}
		})
		got := deliver(t, samples, 0)
		if again := deliver(t, samples, 397); !reflect.DeepEqual(got, again) {
			t.Fatalf("restarts change the outcome: %v and %v, %v and %v",
				got.reasons, again.reasons, got.faults, again.faults)
		}
		for track, period := range periods {
			if lost := got.misplaced(track, 0, length, period); track != culprit && lost > 0 {
				t.Fatalf("%d samples of track %d are lost or moved: %v, %v", lost, track, got.reasons, got.faults)
			}
		}
		// The culprit may lose what proves its offset. Once it is put right, its times stand.
		period := periods[culprit]
		if kept := int64(len(got.errors[culprit])); kept < (length-400)/period {
			t.Fatalf("it keeps %d samples of %d: %v, %v", kept, length/period, got.reasons, got.faults)
		}
		if moved := got.misplaced(culprit, to+400, length, period); moved > 0 {
			t.Fatalf("%d samples are lost or moved after it was put right: %v, %v", moved, got.reasons, got.faults)
		}
	})
}

func TestAnOffsetIsUndoneExactlyAndNamed(t *testing.T) {
	for _, wrong := range []int64{7200, 1234, 400 * 86400} {
		for _, from := range []int64{0, 300} {
			got := deliver(t, measure(1000, [3]int64{1, 1, 5}, func(s *stamped) {
				if s.track == 2 && s.second >= from {
					s.wrong = wrong
				}
			}), 0)
			want := []ingest.ClockFault{{
				Channel: "slow", Cause: ingest.ClockOffset, Moved: (1000 - from) / 5,
				Shift: -time.Duration(wrong) * time.Second,
			}}
			if got.misplaced(2, 0, 1000, 5) > 0 || len(got.reasons) > 0 || !slices.Equal(got.faults, want) {
				t.Errorf("%d s ahead from %d gives %v and %v", wrong, from, got.reasons, got.faults)
			}
		}
	}
}

func TestLateDataIsNoWrongClock(t *testing.T) {
	const length = 3000
	testkit.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		periods := [3]int64{2, 2 + random.Int64N(4), 2 + random.Int64N(19)}
		slow := random.IntN(3)
		from := float64(100 + random.IntN(400))
		// One channel's link stalls, and then carries its backlog at a speed that may be no more than real time.
		stall := float64(random.IntN(2) * random.IntN(900))
		speed := []float64{0.7, 1, 1.05, 2, 50}[random.IntN(5)]
		t.Logf("periods %v; track %d stalls at %v for %v s, and then has speed %v", periods, slow, from, stall, speed)
		got := deliver(t, measure(length, periods, func(s *stamped) {
			if s.track == slow && s.due > from {
				s.due = max(s.due, from+stall+(s.due-from)/speed)
			}
		}), 0)
		if len(got.faults) > 0 {
			t.Fatalf("a clock is blamed: %v", got.faults)
		}
		for track, period := range periods {
			// Only what the others had passed during the stall is late.
			lost := got.misplaced(track, 0, length, period)
			if track != slow && lost > 0 || lost > int(stall)/int(period) {
				t.Fatalf("track %d loses %d samples: %v", track, lost, got.reasons)
			}
		}
	})
}

func TestAClockThatDriftsAheadIsWaitedOut(t *testing.T) {
	got := deliver(t, measure(6000, [3]int64{1, 1, 1}, func(s *stamped) {
		if s.track == 2 {
			s.wrong = s.second / 20
		}
	}), 0)
	if got.misplaced(0, 0, 6000, 1) > 0 || len(got.reasons) > 0 || len(got.faults) > 0 {
		t.Errorf("%v and %v", got.reasons, got.faults)
	}
}

func TestABootAtAnEpochOpensNoGap(t *testing.T) {
	const length = 1500
	testkit.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		year := []int{1970, 1980, 2000, 2010}[random.IntN(4)]
		epoch := time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC).Unix() + 3600*(random.Int64N(5)-2)
		mark := []ingest.Mark{0, ingest.Doubted}[random.IntN(2)]
		spared := random.IntN(6) // a track on another logger, if it is one
		boots := []int64{random.Int64N(2) * 200, 500, 900}[:1+random.IntN(3)]
		unset := 1 + random.Int64N(190)
		t.Logf("boots in %d at %v for %d s, marked %q, sparing track %d", year, boots, unset, mark, spared)
		samples := measure(length, [3]int64{1, 2, 5}, func(s *stamped) {
			for _, boot := range boots {
				if s.track != spared && s.second >= boot && s.second < boot+unset {
					s.wrong, s.mark = epoch-start-boot, mark
				}
			}
		})
		got := deliver(t, samples, 0)
		if again := deliver(t, samples, 397); !reflect.DeepEqual(got, again) {
			t.Fatalf("restarts change the outcome")
		}
		if got.last-got.first > length+unset+10 || len(got.faults) == 0 {
			t.Fatalf("the record runs from %d to %d: %v", got.first, got.last, got.faults)
		}
		// With no mark, nothing tells a first boot from a record that counts from zero.
		if mark == 0 && boots[0] == 0 {
			return
		}
		if spared < 3 && int64(len(got.errors[spared])) != length/[]int64{1, 2, 5}[spared] {
			t.Fatalf("the other logger keeps %d samples: %v", len(got.errors[spared]), got.faults)
		}
		if got.misplaced(0, 1100, length, 1) > 0 {
			t.Fatalf("the true dates are not kept: %v", got.faults)
		}
	})
}

func TestWhatOpensARecord(t *testing.T) {
	const day = 86400
	for name, test := range map[string]struct {
		ages  []int64 // of one earlier sample on each track, in seconds
		mark  ingest.Mark
		due   float64
		first int64
	}{
		"retained a month ago":             {[]int64{30 * day}, ingest.Doubted, -1, 0},
		"retained, and after the first":    {[]int64{30 * day}, ingest.Doubted, 3.5, 0},
		"retained on each topic":           {[]int64{900 * day, 30 * day, 2 * day}, ingest.Doubted, -1, 0},
		"retained an hour ago":             {[]int64{3600}, ingest.Doubted, -1, -3600},
		"years old on each, with no mark":  {[]int64{900 * day, 800 * day, 700 * day}, 0, -1, 0},
		"a month old, with nothing to say": {[]int64{30 * day}, 0, -1, -30 * day},
	} {
		// The last track begins late, so that its earlier sample may follow those of the others.
		samples := slices.DeleteFunc(measure(900, [3]int64{1, 1, 5}, func(*stamped) {}), func(s stamped) bool {
			return s.track == 2 && s.second == 0
		})
		for i, age := range test.ages {
			samples = append(samples, stamped{track: 2 - i, second: -age, due: test.due, mark: test.mark})
		}
		got := deliver(t, samples, 41)
		if got.first != test.first || got.misplaced(0, 0, 900, 1) > 0 {
			t.Errorf("%s: it opens at %d, with %v and %v", name, got.first, got.reasons, got.faults)
		}
	}
}

func TestAFeedThatLagsOpensARecordByItself(t *testing.T) {
	aligner := ingest.NewAligner(tracks[:1], tolerance)
	aligner.Add(0, start*1e9, 1)
	for minute := int64(1); minute < 4; minute++ {
		aligner.AddMarked(0, (start+60*minute)*1e9, 1, ingest.Doubted)
	}
	if step, ok := aligner.Next(); !ok || step.Time != start*1e9 {
		t.Errorf("the first step is %v", step)
	}
}

func TestTimesFromZeroAndRealOutagesStand(t *testing.T) {
	for name, wrong := range map[string]func(second int64) int64{
		"seconds from zero":        func(int64) int64 { return -start },
		"an outage of seven years": func(second int64) int64 { return min(0, second/600-1) * 7 * 365 * 86400 },
	} {
		for _, mark := range []ingest.Mark{0, ingest.Doubted} {
			stamp := func(s *stamped) { s.wrong, s.mark = wrong(s.second), mark }
			got := deliver(t, measure(1200, [3]int64{1, 1, 5}, stamp), 0)
			if got.first != wrong(0) || len(got.errors[0]) != 1200 || len(got.faults) > 0 {
				t.Errorf("%s, marked %q: it opens at %d, with %v", name, mark, got.first, got.faults)
			}
			if wrong(0) != -start {
				break // No source doubts a backlog that has dates.
			}
		}
	}
}
