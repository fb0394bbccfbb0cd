package ingest_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

var (
	tracks    = []ingest.Track{{Channel: "a"}, {Channel: "b"}, {Channel: "slow", Slow: true}}
	tolerance = ingest.Tolerance{Lateness: 5 * time.Second, ChannelLag: time.Minute}
)

type arrival struct {
	track         int
	second, value float64
}

// align returns each step as "second:values", with ! after a value that follows a gap.
// Unless restartEvery is zero, it saves and restores the Aligner after every so many arrivals.
func align(t testkit.T, tracks []ingest.Track, arrivals []arrival, restartEvery int) (steps, reasons []string) {
	aligner := ingest.NewAligner(tracks, tolerance)
	collect := func(rejections []ingest.Rejection) {
		for _, r := range rejections {
			reasons = append(reasons, fmt.Sprintf("%s@%d", r.Reason, r.Time/1e9))
		}
		for step, ok := aligner.Next(); ok; step, ok = aligner.Next() {
			var values []string
			for i, r := range step.Readings {
				values = append(values, fmt.Sprint(r.Value))
				if r.Gap && len(steps) > 0 {
					values[i] += "!"
				}
			}
			steps = append(steps, fmt.Sprintf("%.0f:%s", float64(step.Time)/1e9, strings.Join(values, ",")))
		}
	}
	for i, a := range arrivals {
		collect(aligner.Add(a.track, int64(a.second)*1e9, a.value))
		if restartEvery > 0 && i%restartEvery == 0 {
			saved, err := aligner.Clone().MarshalBinary()
			testkit.Must(t, err)
			aligner = ingest.NewAligner(tracks, tolerance)
			testkit.Must(t, aligner.UnmarshalBinary(saved))
		}
	}
	collect(aligner.Drain(math.MaxInt64))
	return steps, reasons
}

func TestChannelsAtDifferentRatesAreInterpolated(t *testing.T) {
	steps, _ := align(t, tracks, []arrival{
		{2, 0, 500}, {2, 4, 540},
		{0, 0, 0}, {0, 2, 2}, {0, 1, 1}, {0, 3, 3}, {0, 5, 5},
		{1, 0, 10}, {1, 2, 30}, {1, 4, 10},
	}, 0)
	want := "0:0,10,500 1:1,20,510 2:2,30,520 3:3,20,530 4:4,10,540 5:5,NaN,540"
	if got := strings.Join(steps, " "); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestOneChannelsTimes(t *testing.T) {
	const year = 365 * 86400
	for name, test := range map[string]struct {
		seconds        []float64
		steps, reasons string
	}{
		"a dropout":                  {[]float64{0, 1, 2, 3, 30, 31}, "0 1 2 3 30! 31", ""},
		"hourly data has no gaps":    {[]float64{0, 3600, 7200, 10800, 14400}, "0 3600 7200 10800 14400", ""},
		"a real outage":              {[]float64{0, 1, 2, 9000, 9002, 9001, 9003}, "0 1 2 9000! 9001 9002 9003", ""},
		"an outage at the end":       {[]float64{0, 1, 2, 9000}, "0 1 2 9000!", ""},
		"two samples years apart":    {[]float64{0, 10 * year}, "0 315360000!", ""},
		"a wrong clock":              {[]float64{0, 1, 2, 9000, 3, 4, 5, 6}, "0 1 2 3 4 5 6", "far_future@9000"},
		"a wrong clock at the start": {[]float64{9000, 0, 1, 2, 3}, "0 1 2 3", "far_future@9000"},
		"a wrong clock at the end":   {[]float64{0, 1, 2, 20 * year}, "0 1 2", "far_future@630720000"},
		"an unset clock": {
			[]float64{0, 1e9, 1e9 + 1, 1e9 + 2, 5}, "1000000000 1000000001 1000000002", "bad_time@0 late@5",
		},
		"duplicate and late": {
			[]float64{0, 2, 4, 6, 8, 10, 12, 12, 2, 3, 9}, "0 2 4 6 8 9 10 12", "duplicate@12 duplicate@2 late@3",
		},
	} {
		var arrivals []arrival
		for _, second := range test.seconds {
			arrivals = append(arrivals, arrival{0, second, 7})
		}
		steps, reasons := align(t, tracks[:1], arrivals, 0)
		got := strings.ReplaceAll(strings.Join(steps, " "), ":7", "")
		if got != test.steps || strings.Join(reasons, " ") != test.reasons {
			t.Errorf("%s: got %q and %v, want %q and %s", name, got, reasons, test.steps, test.reasons)
		}
	}
}

// seconds are arrivals on one channel from one second up to another, each with its true second as its value.
// Their clock is wrong by some seconds.
func seconds(from, to, wrong float64) (arrivals []arrival) {
	for second := from; second < to; second++ {
		arrivals = append(arrivals, arrival{0, second + wrong, second})
	}
	return arrivals
}

func TestAClockJumpIsJudgedByWhatFollows(t *testing.T) {
	clean, _ := align(t, tracks[:1], seconds(0, 2000, 0), 0)
	for name, test := range map[string]struct {
		arrivals [][]arrival
		dropped  int
	}{
		"a clock ahead for 3 samples": {arrivals: [][]arrival{
			seconds(0, 100, 0), seconds(100, 103, 9000), seconds(103, 2000, 0),
		}},
		"a clock ahead for 400": {arrivals: [][]arrival{
			seconds(0, 100, 0), seconds(100, 500, 1e8), seconds(500, 2000, 0),
		}},
		"twice": {arrivals: [][]arrival{
			seconds(0, 9, 0), seconds(9, 20, 500), seconds(20, 30, 0), seconds(30, 90, 700), seconds(90, 2000, 0),
		}},
		"strays that are never reached": {dropped: 50, arrivals: [][]arrival{
			seconds(0, 100, 0), seconds(0, 50, 9000), seconds(100, 2000, 0),
		}},
		"strays that are overtaken": {dropped: 50, arrivals: [][]arrival{
			seconds(0, 100, 0), seconds(0, 50, 900), seconds(100, 2000, 0),
		}},
		"a gap filled from a store": {arrivals: [][]arrival{
			seconds(0, 100, 0), seconds(1500, 1520, 0), seconds(100, 1500, 0), seconds(1520, 2000, 0),
		}},
		"and beside live data": {arrivals: [][]arrival{
			seconds(0, 100, 0), seconds(1500, 1505, 0), seconds(100, 700, 0), seconds(1505, 1510, 0),
			seconds(700, 1500, 0), seconds(1510, 2000, 0),
		}},
		"a replay": {arrivals: [][]arrival{
			seconds(0, 1500, 0), seconds(0, 2000, 0),
		}},
	} {
		steps, reasons := align(t, tracks[:1], slices.Concat(test.arrivals...), 41)
		reasons = slices.DeleteFunc(reasons, func(r string) bool { return strings.HasPrefix(r, "duplicate") })
		farFuture := strings.Count(fmt.Sprint(reasons), "far_future")
		if !slices.Equal(steps, clean) || len(reasons) != test.dropped || farFuture != test.dropped {
			t.Errorf("%s: %d steps, and %d set aside: %.100s", name, len(steps), len(reasons), fmt.Sprint(reasons))
		}
	}
}

func TestAChannelThatCatchesUpRefutesNoOther(t *testing.T) {
	stored := seconds(0, 2000, 0)
	for i := range stored {
		stored[i].track = 1
	}
	live := slices.Concat(seconds(0, 100, 0), seconds(1500, 1520, 0))
	arrivals := slices.Concat(stored[:100], live, stored[100:], seconds(1520, 2000, 0))
	steps, reasons := align(t, tracks[:2], arrivals, 41)
	if len(steps) != 2000 || steps[1510] != "1510:1510,1510" {
		t.Errorf("%d steps, with %q, and %.100s", len(steps), steps[1510], fmt.Sprint(reasons))
	}
}

var held = ingest.Track{Channel: "held", OnChange: true, MaxGap: 30 * time.Second}

func TestAValueSentOnChangeHolds(t *testing.T) {
	steps, _ := align(t, []ingest.Track{held}, []arrival{{0, 0, 5}, {0, 12, 7}, {0, 13, 8}, {0, 60, 9}}, 1)
	want := "0:5 1:5 2:5 4:5 8:5 11:5 12:7 13:8 14:8 15:8 17:8 21:8 29:8 43:8 60:9!"
	if got := strings.Join(steps, " "); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestTheFirstOfTwoValuesStands(t *testing.T) {
	steps, reasons := align(t, tracks[:1], []arrival{{0, 0, 1}, {0, 0, 2}}, 0)
	if got := fmt.Sprint(steps, reasons); got != "[0:1] [conflict@0]" {
		t.Error(got)
	}
}

func TestOrderOfArrivalAndRestartsChangeNothing(t *testing.T) {
	tracks := append(slices.Clone(tracks), held)
	testkit.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		type delayed struct {
			arrival
			due float64
		}
		var ordered []arrival
		var network []delayed
		for track := range tracks {
			period := float64(rapid.IntRange(1, 12).Draw(t, "period"))
			lag := 55 * random.Float64()
			start := float64(random.IntN(20))
			end := float64(random.IntN(900))
			for second := start; second < end; second += period {
				if random.IntN(60) == 0 {
					second += float64(random.IntN(200))
				}
				a := arrival{track, second, random.Float64()}
				ordered = append(ordered, a)
				for range 1 + random.IntN(10)/9 {
					network = append(network, delayed{a, second + lag + 4.9*random.Float64()})
				}
			}
		}
		slices.SortStableFunc(ordered, func(a, b arrival) int { return cmp.Compare(a.second, b.second) })
		slices.SortFunc(network, func(a, b delayed) int { return cmp.Compare(a.due, b.due) })
		var shuffled []arrival
		for _, d := range network {
			shuffled = append(shuffled, d.arrival)
		}
		want, _ := align(t, tracks, ordered, 0)
		got, reasons := align(t, tracks, shuffled, 37)
		if !slices.Equal(got, want) {
			t.Fatalf("got  %v\nwant %v\n%v", got, want, reasons)
		}
		duplicates := strings.Count(fmt.Sprint(reasons), "duplicate")
		if duplicates != len(reasons) || duplicates != len(shuffled)-len(ordered) {
			t.Fatalf("set aside %v, want %d duplicates", reasons, len(shuffled)-len(ordered))
		}
	})
}

func TestASilentChannelCannotFillMemory(t *testing.T) {
	aligner := ingest.NewAligner(tracks, tolerance)
	released := 0
	for i := range int64(250_000) { // 100 kHz, all well inside the channel lag
		aligner.Add(0, i*1e4, 1)
		for _, ok := aligner.Next(); ok; _, ok = aligner.Next() {
			released++
		}
	}
	if released != 50_000 {
		t.Errorf("released %d steps, want all but the stated 200,000", released)
	}
}
