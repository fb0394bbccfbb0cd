package ingest_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

var (
	wallTrack = ingest.Track{
		Channel: "t", Slow: true, Recover: true, Gradual: true,
		Watch: ingest.Watch{Floor: 1.5, Smooth: 55 * time.Second},
	}
	pressureTrack = ingest.Track{Channel: "p", Slow: true, Recover: true, Watch: ingest.Watch{Floor: 2, Vented: true}}
	gaugeTrack    = ingest.Track{Channel: "a", Recover: true, Watch: ingest.Watch{Floor: 100}}
)

// recovered is what an Aligner made of its first track.
type recovered struct {
	samples testkit.Series
	faults  map[ingest.Reason]int // how many steps had each, after the first
	export  ingest.Export
	opening time.Duration
}

func recoverSeries(tracks []ingest.Track, series ...testkit.Series) recovered {
	aligner := ingest.NewAligner(tracks, tolerance)
	r := recovered{faults: map[ingest.Reason]int{}}
	collect := func() {
		for step, ok := aligner.Next(); ok; step, ok = aligner.Next() {
			reading := step.Readings[0]
			if reading.Fault != "" && len(r.samples) > 0 {
				r.faults[reading.Fault]++
			}
			if reading.Sampled {
				r.samples = append(r.samples, testkit.Reading{Second: float64(step.Time) / 1e9, Value: reading.Value})
			}
		}
	}
	for _, a := range inOrder(series) {
		aligner.Add(a.Channel, a.Time, a.Value)
		collect()
	}
	aligner.Drain(math.MaxInt64)
	collect()
	r.export = aligner.Export(0)
	r.opening = aligner.LevelOpening(0)
	return r
}

func recoverOne(track ingest.Track, series testkit.Series) recovered {
	return recoverSeries([]ingest.Track{track}, series)
}

func inOrder(series []testkit.Series) (arrivals []testkit.Arrival) {
	for track, readings := range series {
		for _, r := range readings {
			arrivals = append(arrivals, testkit.Arrival{Channel: track, Time: int64(r.Second * 1e9), Value: r.Value})
		}
	}
	slices.SortStableFunc(arrivals, func(a, b testkit.Arrival) int { return cmp.Compare(a.Time, b.Time) })
	return arrivals
}

// wander is a smooth signal with a value for each second, which swings by some tens and rests between.
func wander(random *rand.Rand, seconds int) []float64 {
	signal := make([]float64, seconds)
	level, target, smoothed := 400.0, 400.0, 400.0
	for i := range signal {
		if random.IntN(2000) == 0 {
			target = 400 + 40*random.NormFloat64()
		}
		level += (target - level) / 200
		smoothed += (level - smoothed) / 200
		signal[i] = smoothed
	}
	return signal
}

func sampled(count int, interval float64, value func(n int) float64) (s testkit.Series) {
	for n := range count {
		s = append(s, testkit.Reading{Second: float64(n) * interval, Value: value(n)})
	}
	return s
}

func seeded(t *rapid.T) *rand.Rand { return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)) }

func TestAHeldScanIsFoundAtAnyRatioAndPhase(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		random := seeded(t)
		row := []int{5, 10, 30, 60}[random.IntN(4)]
		scan := row*5/4 + 1 + random.IntN(row*(1+random.IntN(2)*6))
		track := wallTrack
		if scan >= 2*row && random.IntN(3) == 0 {
			track = gaugeTrack
		}
		scans := testkit.Measure(wander(random, 400*scan), scan, random.IntN(scan), 0.05, random)
		got := recoverOne(track, scans.Held(float64(row)))
		if !got.export.Held || math.Abs(got.export.Scan.Seconds()/float64(scan)-1) > 0.02 || len(got.faults) > 0 {
			t.Fatalf("a scan each %d s in rows of %d s gave %+v and %v", scan, row, got.export, got.faults)
		}
		// The rows show a scan's time only to within a row, but the scans must come out evenly spaced.
		last := got.samples[len(got.samples)-101 : len(got.samples)-1]
		for i, s := range last[1:] {
			measured := slices.ContainsFunc(scans, func(r testkit.Reading) bool {
				return r.Value == s.Value && math.Abs(r.Second-s.Second) <= float64(row)
			})
			uneven := math.Abs(math.Remainder((s.Second-last[i].Second)/float64(scan), 1))
			if !measured || uneven > 0.1 {
				t.Fatalf("each %d s in rows of %d s: %v follows %v", scan, row, s, last[i])
			}
		}
	})
}

func TestMeasuredSamplesPassUnchanged(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		random := seeded(t)
		scan := []int{1, 5, 10, 30, 60, 300}[random.IntN(6)]
		noise := []float64{0, 0.005, 0.01, 0.05, 0.3}[random.IntN(5)]
		digit := []float64{0.01, 0.1, 0.5, 1}[random.IntN(4)]
		loss := []float64{0, 0, 0.02, 0.2}[random.IntN(4)]
		track := []ingest.Track{wallTrack, pressureTrack, gaugeTrack}[random.IntN(3)]
		series := testkit.Measure(wander(random, min(3000*scan, 200_000)), scan, 0, noise, random)
		if random.IntN(3) == 0 { // a converter's steps, written with more digits
			series = series.Rounded(0.0611 * float64(1+random.IntN(4))).Rounded([]float64{0.01, 1e-4}[random.IntN(2)])
		} else {
			series = series.Rounded(digit)
		}
		series = slices.DeleteFunc(series, func(testkit.Reading) bool { return random.Float64() < loss })
		got := recoverOne(track, series)
		track.Recover = false
		want := recoverOne(track, series)
		if got.export != (ingest.Export{}) || !slices.Equal(got.samples, want.samples) {
			t.Fatalf("%s each %d s, with noise %g, a digit of %g and a loss of %g: %+v",
				track.Channel, scan, noise, digit, loss, got.export)
		}
	})
}

func TestRealStepsAndHoldsPassUnchanged(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	levels := sampled(100, 1, func(int) float64 { return math.Round(2000 * random.NormFloat64()) })
	for name, value := range map[string]func(n int) float64{
		"a square wave":       func(n int) float64 { return float64(n / 6 % 2 * 500) },
		"a small square wave": func(n int) float64 { return float64(n/2%2) * 0.5 },
		"a staircase":         func(n int) float64 { return math.Abs(float64(n/5%16 - 8)) },
		"a trapezoid":         func(n int) float64 { return 50 * min(8, max(2, math.Abs(float64(n%20-10)))) },
		"a block programme":   func(n int) float64 { return levels[n/8].Value },
		"a sine with even tops": func(n int) float64 {
			return math.Round(100*math.Sin(float64(n)*math.Pi/5)) / 100
		},
	} {
		for _, track := range []ingest.Track{gaugeTrack, pressureTrack} {
			series := sampled(800, 10, value)
			if got := recoverOne(track, series); got.export != (ingest.Export{}) || !slices.Equal(got.samples, series) {
				t.Errorf("%s on %s is taken for %+v", name, track.Channel, got.export)
			}
		}
	}
}

func TestAFailingSensorIsStillFoundInAHeldExport(t *testing.T) {
	for reason, fail := range map[ingest.Reason]func(s testkit.Series){
		ingest.Stuck: func(s testkit.Series) {
			for i := range s[:100] {
				s[i].Value = s[0].Value
			}
		},
		ingest.Jump: func(s testkit.Series) {
			for i := range s {
				s[i].Value += 20
			}
		},
		ingest.Spike: func(s testkit.Series) { s[0].Value += 20 },
	} {
		random := rand.New(rand.NewPCG(1, 0))
		scans := sampled(400, 30, func(int) float64 { return 500 + 0.05*random.NormFloat64() }).Rounded(0.01)
		fail(scans[200:])
		if got := recoverOne(wallTrack, scans.Held(5)); got.faults[reason] == 0 || len(got.faults) != 1 {
			t.Errorf("want %s, got %v", reason, got.faults)
		}
	}
}

func TestALevelOpeningIsSuspectUnlessAnExportExplainsIt(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	series := testkit.Measure(wander(random, 40_000), 10, 0, 0.05, random)
	for i := range series[:361] {
		series[i].Value = series[361].Value + 0.01
	}
	for name, test := range map[string]struct {
		series testkit.Series
		want   time.Duration
	}{
		"never changed":     {series[:361], time.Hour},
		"and then noisy":    {series[:2000], time.Hour},
		"with a dead band":  {series.DeadBand(0.5, 1e9).Held(10), 0},
		"too short to tell": {series[:20], 0},
	} {
		if got := recoverOne(wallTrack, test.series); got.opening != test.want || len(got.faults) > 0 {
			t.Errorf("%s: got %v and %v, want %v", name, got.opening, got.faults, test.want)
		}
	}
}

func TestAChannelMayChangeItsExport(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	scans := testkit.Measure(wander(random, 60_000), 10, 0, 0.05, random)
	var slow testkit.Series
	for i := 2000; i <= 4000; i += 5 {
		slow = append(slow, scans[i])
	}
	got := recoverOne(wallTrack, slices.Concat(scans[:2000], slow.Held(10), scans[4000:]))
	if !got.export.Held || got.export.Scan != 50*time.Second || len(got.faults) > 0 {
		t.Errorf("got %+v and %v", got.export, got.faults)
	}
	if !slices.Equal(got.samples[len(got.samples)-1950:], scans[len(scans)-1950:]) {
		t.Error("the samples after the held part are changed")
	}
}

func TestACompressedChannelStillHasGaps(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	series := testkit.Measure(wander(random, 100_000), 10, 0, 0.05, random).SwingingDoor(0.5, 3600)
	if got := recoverOne(wallTrack, series); !got.export.Compressed || len(got.faults) > 0 {
		t.Fatalf("got %+v and %v", got.export, got.faults)
	}
	for i := len(series) / 2; i < len(series); i++ {
		series[i].Second += 3 * 86400
	}
	if got := recoverOne(wallTrack, series); got.faults[ingest.Silent] != 1 {
		t.Errorf("three silent days gave %v", got.faults)
	}
}

func TestZeroPressureIsStuckOnlyWhereNoVentingExplainsIt(t *testing.T) {
	ramp := func(n, from, to int, start, end float64) float64 {
		return start + (end-start)*min(1, max(0, float64(n-from)/float64(to-from)))
	}
	falls := func(n int) float64 { return ramp(n, 100, 400, 17, 0) }
	drops := func(n int) float64 { return ramp(n, 100, 101, 17, 0) }
	for name, test := range map[string]struct {
		pressure, temperature func(n int) float64
		least, most           int // stuck steps
	}{
		"vented and cooling for days": {falls, func(n int) float64 { return ramp(n, 100, 3500, 540, 20) }, 0, 0},
		"cold from the start":         {func(int) float64 { return 0 }, func(int) float64 { return 20 }, 0, 0},
		"dead on a hot line":          {drops, func(int) float64 { return 540 }, 3890, 3900},
		"dead on a cold line":         {drops, func(int) float64 { return 20 }, 3890, 3900},
		"dead until the line is cold": {drops, func(n int) float64 { return ramp(n, 100, 620, 540, 20) }, 430, 450},
		"left shut at a start":        {falls, func(n int) float64 { return ramp(n, 3000, 3300, 20, 320) }, 840, 860},
	} {
		random := rand.New(rand.NewPCG(1, 0))
		pressure := sampled(4000, 60, func(n int) float64 {
			if test.pressure(n) == 0 {
				return 0
			}
			return test.pressure(n) + 0.02*random.NormFloat64()
		})
		temperature := sampled(4000, 60, func(n int) float64 { return test.temperature(n) + 0.05*random.NormFloat64() })
		track := pressureTrack
		track.Watch.Thermometers = []int{1}
		got := recoverSeries([]ingest.Track{track, wallTrack}, pressure, temperature)
		if stuck := got.faults[ingest.Stuck]; stuck < test.least || stuck > test.most {
			t.Errorf("%s: %d steps are stuck, want %d to %d", name, stuck, test.least, test.most)
		}
	}
}

// anyExport gives a channel in one of the forms, with an outage and some failed readings.
func anyExport(random *rand.Rand, track *ingest.Track) testkit.Series {
	const row = 10
	scan := []int{10, 10, 20, 25, 60}[random.IntN(5)]
	series := testkit.Measure(wander(random, 5000), scan, random.IntN(scan), 0.05, random)
	switch random.IntN(4) {
	case 0:
		series = series.DeadBand(0.5, 1500)
	case 1:
		series = series.SwingingDoor(0.3, 1500)
	}
	switch random.IntN(5) {
	case 0, 1:
		series = series.Held(row)
	case 2:
		series = series.Interpolated(row).Rounded(0.01)
	case 3:
		track.OnChange = true
	}
	if track.OnChange || random.IntN(4) == 0 {
		track.MaxGap = time.Duration(100+random.IntN(2000)) * time.Second
	}
	outage := 5000 * random.Float64()
	series = slices.DeleteFunc(series, func(r testkit.Reading) bool {
		return r.Second > outage && r.Second < outage+400
	})
	for i := range series {
		switch random.IntN(300) {
		case 0:
			series[i].Value = math.NaN()
		case 1:
			series[i].Value += 30
		}
	}
	return series
}

func TestRecoveryDependsOnTheSamplesAlone(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		random := seeded(t)
		tracks := []ingest.Track{wallTrack, pressureTrack, gaugeTrack}
		var series []testkit.Series
		for i := range tracks {
			series = append(series, anyExport(random, &tracks[i]))
		}
		arrivals := inOrder(series)
		finish := func(r *recorder) string {
			r.Drain(math.MaxInt64)
			r.takeRows(8)
			return fmt.Sprintln(string(r.notes), r.Export(0), r.Export(1), r.Export(2))
		}
		ordered, gathered, shuffled := newRecorder(tracks), newRecorder(tracks), newRecorder(tracks)
		for _, a := range arrivals {
			ordered.add(a)
			if math.IsNaN(a.Value) || !gathered.Append(a.Channel, a.Time, a.Value) {
				gathered.takeRows(8)
				gathered.add(a)
			}
		}
		lags := []int64{random.Int64N(55e9), random.Int64N(55e9), random.Int64N(55e9)}
		slices.SortStableFunc(arrivals, func(a, b testkit.Arrival) int {
			return cmp.Compare(a.Time+lags[a.Channel], b.Time+lags[b.Channel])
		})
		for _, a := range arrivals {
			shuffled.add(a)
			if random.IntN(150) == 0 {
				saved := shuffled.state(t)
				shuffled.Aligner = ingest.NewAligner(tracks, tolerance)
				testkit.Must(t, shuffled.UnmarshalBinary([]byte(saved)))
				shuffled.Aligner = shuffled.Clone()
			}
		}
		want := finish(ordered)
		for name, r := range map[string]*recorder{"gathered": gathered, "shuffled and restarted": shuffled} {
			if got := finish(r); got != want {
				at := 0
				for got[at] == want[at] {
					at++
				}
				near := func(text string) string { return text[max(0, at-600):min(len(text), at+300)] }
				t.Fatalf("%s, for %+v:\n%s\nwant\n%s", name, tracks, near(got), near(want))
			}
		}
	})
}

func TestARowThatWasRedrawnIsKnownWhenItComesAgain(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	arrivals := inOrder([]testkit.Series{testkit.Measure(wander(random, 8000), 25, 3, 0.05, random).Held(10)})
	aligner := ingest.NewAligner([]ingest.Track{wallTrack}, tolerance)
	for i, a := range arrivals {
		aligner.Add(0, a.Time, a.Value)
		for more := true; more; {
			_, more = aligner.Next()
		}
		for _, again := range arrivals[max(0, i-10):i] {
			if got := aligner.Add(0, again.Time, again.Value); len(got) != 1 || got[0].Reason != ingest.Duplicate {
				t.Fatalf("%v gave %v", again, got)
			}
		}
	}
}
