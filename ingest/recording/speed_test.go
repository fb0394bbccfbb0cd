package recording_test

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestCleanRowsCostNoAllocation(t *testing.T) {
	for _, layout := range []string{"05.000", time.RFC3339Nano, "02.01.2006 15:04:05.000"} {
		allocations := func(rows int) float64 {
			var text strings.Builder
			text.WriteString("time,a,b\n")
			for i := range rows {
				at := time.Unix(1767571200, int64(i/4)*1e6).UTC()
				fmt.Fprintf(&text, "%s,%g,%e\n", at.Format(layout), float64(i)/7, float64(i))
			}
			set := open(t, text.String())
			return testing.AllocsPerRun(1, func() { testkit.Must(t, set.Each(t.Context(), noRestart, ignoreRow)) })
		}
		if more := allocations(120_000) - allocations(20_000); more > 1000 {
			t.Errorf("%s: 100,000 more rows took %g more allocations", layout, more)
		}
	}
}

// BenchmarkCleanCSV sets the reader beside encoding/csv with strconv.ParseFloat.
func BenchmarkCleanCSV(b *testing.B) {
	for name, spell := range map[string]func(row int) string{
		"seconds": func(row int) string { return fmt.Sprintf("%.2f", float64(row)/100) },
		"dates": func(row int) string {
			return time.UnixMilli(1767571200000 + 10*int64(row)).UTC().Format(time.RFC3339Nano)
		},
	} {
		var text strings.Builder
		text.WriteString("time,a,b,c,tc\n")
		random := rand.New(rand.NewPCG(1, 1))
		for row := range 1_000_000 {
			strain := func() float64 { return 500 * random.NormFloat64() }
			temperature := 540 + random.Float64()
			fmt.Fprintf(&text, "%s,%.2f,%.2f,%.2f,%.1f\n", spell(row), strain(), strain(), strain(), temperature)
		}
		path := testkit.WriteFile(b, b.TempDir(), "clean.csv", text.String())
		readers := map[string]func(*testing.B, string){"recording": readWithSet, "standard": readWithStandardLibrary}
		for reader, read := range readers {
			b.Run(name+"/"+reader, func(b *testing.B) {
				b.SetBytes(int64(text.Len()))
				for b.Loop() {
					read(b, path)
				}
			})
		}
	}
}

func readWithSet(b *testing.B, path string) {
	set, err := recording.Open([]string{path}, recording.Options{}, nil)
	testkit.Must(b, err)
	defer set.Close()
	testkit.Must(b, set.Each(b.Context(), noRestart, ignoreRow))
}

func readWithStandardLibrary(b *testing.B, path string) {
	file, err := os.Open(path)
	testkit.Must(b, err)
	defer file.Close()
	reader := csv.NewReader(file)
	reader.ReuseRecord = true
	for {
		fields, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return
		}
		if err != nil {
			b.Fatal(err)
		}
		for _, field := range fields[1:] { // The standard library is spared the time.
			_, _ = strconv.ParseFloat(field, 64)
		}
	}
}
