package influx_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/influxdata/line-protocol/v2/lineprotocol"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/sink/influx"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/internal/testkit/fill"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// parsedLine has its measurement, tags and time in one text, and its fields with their Go types.
type parsedLine struct {
	identity string
	fields   map[string]any
}

func parseLines(t *testing.T, text string) (lines []parsedLine) {
	t.Helper()
	decoder := lineprotocol.NewDecoderWithBytes([]byte(text))
	for decoder.Next() {
		measurement, err := decoder.Measurement()
		testkit.Must(t, err)
		line := parsedLine{identity: string(measurement), fields: map[string]any{}}
		for {
			key, value, err := decoder.NextTag()
			testkit.Must(t, err)
			if key == nil {
				break
			}
			line.identity += fmt.Sprintf(",%s=%s", key, value)
		}
		for {
			key, value, err := decoder.NextField()
			testkit.Must(t, err)
			if key == nil {
				break
			}
			if _, repeated := line.fields[string(key)]; repeated {
				t.Errorf("%s has the field %s twice", line.identity, key)
			}
			line.fields[string(key)] = value.Interface()
		}
		at, err := decoder.TimeBytes()
		testkit.Must(t, err)
		line.identity += " " + string(at)
		lines = append(lines, line)
	}
	return lines
}

func takeLines(t *testing.T, lines *influx.Lines) []parsedLine {
	t.Helper()
	parcels, err := lines.Take()
	testkit.Must(t, err)
	var text strings.Builder
	for _, parcel := range parcels {
		text.Write(parcel.Lines)
	}
	return parseLines(t, text.String())
}

func storedFixture[T any](t *testing.T, name string, decode func([]byte) (T, error)) T {
	t.Helper()
	path := filepath.Join(testkit.Root(), "internal", "result", "testdata", name)
	value, err := decode([]byte(testkit.ReadFile(t, path)))
	testkit.Must(t, err)
	return value
}

// Release 8295d63 wrote released.lp from the same calls. A line may gain fields, but none may change or go.
func TestEveryLineIsAsReleased(t *testing.T) {
	var booking result.Booking
	for _, only := range storedFixture(t, "bookings.json", result.DecodeBookings) {
		booking = only
	}
	full := storedFixture(t, "result.json", result.Decode)
	full.Alert = alerts.Critical
	full.Alerts[1].State = alerts.Firing
	full.Spectrum[3] = result.Class{Count: 2.5, Damage: 1e-4}
	bare := storedFixture(t, "result-bare.json", result.Decode)
	bare.LastTime = new(time.Unix(9, 0))
	trend := result.Trend{
		Time:      5e9,
		HasStrain: true, Strain: strainrecon.Strain{Axial: 1, Hoop: 2, Shear: 3}, MinMises: 4, MaxMises: 5,
		HasStress: true, Stress: 6,
		HasTemperature: true, Temperature: 7, MinTemperature: 8, MaxTemperature: 9,
		HasWall: true, Bore: 10, MinBore: 11, MaxBore: 12, WallMean: 13,
	}
	health := influx.Health{
		Agent: "a", Messages: 1, Samples: 2, SetAside: 3, SourcesDown: 4, OutboxBytes: 5, Partitions: 6,
	}

	var lines influx.Lines
	series := lines.Series("header", "weld")
	series.Output(result.Output{Booking: booking, Trends: []result.Trend{trend}})
	series.Result(full, booking.Cycles)
	series.Alert(full.Alerts[0].Alert)
	series.Result(bare, nil)
	lines.Health(health, time.Unix(7, 0))

	got := takeLines(t, &lines)
	want := parseLines(t, testkit.ReadFile(t, "testdata/released.lp"))
	if len(got) != len(want) {
		t.Fatalf("got %d lines, want %d", len(got), len(want))
	}
	for i, line := range want {
		if got[i].identity != line.identity {
			t.Fatalf("got %s, want %s", got[i].identity, line.identity)
		}
		for key, value := range line.fields {
			if got[i].fields[key] != value {
				t.Errorf("%s: %s is %#v, want %#v", line.identity, key, got[i].fields[key], value)
			}
		}
	}
}

// Writing the line also fails if a field of the result has no influx tag, or a type that cannot be written.
func TestTheDamageLineIsAsDocumented(t *testing.T) {
	var lines influx.Lines
	lines.Series("header", "weld").Result(fill.New[result.Result](), nil)
	fields := takeLines(t, &lines)[0].fields

	page := testkit.ReadFile(t, filepath.Join(testkit.Root(), "docs", "influxdb.md"))
	_, row, _ := strings.Cut(page, "\n| `damage` |")
	row, _, _ = strings.Cut(row, "\n")
	for key := range fields {
		if !strings.Contains(row, "`"+key+"`") {
			t.Errorf("docs/influxdb.md does not list the field %s", key)
		}
	}
	for _, m := range result.Mechanisms {
		if fields[m.Key()] == nil {
			t.Errorf("the line has no field %s", m.Key())
		}
	}
}
