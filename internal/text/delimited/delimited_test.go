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

func agreesWithStrconv(t testkit.T, text string) {
	got, length := delimited.Plain([]byte(text), '.')
	want, err := strconv.ParseFloat(text[:length], 64)
	if length > 0 && (err != nil || math.Float64bits(got) != math.Float64bits(want)) {
		t.Fatalf("%q: got %v from %d bytes, want %v, %v", text, got, length, want, err)
	}
	if _, err := strconv.ParseFloat(text, 64); err == nil && strings.Trim(text, "0123456789.+-eE") == "" && length != len(text) {
		t.Fatalf("%q: only %d bytes were read", text, length)
	}
}

func TestPlainAgreesWithStrconv(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		for _, text := range rapid.SliceOfN(rapid.StringMatching(`[-+]?[0-9]{0,12}\.?[0-9]{0,12}([eE][-+]?[0-9]{0,3})?`), 50, 50).Draw(t, "numbers") {
			agreesWithStrconv(t, text)
			point, _ := delimited.Plain([]byte(text), '.')
			if comma, _ := delimited.Plain([]byte(strings.Replace(text, ".", ",", 1)), ','); comma != point {
				t.Fatalf("%q is %g with a comma", text, comma)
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
	dir, ending := t.TempDir(), regexp.MustCompile(`\r\n|\r|\n`)
	testkit.Check(t, func(t *rapid.T) {
		text := strings.Repeat("x", 1<<16-rapid.IntRange(0, 12).Draw(t, "short of the edge")) + rapid.StringMatching(`[y\r\n]{0,24}`).Draw(t, "rest")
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
		"Br\xfccke \xb5m/m \xb0C": "Brücke µm/m °C", "the gauge\x92s \x84Ma\xdf\x93 x": "the gauge’s „Maß“ x", "Press\xe3o": "Pressão",
		"\x89\xb7\x93x": "温度", "tc [\x81\x8e]": "tc [℃]", "\xff\xfe\xb5\x00": "µ", "µ\n\xb5": "µ\nµ",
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
		if err = errors.Join(err, countErr); want == "" && (err != nil || cycles != 5910 || stress != 1.25 || len(table.Rows) != 1) ||
			want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q: got %g and %g, %v", text, cycles, stress, err)
		}
	}
}

func FuzzTable(f *testing.F) {
	for _, seed := range []string{"a,b\n1,2\n", "t\nB;a [mm]\n\"1.234,5\";(2)\n", "\xff\xfea\x00", "a b\n\"1\n2\" 3", "-1.5e-3", "9007199254740993"} {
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
