package e2e

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// hourlyRecord writes a row every few minutes, for some hours. A reading of NaN is left out.
func hourlyRecord(t *testing.T, channels string, minutes, hours float64, read func(hour float64) []float64) string {
	const newYear = 1767225600
	var text strings.Builder
	text.WriteString("time," + channels + "\n")
	for row := 0.0; row*minutes <= hours*60; row++ {
		fmt.Fprintf(&text, "%.0f", newYear+row*minutes*60)
		for _, value := range read(row * minutes / 60) {
			text.WriteString(",")
			if !math.IsNaN(value) {
				fmt.Fprintf(&text, "%.3f", value+0.01*math.Sin(row*row)) // so that no sensor looks stuck
			}
		}
		text.WriteString("\n")
	}
	return testkit.WriteFile(t, t.TempDir(), "record.csv", text.String())
}

func warningOf(p point, code string) string {
	if i := slices.IndexFunc(p.Warnings, func(w result.Warning) bool { return w.Code == code }); i >= 0 {
		return p.Warnings[i].Message
	}
	return ""
}

func drum(t *testing.T, keys string) string {
	return newSite(t, `
channels: {p: {unit: MPa}, tc: {unit: degC}}
components:
  - name: drum
    type: nozzle
    material: carbon-steel
    pipe: {outer_diameter: 1600 mm, wall: 100 mm}
    branch: {outer_diameter: 300 mm, wall: 50 mm}
    pressure: p
    points: [{name: x, temperature: tc, striping: none, `+keys+`}]
`).config
}

const drumCorner = "location: corner, indices: {pressure: 3, thermal: 1.5}"

func TestAJunctionIsAssessedAtItsBoreAndAnOverlookedBoreIsNamed(t *testing.T) {
	t.Parallel()
	swings := hourlyRecord(t, "p,tc", 2, 24, func(hour float64) []float64 {
		return []float64{8 - 7*math.Cos(hour), 200 - 100*math.Cos(hour)}
	})
	unsaid := assess(t, drum(t, drumCorner), swings)
	inner := assess(t, drum(t, drumCorner+", surface: inner"), swings)
	outer := assess(t, drum(t, drumCorner+", surface: outer"), swings)
	if unsaid.FatigueDamage != inner.FatigueDamage || inner.FatigueDamage == outer.FatigueDamage {
		t.Errorf("unsaid %g, inner %g, outer %g", unsaid.FatigueDamage, inner.FatigueDamage, outer.FatigueDamage)
	}
	for keys, want := range map[string]bool{
		drumCorner:                        false,
		"location: shell":                 true,
		"location: shell, surface: outer": false,
		"location: shell, surface: inner": false,
	} {
		config := drum(t, keys)
		inResult := warningOf(assess(t, config, swings), "bore_not_assessed") != ""
		inCheck := strings.Contains(succeed(t, "check", "-c", config), "only the outer face is assessed")
		if inResult != want || inCheck != want {
			t.Errorf("%s: the result warns %t and check %t, want %t", keys, inResult, inCheck, want)
		}
	}
}

func TestADrumCreepsOnlyAboveItsThresholdAndItsPeakStressRelaxes(t *testing.T) {
	t.Parallel()
	steady := func(temperature, days float64) point {
		read := func(float64) []float64 { return []float64{14, temperature} }
		return assess(t, drum(t, drumCorner), hourlyRecord(t, "p,tc", 60, 24*days, read))
	}
	if below := steady(369, 60); below.CreepDamage != 0 {
		t.Errorf("below the threshold the creep is %g", below.CreepDamage)
	}

	// By hand, the metal is 100 × (387.3 + 50) + 50 × 111.8 mm²,
	// and the fluid 700 × (387.3 + 150) + 100 × (111.8 + 100).
	const opening = (397290.0/49320 + 0.5) / 7.5
	x := math.Log10(opening * math.Sqrt(3) / 2 * 14 / math.Log(8.0/7))
	life := math.Pow(10, (20509.422-512.137*x-713.761*x*x-138.889*x*x*x)/(375+273.15)-17.7)
	above := steady(375, 365)
	testkit.Within(t, "the reference creep", above.CreepParts.Reference, 365*24/life, 0.01)
	// The whole elastic peak, of about 300 MPa, holds a strain of under 0.17%, and the metal can creep 2%.
	if local := above.CreepParts.Tension; !(local > 0.01 && local < 0.17/2) {
		t.Errorf("the peak stress costs %g", local)
	}
	mustContain(t, warningOf(above, "creep_rate_assumed"), "no creep_rate")
}

// header is a thick pipe in the creep range, whose one point has some further keys.
func header(t *testing.T, keys string) string {
	return newSite(t, `
materials: {steel: {base: grade-91, diffusivity: 5.5 mm2/s}}
life: {horizon: 250 y}
channels: {p: {unit: MPa}, tc: {unit: degC}, a: {unit: microstrain}}
components:
  - name: header
    material: steel
    pipe: {outer_diameter: 356 mm, wall: 50 mm}
    pressure: p
    points: [{name: x, surface: inner, temperature: tc, striping: none, kt: 2.5, `+keys+`}]
`).config
}

// ramp goes from 0 to 1 between two times.
func ramp(now, from, to float64) float64 { return min(1, max(0, (now-from)/(to-from))) }

func TestAGapIsChargedAtItsSettledSides(t *testing.T) {
	t.Parallel()
	config := header(t, "")
	// A start from 4.0 h to 4.5 h, a trip from 150.0 h to 150.5 h, and another start from 160.0 h to 160.5 h.
	creep := func(from, to float64, outage bool) float64 {
		record := hourlyRecord(t, "p,tc", 2, 200, func(hour float64) []float64 {
			load := ramp(hour, 4, 4.5) - ramp(hour, 150, 150.5) + ramp(hour, 160, 160.5)
			row := []float64{2 + 18*load, 330 + 260*load}
			if hour > from && hour < to {
				row[1] = math.NaN()
				if outage {
					row[0] = math.NaN()
				}
			}
			return row
		})
		return assess(t, config, record).CreepDamage
	}
	whole := creep(0, 0, false)
	for _, gap := range [][2]float64{{4.2, 140}, {4.45, 140}, {4.6, 140}, {6, 150.2}, {6, 160.3}} {
		for _, outage := range []bool{false, true} {
			testkit.Within(t, fmt.Sprint("the gap ", gap, outage), creep(gap[0], gap[1], outage), whole, 0.25)
		}
	}
}

func TestALoneHotSampleSetsNoLocalCharge(t *testing.T) {
	t.Parallel()
	for _, pressureInGap := range []float64{20, math.NaN()} {
		record := hourlyRecord(t, "p,tc", 10, 400, func(hour float64) []float64 {
			switch {
			case hour == 200:
				return []float64{20, 590}
			case hour > 10 && hour < 390:
				return []float64{pressureInGap, math.NaN()}
			}
			return []float64{20, 300}
		})
		testkit.Near(t, "the local creep", assess(t, header(t, ""), record).CreepParts.Tension, 0, 1e-9)
	}
}

func TestAMonthOnAnOldWeldForecastsWhatAYearDoes(t *testing.T) {
	t.Parallel()
	steady := func(keys string, days float64) point {
		return assess(t, header(t, keys), hourlyRecord(t, "p,tc", 60, 24*days, func(hour float64) []float64 {
			return []float64{26 + 0.3*math.Sin(hour/4), 600 + 3*math.Sin(hour/7)}
		}))
	}
	years := func(p point) float64 { return p.Life.Envelope.P50.Sub(*p.FirstTime).Hours() / result.HoursPerYear }
	const prior = "prior: {creep: 0.2, reason: an assessment}"
	for _, keys := range []string{"", prior} {
		testkit.Within(t, "the life with {"+keys+"}", years(steady(keys, 30)), years(steady(keys, 365)), 0.1)
	}
	relaxed, virgin := steady(prior, 30).CreepParts, steady("", 30).CreepParts
	if !(relaxed.Tension < relaxed.Reference && virgin.Tension > 3*virgin.Reference) {
		t.Errorf("an old weld has %+v, and a new one %+v", relaxed, virgin)
	}
}

func TestCreepThatComesAgainIsARate(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		keys string
		read func(hour float64) []float64
	}{
		"daily starts": {"indices: {thermal: 2}", func(hour float64) []float64 {
			load := ramp(math.Mod(hour, 24), 4, 4.5) - ramp(math.Mod(hour, 24), 18, 19)
			return []float64{2 + 18*load, 330 + 260*load, 0}
		}},
		"a growing strain": {"gauge: a", func(hour float64) []float64 { return []float64{20, 590, 100 + hour} }},
	} {
		after := func(days float64) point {
			return assess(t, header(t, test.keys), hourlyRecord(t, "p,tc,a", 5, 24*days, test.read))
		}
		first, second := after(30), after(60)
		coming := (second.CreepDamage - first.CreepDamage) / (30 * 24)
		testkit.Within(t, name, second.Life.Pace.Rate.Creep, coming, 0.25)
	}
}
