package strainrecon_test

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/strainrecon"
)

var thermocouples = []strainrecon.Thermocouple{
	strainrecon.TypeE, strainrecon.TypeJ, strainrecon.TypeK, strainrecon.TypeN, strainrecon.TypeT,
}

// readTable returns a NIST table's millivolts by temperature. Rows below zero run downwards.
func readTable(t *testing.T, kind strainrecon.Thermocouple) map[int]float64 {
	text, err := os.ReadFile(testkit.SharedData(t, "its90/type_"+strings.ToLower(string(kind))+".tab"))
	testkit.Must(t, err)
	table := map[int]float64{}
	direction := 1
	heading := regexp.MustCompile(`C +0 +(-?1) `)
	row := regexp.MustCompile(`^ *-?\d+( +-?\d+\.\d{3})+\s*$`)
	for line := range strings.Lines(string(text)) {
		if match := heading.FindStringSubmatch(line); match != nil {
			direction, _ = strconv.Atoi(match[1])
		} else if row.MatchString(line) {
			fields := strings.Fields(line)
			first, _ := strconv.Atoi(fields[0])
			for i, field := range fields[1:] {
				table[first+direction*i], _ = strconv.ParseFloat(field, 64)
			}
		}
	}
	return table
}

// The published inverse functions are good to 0.02 to 0.06 K. A row's last digit adds its own error.
func TestEveryRowOfTheITS90Tables(t *testing.T) {
	for _, kind := range thermocouples {
		table := readTable(t, kind)
		coldest, hottest := kind.Span()
		if len(table) != int(hottest-coldest)+1 {
			t.Fatalf("type %s: read %d rows", kind, len(table))
		}
		for degrees, millivolts := range table {
			want := float64(degrees)
			name := fmt.Sprintf("type %s at %d °C", kind, degrees)
			testkit.Near(t, name, kind.Millivolts(want), millivolts, 0.000501)
			low := min(max(want-0.5, coldest), hottest-1)
			rounding := 0.0005 / (kind.Millivolts(low+1) - kind.Millivolts(low))
			if want < -250 {
				rounding *= 2 // the curve flattens within the digit
			}
			testkit.Near(t, name, kind.Temperature(millivolts, 0), want, rounding+0.005)
		}
	}
}

// Rows of NIST Monograph 175.
func TestThermocouplesWithAColdJunction(t *testing.T) {
	for kind, rows := range map[strainrecon.Thermocouple][2]float64{
		"K": {1.000, 12.209},
		"N": {0.659, 9.341},
		"J": {1.277, 16.327},
		"T": {0.992, 14.862},
		"E": {1.495, 21.036},
	} {
		got := kind.Temperature(rows[1]-rows[0], 25)
		testkit.Near(t, "type "+string(kind)+" at 300 °C against 25 °C", got, 300, 0.03)
		if beyond := kind.Temperature(80, 25); !math.IsNaN(beyond) {
			t.Errorf("type %s reads 80 mV as %g °C", kind, beyond)
		}
	}
	testkit.Check(t, func(t *rapid.T) {
		kind := rapid.SampledFrom(thermocouples).Draw(t, "type")
		want := rapid.Float64Range(kind.Span()).Draw(t, "temperature")
		testkit.Near(t, "the round trip", kind.Temperature(kind.Millivolts(want)-kind.Millivolts(40), 40), want, 1e-3)
	})
}

// The expected output comes from the resistors themselves.
func TestBridges(t *testing.T) {
	const factor, nu, lead = 2.1, 0.3, 0.02
	for circuit, arms := range map[strainrecon.Circuit][4]float64{
		strainrecon.Quarter:            {1, 0, 0, 0},
		strainrecon.HalfPoisson:        {1, -nu, 0, 0},
		strainrecon.HalfBending:        {1, -1, 0, 0},
		strainrecon.FullPoisson:        {1, -nu, 1, -nu},
		strainrecon.FullBending:        {1, -1, 1, -1},
		strainrecon.FullBendingPoisson: {1, -1, nu, -nu},
	} {
		for _, strain := range []float64{-0.02, 1e-5, 0.003, 0.02} {
			var r [4]float64
			for i, share := range arms {
				r[i] = 1 + factor*share*strain
			}
			excitation := 1.0
			if circuit >= strainrecon.FullPoisson {
				whole := 1 / (1/(r[0]+r[1]) + 1/(r[2]+r[3]))
				excitation = whole / (whole + 2*lead)
			} else {
				r[0] += lead
				r[1] += lead
			}
			output := 1000 * excitation * (r[0]/(r[0]+r[1]) - r[3]/(r[2]+r[3]))
			bridge := strainrecon.Bridge{Circuit: circuit, GaugeFactor: factor, LeadShare: lead, Poisson: nu}
			got := bridge.Strain(output)
			testkit.Within(t, fmt.Sprintf("circuit %d at %g", circuit, strain), got, strain, 1e-3)
		}
	}
}
