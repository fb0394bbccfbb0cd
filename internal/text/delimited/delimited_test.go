package delimited_test

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// agreesWithStrconv requires that Plain takes just the decimal numbers that strconv does, and gives the same bits.
func agreesWithStrconv(t testkit.T, text string) {
	got, ok := delimited.Plain([]byte(text), '.')
	want, err := strconv.ParseFloat(text, 64)
	isDecimal := err == nil && strings.Trim(text, "0123456789.+-eE") == ""
	if ok != isDecimal || ok && math.Float64bits(got) != math.Float64bits(want) {
		t.Fatalf("%q: got %v, %t; want %v, %v", text, got, ok, want, err)
	}
}

func TestPlainAgreesWithStrconvAndParseNumber(t *testing.T) {
	numbers := rapid.StringMatching(`[-+]?[0-9]{0,12}\.?[0-9]{0,12}([eE][-+]?[0-9]{0,3})?`)
	testkit.Check(t, func(t *rapid.T) {
		for _, text := range rapid.SliceOfN(numbers, 50, 50).Draw(t, "numbers") {
			agreesWithStrconv(t, text)
			want, isNumber := delimited.Plain([]byte(text), '.')
			for _, mark := range []byte(".,") {
				marked := strings.Replace(text, ".", string(mark), 1)
				if got, ok := delimited.Plain([]byte(marked), mark); got != want || ok != isNumber {
					t.Fatalf("Plain gives %q as %g, %t", marked, got, ok)
				}
				number, _ := delimited.ParseNumber(marked)
				if got, ok := number.With(mark); isNumber && (got != want || !ok) {
					t.Fatalf("ParseNumber gives %q as %g, %t", marked, got, ok)
				}
			}
		}
	})
}

func TestSplitUndoesTheStandardWriter(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		want := rapid.SliceOfN(rapid.StringMatching(`([aµ",;|1]([aµ ",;|1]{0,5}[aµ",;|1])?)?`), 2, 6).Draw(t, "fields")
		var text strings.Builder
		w := csv.NewWriter(&text)
		w.Comma = rapid.SampledFrom([]rune(",;\t|")).Draw(t, "separator")
		testkit.Must(t, w.WriteAll([][]string{want}))
		if got := delimited.Fields(strings.TrimSuffix(text.String(), "\n"), byte(w.Comma)); !slices.Equal(got, want) {
			t.Fatalf("%q: got %q", text.String(), got)
		}
	})
}

func TestLinesAreFoundAcrossTheBuffersEdge(t *testing.T) {
	dir := t.TempDir()
	ending := regexp.MustCompile(`\r\n|\r|\n`)
	testkit.Check(t, func(t *rapid.T) {
		length := 1<<16 - rapid.IntRange(0, 12).Draw(t, "short of the edge")
		text := strings.Repeat("x", length) + rapid.StringMatching(`[y\r\n]{0,24}`).Draw(t, "rest")
		source, err := delimited.Open(testkit.WriteFile(t, dir, "text", text))
		testkit.Must(t, err)
		defer source.Close()
		lines, err := source.Lines("")
		testkit.Must(t, err)
		for i, want := range ending.Split(text, -1) {
			if want == "" {
				continue
			}
			if got, err := lines.Next(); string(got) != want || lines.Number != i+1 || err != nil {
				t.Fatalf("line %d: got %.20q as line %d, %v", i+1, got, lines.Number, err)
			}
		}
		if _, err := lines.Next(); !errors.Is(err, io.EOF) {
			t.Fatalf("got %v at the end", err)
		}
	})
}

func TestDecodeTellsTheCodePage(t *testing.T) {
	for text, want := range map[string]string{
		"Br\xfccke \xb5m/m \xb0C":         "Brücke µm/m °C",
		"the gauge\x92s \x84Ma\xdf\x93 x": "the gauge’s „Maß“ x",
		"Press\xe3o":                      "Pressão",
		"\x89\xb7\x93x":                   "温度",
		"tc [\x81\x8e]":                   "tc [℃]",
		"\xff\xfe\xb5\x00":                "µ",
		"µ\n\xb5":                         "µ\nµ",
	} {
		if got, _, err := delimited.Decode([]byte(text)); string(got) != want || err != nil {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
}

func TestATablesOwnNumbersSettleItsThousands(t *testing.T) {
	for text, want := range map[string]string{
		"cycles,stress [MPa]\n5910,1.25\n":               "",
		"Cycles;Stress\n-;MPa\n5.910;1,25\n":             "",
		"cycles,stress (MPa)\n\"5,910\",1.250e0\n":       "",
		"# cycles stress [MPa]\n5910   1.25\n":           "",
		"```\ncycles,stress [MPa]\n-,\n5910,1.25\n```\n": "",
		"cycles;stress [MPa]\n5 910;1,250\n":             "",
		"cycles,stress [MPa]\n5.910,1.25\n":              "thousands",
		"cycles\tstress [MPa]\n5910\t1,250\n":            "thousands",
		"cycles,stress [MPa],note\n5910,1.25,\"a\nb\"\n": "",
	} {
		table, err := delimited.ReadTable(testkit.WriteFile(t, t.TempDir(), "tests", text), "cycles", "stress")
		testkit.Must(t, err)
		cycles, countErr := table.Rows[0].Count("cycles")
		stress, err := table.Rows[0].Quantity("stress", units.Stress, "")
		err = errors.Join(err, countErr)
		isRead := err == nil && cycles == 5910 && stress == 1.25 && len(table.Rows) == 1
		isRefused := err != nil && strings.Contains(err.Error(), want)
		if want == "" && !isRead || want != "" && !isRefused {
			t.Errorf("%q: got %g and %g, %v", text, cycles, stress, err)
		}
	}
}

func FuzzTable(f *testing.F) {
	for _, seed := range []string{
		"a,b\n1,2\n", "t\nB;a [mm]\n\"1.234,5\";(2)\n", "\xff\xfea\x00", "a b\n\"1\n2\" 3",
		"-1.5e-3", "9007199254740993",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		agreesWithStrconv(t, text)
		table, err := delimited.ReadTable(testkit.WriteFile(t, t.TempDir(), "table", text), "a", "b")
		for i := 0; err == nil && i < len(table.Rows); i++ {
			if value, err := table.Rows[i].Number("a"); err == nil && (math.IsNaN(value) || math.IsInf(value, 0)) {
				t.Errorf("row %d gave %g", i, value)
			}
		}
	})
}
