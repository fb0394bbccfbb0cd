package e2e

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

// fileForm spells a record as one program would.
type fileForm struct {
	head     string
	time     func(time.Time) string
	row      string // takes the time, a, b, c and tc
	comma    bool
	encoding encoding.Encoding
	flags    []string
}

func (f fileForm) text(t *testing.T, table [][5]float64) string {
	var text strings.Builder
	for _, row := range table {
		values := []any{f.time(time.Unix(int64(row[0]), 0).UTC())}
		for _, value := range row[1:] {
			values = append(values, fmt.Sprint(value))
			if f.comma {
				values[len(values)-1] = strings.Replace(fmt.Sprint(value), ".", ",", 1)
			}
		}
		fmt.Fprintf(&text, f.row, values...)
	}
	if f.encoding == nil {
		return f.head + text.String()
	}
	encoded, err := f.encoding.NewEncoder().String(f.head + text.String())
	testkit.Must(t, err)
	return encoded
}

// nightRecord runs from 23:30 UTC on 25 October 2025, through the hour that Berlin's clocks repeat.
func nightRecord() (table [][5]float64, start time.Time) {
	table = record(1500)
	start = time.Date(2025, 10, 25, 23, 30, 0, 0, time.UTC)
	for i := range table {
		table[i][0] = float64(start.Unix() + 10*int64(i))
		table[i][1] += 0.25
	}
	return table, start
}

func fileForms(t *testing.T, start time.Time) map[string]fileForm {
	berlin, err := time.LoadLocation("Europe/Berlin")
	testkit.Must(t, err)
	as := func(layout string) func(time.Time) string {
		return func(at time.Time) string { return at.Format(layout) }
	}
	elapsed := func(at time.Time) string { return fmt.Sprint(at.Sub(start).Seconds()) }
	const commas, tabs, names = "%s,%s,%s,%s,%s\n", "%s\t%s\t%s\t%s\t%s\r\n", "time,a,b,c,tc\n"
	return map[string]fileForm{
		"ISO":      {head: "\ufeff" + names, time: as(time.RFC3339), row: commas},
		"American": {head: "Date,Time,A,B,C,TC\n", time: as("1/2/2006,3:04:05 PM"), row: commas},
		"UTF-16": {
			head: "Timestamp\ta\tb\tc\ttc\r\n", time: as("02/01/2006 15:04:05"), row: tabs,
			encoding: unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		},
		"Shift-JIS": {
			head: "配管の試験\n日時,a,b,c,tc\n,με,με,με,℃\n", time: as("2006年1月2日 15:04:05"), row: commas,
			encoding: japanese.ShiftJIS,
		},
		"serials": {head: names, time: func(at time.Time) string {
			return fmt.Sprintf("%.8f", 25569+float64(at.Unix())/86400)
		}, row: commas},
		"German, local time": {
			head: "Prüfstand 3\n\nZeit;a [µm/m];b;c;tc [°C]\n", time: func(at time.Time) string {
				return at.In(berlin).Format("02.01.2006 15:04:05")
			},
			row: "%s;%s;%s;%s;%s\r\n", comma: true, encoding: charmap.Windows1252,
			flags: []string{"--time-zone", "Europe/Berlin"},
		},
		"historian, wide": {
			head: "Timestamp,a,a.Quality,b,c,tc\n", time: as("02-Jan-06 15:04:05"), row: "%s,%s,Good,%s,%s,%s\n",
		},
		"historian, long": {
			head: "Tag,Time,Value,Quality\n", time: as(time.DateTime),
			row: "a,%[1]s,%[2]s,192\nb,%[1]s,%[3]s,192\nc,%[1]s,%[4]s,192\ntc,%[1]s,%[5]s,192\nflow,%[1]s,Bad,0\n",
		},
		"TOA5": {
			head: "\"TOA5\",\"tee\"\n\"TIMESTAMP\",\"a\",\"b\",\"c\",\"tc\"\n" +
				"\"TS\",\"\",\"\",\"\",\"Deg C\"\n\"\",\"Smp\"\n",
			time: as(`"2006-01-02 15:04:05"`), row: commas,
		},
		"catman": {
			head: "HBM_CATMAN_DATAFILE_40\nSEPARATOR: 9\nMAXLINES: 1500\n" +
				"Zeit 1\ta\tb\tc\tZeit 2\ttc\ns\tµm/m\tµm/m\tµm/m\ts\t°C\n" +
				strings.Repeat("T0 =25.10.2025 23:30:00\t", 6) + "\n",
			time: elapsed, row: "%[1]s\t%[2]s\t%[3]s\t%[4]s\t%[1]s\t%[5]s\t\n", comma: true, encoding: charmap.Windows1252,
		},
		"LVM": {
			head: "LabVIEW Measurement\nX_Columns\tOne\n***End_of_Header***\n" +
				"Date\t2025/10/25\nTime\t23:30:00\n***End_of_Header***\nX_Value\ta\tb\tc\ttc\tComment\n",
			time: elapsed, row: tabs,
		},
	}
}

func recordAsWorkbook(t *testing.T, table [][5]float64) string {
	book := excelize.NewFile()
	path := filepath.Join(t.TempDir(), "record.xlsx")
	defer book.Close()
	testkit.Must(t, book.SetSheetRow("Sheet1", "A2", &[]string{"time", "a", "b", "c", "tc"}))
	for i, row := range table {
		cells := []any{time.Unix(int64(row[0]), 0).UTC(), row[1], row[2], row[3], row[4]}
		testkit.Must(t, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+3), &cells))
	}
	testkit.Must(t, book.SaveAs(path))
	return path
}

func TestOneRecordInEveryFileFormGivesOneResult(t *testing.T) {
	t.Parallel()
	s := newSite(t, plant)
	table, start := nightRecord()
	// The input's own tally differs from form to form; all of the points' results must not.
	points := func(output string) string {
		before, _, _ := strings.Cut(output, `"input"`)
		return before
	}
	args := []string{"assess", "-c", s.config, "--json", "--cycles"}
	clean := writeRecord(t, table)
	want := points(succeed(t, append(args, clean)...))
	if got := assess(t, s.config, clean); got.Samples != 1500 || got.FatigueDamage == 0 || got.CreepDamage == 0 {
		t.Fatalf("the clean file gives %+v", got.Result)
	}
	reversed := slices.Clone(table)
	shuffled := slices.Clone(table)
	slices.Reverse(reversed)
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(table), func(i, j int) {
		shuffled[i], shuffled[j] = shuffled[j], shuffled[i]
	})
	runs := map[string][]string{
		"workbook":  {recordAsWorkbook(t, table)},
		"shuffled":  {writeRecord(t, shuffled)},
		"two files": {writeRecord(t, table[700:]), recordAsWorkbook(t, table[:700])},
	}
	for name, form := range fileForms(t, start) {
		runs[name] = append(form.flags, testkit.WriteFile(t, t.TempDir(), "record", form.text(t, table)))
		newestFirst := testkit.WriteFile(t, t.TempDir(), "record", form.text(t, reversed))
		runs[name+", newest first"] = append(slices.Clone(form.flags), newestFirst)
	}
	for name, more := range runs {
		if got := points(succeed(t, slices.Concat(args, more)...)); got != want {
			t.Errorf("%s gives another result:\n%.1500s", name, got)
		}
	}

	text, err := os.ReadFile(writeRecord(t, reversed))
	testkit.Must(t, err)
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err = w.Write(text)
	testkit.Must(t, err)
	testkit.Must(t, w.Close())
	piped := exec.Command(binary, append(args, "-")...)
	scratch := t.TempDir()
	piped.Stdin = &packed
	piped.Env = append(os.Environ(), "TMPDIR="+scratch)
	output, err := piped.Output()
	if left, _ := os.ReadDir(scratch); err != nil || points(string(output)) != want || len(left) > 0 {
		t.Errorf("gzip, newest first, through a pipe: %v, leaving %v:\n%.1500s", err, left, output)
	}
}

func TestEveryRowIsAccountedFor(t *testing.T) {
	t.Parallel()
	file := testkit.WriteFile(t, t.TempDir(), "data.csv",
		"time,a,b,c,tc\n1,1,1,1,20\n0,1,1,-9999,20\n1,1,1,1,20\n2,,,,\nsoon,1,1,1,20\n3,1\n4,Bad,Bad,Bad,Bad\n")
	stdout, stderr, _ := command(t, "assess", "-c", newSite(t, plant).config, "--json", file)
	mustContain(t, stdout, `"rows":7,"used_rows":2,`+
		`"skipped_rows":{"bad_quality":1,"bad_time":1,"duplicate":1,"malformed":1,"no_reading":1}`)
	mustContain(t, stderr, "2 used, 5 skipped", "data.csv:6: bad_time", "were sorted")
}

func TestAFlagOverridesTheFilesSection(t *testing.T) {
	t.Parallel()
	s := newSite(t, plant+"files: {date_order: dmy}")
	file := testkit.WriteFile(t, t.TempDir(), "data.csv", "time,a,b,c,tc\n01/02/2026 10:00,1,1,1,20\n")
	mustContain(t, succeed(t, "assess", "-c", s.config, "--json", file), "2026-02-01T10:00:00Z")
	mustContain(t, succeed(t, "assess", "-c", s.config, "--json", "--date-order", "mdy", file), "2026-01-02T10:00:00Z")
	_, stderr, code := command(t, "assess", "-c", s.config, "--date-order", "dym", file)
	if code != 2 || !strings.Contains(stderr, "--date-order") {
		t.Errorf("exit %d: %s", code, stderr)
	}
}

func TestInitLeadsToAnAssessment(t *testing.T) {
	t.Parallel()
	table, start := nightRecord()
	form := fileForms(t, start)["German, local time"]
	dir := t.TempDir()
	file := testkit.WriteFile(t, dir, "record.csv", form.text(t, table))
	config := filepath.Join(dir, "plant.yaml")
	succeed(t, slices.Concat([]string{"init", "--out", config, file}, form.flags)...)
	_, stderr, _ := command(t, "check", "-c", config)
	mustContain(t, stderr, "has 9 faults", "channels.b.unit", "material", "pipe.wall", "gauge")
	_, stderr, code := command(t, "init", "--out", config, file)
	if code != 2 || !strings.Contains(stderr, "exists already") {
		t.Errorf("exit %d: %s", code, stderr)
	}
	text, err := os.ReadFile(config)
	testkit.Must(t, err)
	completed := strings.NewReplacer(
		"unit: #", "unit: microstrain #",
		"material: #", "material: 316h #",
		"outer_diameter: #", "outer_diameter: 168.3 mm #",
		"wall: #", "wall: 11 mm #",
		"pressure: #", "pressure: 17 MPa #",
		"surface: #", "surface: outer #",
		"gauge: #", "#",
		"# rosette", "rosette",
		"temperature: #", "temperature: tc #",
	).Replace(string(text))
	got := assess(t, testkit.WriteFile(t, dir, "plant.yaml", completed), file)
	want := assess(t, newSite(t, plant).config, writeRecord(t, table))
	if got.Usage != want.Usage || got.Samples != 1500 {
		t.Errorf("got %+v\nwant %+v", got.Result, want.Result)
	}
}

func TestReplaySortsAFileForTheAgent(t *testing.T) {
	t.Parallel()
	broker := testkit.FreeAddress(t)
	s := newSite(t, fmt.Sprintf("broker: {listen: %q}\nsources: [mqtt: {topics: [\"plant/#\"]}]\n%s", broker, plant))
	table, start := nightRecord()
	want := assess(t, s.config, writeRecord(t, table))
	form := fileForms(t, start)["German, local time"]
	slices.Reverse(table)
	s.start(t)
	file := testkit.WriteFile(t, s.dir, "record.csv", form.text(t, table))
	succeed(t, slices.Concat([]string{"replay", "-c", s.config, "--speed", "max", file}, form.flags)...)
	s.awaitResult(t, want)
}
