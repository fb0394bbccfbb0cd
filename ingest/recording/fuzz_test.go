package recording_test

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

var seeds = []string{
	"time,a\n0.5,1.5\n2,-3\n",
	"Titel\nDatum;Zeit;ms;a [\xb5m/m];a.quality\n;;;µm/m;\n" +
		"05.01.2026;10:00:00;5;1.234,5;192\n13.01.2026;10:00:00;0;Bad;0\n",
	"tag\ttime\tvalue\tunit\tquality\na\t01/02/2026 2:00 PM\t1,234\tbar\t0\nb\t13/02/2026\t\"x\ny\"\t\t1\n",
	"# time a\n2025-10-26 02:30:00 1\n2025-10-26 02:10:00 2\n",
	"time|a|time|b\n46027.00001|1|23:59:59|(2)\n46027.00002||00:00:01|3\n",
	"TOA5,x\nTIMESTAMP,RECORD,a\nTS,RN,C\n,,Smp\n\"2026-01-05 24:00:00\",1,NAN\n",
	"HBM_CATMAN_DATAFILE_40\nSEPARATOR: 9\nMAXLINES: 2\nZeit\ta\tt2\tb\ns\tC\ts\tC\n" +
		"T0 =01.01.70 00:00:01\t\n0\t1,5\t0\t1\n1\t2\t5\t1\n",
	lvmHeader("No") + lvmSegment("00:00:00.5", "0", "\t1.5\n\t-3\n") + lvmSegment("00:00:07", "0", "\t1\n"),
}

// survives requires that any text is either refused by name, or gives wanted samples in time order.
func survives(t testkit.T, dir, text string) {
	path := testkit.WriteFile(t, dir, "data", text)
	for options, channels := range map[string][]string{"": nil, "time_zone=Europe/Berlin": {"a", "b"}} {
		got, err := readPaths([]string{path}, options, channels...)
		if err != nil && !strings.Contains(err.Error(), path) {
			t.Fatalf("the error names no file: %v", err)
		}
		byTime := func(a, b ingest.Sample) int { return cmp.Compare(a.Time, b.Time) }
		isUnwanted := func(s ingest.Sample) bool { return channels != nil && !slices.Contains(channels, s.Channel) }
		if !slices.IsSortedFunc(got.samples, byTime) || slices.ContainsFunc(got.samples, isUnwanted) {
			t.Fatalf("got %v", got)
		}
	}
}

func FuzzRecording(f *testing.F) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) { survives(t, t.TempDir(), text) })
}

func TestDamagedFilesBreakNothing(t *testing.T) {
	dir := t.TempDir()
	testkit.Check(t, func(t *rapid.T) {
		text := rapid.SampledFrom(seeds).Draw(t, "seed")
		for range rapid.IntRange(1, 4).Draw(t, "edits") {
			from := rapid.IntRange(0, len(text)).Draw(t, "from")
			to := rapid.IntRange(from, min(len(text), from+12)).Draw(t, "to")
			text = text[:from] + rapid.StringMatching(`[\t\n",;:. 0-9a#\[\]-]{0,3}`).Draw(t, "new") + text[to:]
		}
		survives(t, dir, text)
	})
}

// drawValue gives a number of 1 to 17 significant digits.
func drawValue(t *rapid.T) float64 {
	value := rapid.Float64Range(-5000, 5000).Draw(t, "value")
	digits := rapid.IntRange(1, 17).Draw(t, "digits")
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
	testkit.Must(t, err)
	return rounded
}

func TestAnyTableIsReadBackExactly(t *testing.T) {
	dir := t.TempDir()
	testkit.Check(t, func(t *rapid.T) {
		separator := rapid.SampledFrom([]string{",", ";", "\t", "|"}).Draw(t, "separator")
		mark := "."
		if separator != "," && rapid.Bool().Draw(t, "decimal comma") {
			mark = ","
		}
		layout := rapid.SampledFrom([]string{
			time.RFC3339Nano, "02.01.2006 15:04:05.000", "2006/01/02 3:04:05.000 PM", "02-Jan-06 15:04:05.000",
		}).Draw(t, "layout")
		at := time.UnixMilli(rapid.Int64Range(1.7e12, 1.8e12).Draw(t, "start")).UTC()
		var want outcome
		var rows []string
		for i := range rapid.IntRange(1, 30).Draw(t, "rows") {
			at = at.Add(time.Duration(rapid.Int64Range(1, 5e7).Draw(t, "step")) * time.Millisecond)
			value := 0.5 // The first value proves the decimal mark.
			if i > 0 {
				value = drawValue(t)
			}
			wrap := rapid.SampledFrom([]string{"%s", "%s", `"%s"`, " %s "}).Draw(t, "wrap")
			number := strings.Replace(fmt.Sprint(value), ".", mark, 1)
			fields := []string{"x", fmt.Sprintf(wrap, at.Format(layout)), fmt.Sprintf(wrap, number)}
			rows = append(rows, strings.Join(fields, separator))
			want.samples = append(want.samples, ingest.Sample{Channel: "a", Time: at.UnixNano(), Value: value})
		}
		header := strings.Join([]string{"other", "time", "a"}, separator)
		rows = append([]string{header}, rapid.Permutation(rows).Draw(t, "order")...)
		text := strings.Join(rows, rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "ending"))
		got, err := readPaths([]string{testkit.WriteFile(t, dir, "data", text)}, "time_zone=UTC", "a")
		testkit.Must(t, err)
		if !slices.Equal(got.samples, want.samples) {
			t.Fatalf("got  %v\nwant %v", got, want)
		}
	})
}
