package plantyear

import (
	"cmp"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
)

func TestEachDisturbanceChangesTheRecordTheSameWayEachTime(t *testing.T) {
	for seed := range uint64(4) {
		y := Simulate(seed, 10)
		clean := y.measure()
		for _, d := range disturbances {
			rec, notes := y.disturbed([]disturbance{d})
			again, _ := y.disturbed([]disturbance{d})
			if sameChannels(rec, clean) || !sameChannels(rec, again) {
				t.Errorf("seed %d: %s changed nothing, or differs from run to run", seed, notes)
			}
		}
	}
}

func sameChannels(a, b *record) bool {
	return slices.EqualFunc(a.channels, b.channels, func(a, b *channel) bool {
		return slices.Equal(a.samples, b.samples) && slices.Equal(a.clockErrors, b.clockErrors)
	})
}

func TestMixesHaveTheirStatedSharesAndKeepSamplesInOrder(t *testing.T) {
	const years = 20000
	counts := map[string]float64{}
	for seed := range uint64(years) {
		for _, kind := range Mix(seed) {
			counts[kind]++
		}
	}
	for _, d := range disturbances {
		near(t, d.name, counts[d.name]/years, (1-cleanShare)*d.share, 0.012)
	}

	for seed := range uint64(40) {
		mix, _ := disturbancesOf(Mix(seed))
		rec, notes := Simulate(seed, 8).disturbed(mix)
		for _, c := range rec.channels {
			if !slices.IsSortedFunc(c.samples, func(a, b sample) int { return cmp.Compare(a.time, b.time) }) {
				t.Errorf("seed %d: %s is out of order after %v", seed, c.name, notes)
			}
		}
	}
}

func TestCompressionStaysWithinItsDeviation(t *testing.T) {
	const deviation = 0.5
	samples := Simulate(1, 5).measure().thermocouples[0].samples
	for name, c := range map[string]struct {
		stored []sample
		value  func(before, after sample, t int) float64
	}{
		"dead band":     {deadBand(samples, deviation, hour), held},
		"swinging door": {swingingDoor(samples, deviation, hour), interpolated},
	} {
		rows := resample(c.stored, scan, hour, c.value)
		if len(rows) != len(samples) || len(c.stored) > len(samples)/3 {
			t.Fatalf("%s stores %d of %d samples, which give %d rows", name, len(c.stored), len(samples), len(rows))
		}
		worst := 0.0
		for i, row := range rows {
			worst = max(worst, math.Abs(row.value-samples[i].value))
		}
		near(t, "the worst error of the "+name, worst, deviation, 0.01)
	}
}

func TestATableKeepsTheOrderOfLoggingAndLeavesMissingSamplesEmpty(t *testing.T) {
	slow := []clockError{{span{60, 120}, -3600}}
	path := filepath.Join(t.TempDir(), "table.csv")
	err := writeTable(path, []*channel{
		{name: "a", decimals: 2, clockErrors: slow, samples: []sample{{0, -0.049}, {120, 539.996}}},
		{name: "b", decimals: 1, clockErrors: slow, samples: []sample{{0, 0}, {60, -12.34}}},
	})
	got, _ := os.ReadFile(path)
	want := "time,a,b\n1735689600,-0.05,0.0\n1735686060,,-12.3\n1735689720,540.00,\n"
	if err != nil || string(got) != want {
		t.Errorf("wrote %q, %v", got, err)
	}
}

func outcomeOf(usage float64, warnings ...string) Outcome {
	return Outcome{Points: []Point{{Truth: Damage{Usage: 1}, Found: Damage{Usage: usage}, Warnings: warnings}}}
}

func TestAWarningExcusesOnlyTheDisturbanceThatItNames(t *testing.T) {
	mix, _ := disturbancesOf([]string{"gap", "coarse"})
	for _, c := range []struct {
		gapAlone, coarseAlone float64
		want                  []Cause
	}{
		{0.98, 0.3, []Cause{{"coarse", false}}},
		{2, 0.3, []Cause{{"gap", true}, {"coarse", false}}},
		{0.7, 0.8, []Cause{{"gap", true}}},
	} {
		o := outcomeOf(0.5, "unmonitored", "undersampled") // the gap brings both, and the coarse samples neither
		o.findCauses(mix, []Outcome{outcomeOf(c.gapAlone, "unmonitored", "undersampled"), outcomeOf(c.coarseAlone)})
		if got := o.Points[0].Causes; !reflect.DeepEqual(got, c.want) {
			t.Errorf("%+v: the causes are %v", c, got)
		}
	}
}

func TestTheBar(t *testing.T) {
	named := outcomeOf(1.6)
	named.Points[0].Causes = []Cause{{"gap", true}}
	for name, c := range map[string]struct {
		others []Outcome
		want   bool
	}{
		"one named miss in twenty": {[]Outcome{named}, true},
		"two named misses":         {[]Outcome{named, named}, false},
		"a miss with no cause":     {[]Outcome{outcomeOf(0.66)}, false},
		"no number":                {[]Outcome{outcomeOf(math.NaN())}, false},
		"a clean year that warns":  {[]Outcome{outcomeOf(1, "unmonitored")}, false},
	} {
		var s Summary
		for _, o := range append(slices.Repeat([]Outcome{outcomeOf(1.5)}, 19), c.others...) {
			s.Add(o)
		}
		if s.Passed() != c.want {
			t.Errorf("%s: %v", name, s)
		}
	}
}
