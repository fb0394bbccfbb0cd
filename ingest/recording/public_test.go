package recording_test

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// publicFile says where a file's values stand, as seen in an editor.
type publicFile struct {
	name, separator string
	firstLine, rows int
	notChannels     []int  // fields
	first, last     string // times, in UTC
	channel, unit   string // of the first column
}

// columns reads the values by position alone, with nothing of the reader's.
func (p publicFile) columns(t *testing.T, path string) (columns [][]float64) {
	text, err := os.ReadFile(path)
	testkit.Must(t, err)
	content := strings.TrimRight(strings.ReplaceAll(string(text), "\r", ""), "\n")
	lines := strings.Split(content, "\n")[p.firstLine-1:]
	if len(lines) != p.rows {
		t.Fatalf("the file has %d rows, not %d", len(lines), p.rows)
	}
	columns = make([][]float64, 100)
	for _, line := range lines {
		for i, field := range strings.Split(line, p.separator) {
			value, err := strconv.ParseFloat(strings.Replace(strings.Trim(field, `"`), ",", ".", 1), 64)
			if err != nil || value == -1000000 || math.Abs(value) == 7999 { // These are the codes for no reading.
				value = math.NaN()
			}
			if field != "" {
				columns[i] = append(columns[i], value)
			}
		}
	}
	for _, i := range p.notChannels {
		columns[i] = nil
	}
	return columns
}

func TestEveryValueOfThePublicRecordings(t *testing.T) {
	for _, p := range []publicFile{
		{
			"catman/init_sample_1_test_2.asc", "\t", 39, 38730, []int{0},
			"2017-11-10 16:53:58", "2017-11-10 17:06:52.580037", "Load CH=2", "kN",
		},
		{
			"catman/MD_2025_05_06_12_05_10.txt", "\t", 38, 10398, []int{0, 2, 8, 12},
			"2025-05-06 11:30:30", "2025-05-06 12:05:09.4", "DMS_1 CH=4", "µm/m",
		},
		{
			"boiler/boiler_outlet_temp_univ.csv", ",", 2, 86400, []int{0},
			"2022-03-27 14:28:54", "2022-04-01 14:28:49", "TE_8332A.AV_0#", "",
		},
		{
			"toa5/TestLogger_Hourly_1.dat", ",", 5, 3, []int{0, 1},
			"2021-06-18 21:00:00", "2021-06-18 23:00:00", "BattV", "Volts",
		},
		{
			"toa5/pypromice_first2004lines.dat", ",", 5, 2000, []int{0, 1},
			"2022-05-16 12:30:00", "2022-05-30 13:30:00", "Pressure_L", "",
		},
		// The last times of those with no X column are the start and (rows − 1) Delta_X.
		{
			"lvm/short.lvm", "\t", 24, 10, nil,
			"2013-02-19 09:51:40.727189064", "2013-02-19 09:51:40.727540627", "Excitation (Trigger)", "Newtons",
		},
		{
			"lvm/long_single_header_multi_ch.lvm", "\t", 23, 16384, nil,
			"2013-08-30 09:18:17.725441", "2013-08-30 09:18:33.731632", "F", "g",
		},
		{
			"lvm/multi_time_column.lvm", "\t", 24, 3, []int{0, 2},
			"2016-08-23 10:45:47.035255731", "2016-08-23 10:45:47.035294794", "Voltage", "Volts",
		},
		{
			"lvm/no_decimal_separator.lvm", "\t", 23, 4, []int{0, 2, 4},
			"2016-12-12 09:54:07.483999", "2016-12-12 09:54:07.484749", "ax", "g",
		},
		{
			"lvm/with_comments.lvm", "\t", 24, 9, []int{0, 4},
			"2020-08-07 09:47:02.101084232", "2020-08-07 09:47:11.824359232", "Pressão ABS.", "MPa",
		},
		{
			"lvm/with_empty_fields.lvm", "\t", 24, 7, []int{0},
			"2016-08-11 15:37:48.375", "2016-08-11 15:37:48.381", "Dev0/Ai0", "",
		},
	} {
		t.Run(p.name, func(t *testing.T) {
			path := testkit.SharedData(t, p.name)
			got, err := readPaths([]string{path}, "")
			testkit.Must(t, err)
			c := got.columns[0]
			if got.rows != p.rows || len(got.rejected)+len(got.doubts) > 0 || c.Name != p.channel || c.Unit != p.unit {
				t.Fatalf("%d rows, %v, %v, first column %+v", got.rows, got.rejected, got.doubts, c)
			}
			ends := map[string]ingest.Sample{p.first: got.samples[0], p.last: got.samples[len(got.samples)-1]}
			for text, s := range ends {
				want, err := time.Parse(time.DateTime, text)
				testkit.Must(t, err)
				testkit.Near(t, "nanoseconds from "+text, float64(s.Time-want.UnixNano()), 0, 1)
			}
			compareColumns(t, got, p.columns(t, path))
		})
	}
}

func compareColumns(t *testing.T, got outcome, want [][]float64) {
	values := map[string][]float64{}
	for _, s := range got.samples {
		values[s.Channel] = append(values[s.Channel], s.Value)
	}
	var gotText, wantText []string
	for _, column := range got.columns {
		for _, value := range values[ingest.ChannelKey(column.Name)] {
			gotText = append(gotText, strconv.FormatFloat(value, 'g', -1, 64))
		}
	}
	for _, column := range want {
		for _, value := range column {
			wantText = append(wantText, strconv.FormatFloat(value, 'g', -1, 64))
		}
	}
	if len(gotText) != len(wantText) {
		t.Fatalf("%d values, want %d", len(gotText), len(wantText))
	}
	for i := range wantText {
		if gotText[i] != wantText[i] {
			t.Fatalf("value %d is %s, want %s", i, gotText[i], wantText[i])
		}
	}
}
