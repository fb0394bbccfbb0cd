package e2e

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/strainrecon"
)

func TestAFreePipeHeatedEvenlyShowsNoStrain(t *testing.T) {
	t.Parallel()
	const settings = `
channels:
  cj: {unit: degF}
  tc: {unit: mV, thermocouple: {type: N, cold_junction: cj}}
  dummy: {unit: mV/V, bridge: &bridge {circuit: quarter, gauge_factor: 2, resistance: 120 ohm, lead_resistance: 6 ohm}}
  g: {unit: mV/V, bridge: *bridge, compensation: {%s}}
components: [{name: c, material: 316h, points: [{name: x, gauge: g, temperature: tc, counting: {gate: 0}}]}]`
	recording := func(mechanical float64) string {
		text := "time,cj,tc,g,dummy\n"
		for minute := range 531 {
			heat := 20 + float64(minute)
			junction := 25 + 5*math.Sin(float64(minute)/50)
			output := func(strain float64) float64 {
				active := 120*(1+2*1e-6*(-60+3*heat+0.01*heat*heat)+2*(1-2e-4*(heat-20))*strain) + 6
				return 1000 * (active/(active+126) - 0.5)
			}
			text += fmt.Sprintf("%d,%.3f,%.5f,%.6f,%.6f\n", 60*minute, 32+1.8*junction,
				strainrecon.TypeN.Millivolts(heat)-strainrecon.TypeN.Millivolts(junction),
				output(mechanical*float64(minute)/530), output(0))
		}
		return testkit.WriteFile(t, t.TempDir(), "heat.csv", text)
	}
	const factor = "temperature: tc, gauge_factor_change: -2 %/100K, reference: 20 degC, "
	for _, compensation := range []string{factor + "thermal_output: [-60, 3, 0.01]", factor + "dummy: dummy"} {
		config := newSite(t, fmt.Sprintf(settings, compensation)).config
		testkit.Near(t, "free, with "+compensation, assess(t, config, recording(0)).MaxRange, 0, 0.1e-6)
		testkit.Near(t, "loaded, with "+compensation, assess(t, config, recording(1000e-6)).MaxRange, 1000e-6, 0.1e-6)
	}
	uncompensated := assess(t, newSite(t, fmt.Sprintf(settings, "")).config, recording(0))
	testkit.Near(t, "uncompensated", uncompensated.MaxRange, 4611e-6, 1e-6)
}

func TestCheckSaysWhatCannotBeSeen(t *testing.T) {
	t.Parallel()
	mustContain(t, succeed(t, "check", "-c", filepath.Join(testkit.Root(), "configs", "tee.yaml")),
		"bandwidth    0.11 Hz, for a sample every 1s", "the sample rate hides temperature swings faster than 0.14 Hz")
}

func TestSensorFaultsInAStream(t *testing.T) {
	t.Parallel()
	broker := testkit.Mosquitto(t, "")
	influx := testkit.InfluxDB(t)
	s := newSite(t, source(broker.Address)+output(influx)+`
channels: {skin: {unit: degC, backup: spare}, spare: {unit: degC}, "g{n}": {for_each: {n: 1..3}, unit: microstrain}}
components:
  - name: tee
    material: 316h
    pipe: {outer_diameter: 323.9 mm, wall: 28 mm}
    points: [{name: bore, surface: inner, temperature: skin,
      section: [{channel: g1, at: 0 deg}, {channel: g2, at: 120 deg}, {channel: g3, at: 240 deg}]}]`)
	recording := func(from, to int, faulty bool) string {
		var text strings.Builder
		text.WriteString("time,skin,spare,g1,g2,g3\n")
		mixing := testkit.NewMixing()
		random := rand.New(rand.NewPCG(1, 1))
		for i := range to {
			mixing.Advance(time.Duration(i) * 5 * time.Second)
			wall := mixing.Wall.At(0)
			bending := 300 * math.Sin(float64(i)/40)
			skin := wall + 0.05*random.NormFloat64()
			spare := wall - 4 + 0.05*random.NormFloat64()
			g1 := bending + random.NormFloat64()
			if faulty && i >= 800 && i < 1000 {
				skin = 3276.7
			}
			if faulty && i == 500 {
				g1 += 7000
			}
			if i >= from {
				fmt.Fprintf(&text, "%d,%.3f,%.3f,%.2f,%.2f,%.2f\n", 1767607200+5*i, skin, spare, g1, -bending/2, -bending/2)
			}
		}
		return testkit.WriteFile(t, t.TempDir(), "record.csv", text.String())
	}
	want := assess(t, s.config, recording(0, 1500, true))
	testkit.Within(t, "damage", want.FatigueDamage, assess(t, s.config, recording(0, 1500, false)).FatigueDamage, 0.02)
	mustContain(t, succeed(t, "assess", "-c", s.config, "--faults", recording(0, 1500, true)),
		"degraded", `"skin" open_circuit: substituted by "spare"`, `"g1" spike: interpolated`)

	s.start(t)
	succeed(t, "replay", "--config", s.config, "--speed", "max", recording(0, 900, true))
	s.awaitResult(t, assess(t, s.config, recording(0, 900, true)))
	s.process.Signal(t, syscall.SIGKILL) // in a shock, and on the backup
	s.start(t)
	succeed(t, "replay", "--config", s.config, "--speed", "max", recording(900, 1500, true))
	got := s.awaitResult(t, want).Points[0]
	var listed struct{ Faults []result.Fault }
	s.decode(t, "/api/v1/faults?component=tee&point=bore", &listed)
	sameFaults := reflect.DeepEqual(result.SortFaults(listed.Faults), want.Faults)
	if len(want.Faults) != 2 || !sameFaults || !got.Degraded || *got.Angle != *want.Angle {
		t.Errorf("the agent lists %v\nassess has %v", listed.Faults, want.Faults)
	}
	testkit.Eventually(t, "the ended fault and the bandwidth in InfluxDB", func() bool {
		rows := influx.Query(t, "SELECT * FROM sensor_fault WHERE channel = 'skin'")
		return len(rows) == 1 && rows[0]["seconds"] == 1005.0 && rows[0]["open"] == false &&
			number(t, influx, "SELECT last(bandwidth_hz) FROM damage") == *want.Bandwidth
	})
	coldest := number(t, influx, "SELECT min(bore_min) FROM wall")
	if coldest > number(t, influx, "SELECT min(min) FROM temperature")-10 {
		t.Errorf("the bore fell only to %g °C", coldest)
	}
}
