package e2e

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"syscall"
	"testing"

	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// At 100 MPa this synthetic steel ruptures in 10^(21000/T − 20) h.
const steamLine = `
alerts: {temperature: {warning: 600 degC}, usage: {warning: 0.0001}}
materials: {steel: {creep: {c: 20, polynomial: [23000, -1000]}}}
channels: {tc: {unit: degC}}
components: [{name: line, material: steel, points: [{name: weld, temperature: tc, sustained_stress: 100 MPa}]}]
`

// sendTemperatures sends a reading a second, with noise, from one second up to another.
func sendTemperatures(t *testing.T, address string, from, to int, celsius func(second int) float64) {
	random := rand.New(rand.NewPCG(uint64(from), 0))
	var records []string
	for second := from; second < to; second++ {
		value := celsius(second) + 0.05*random.NormFloat64()
		records = append(records, fmt.Sprintf(`{"time": %d, "tc": %.2f}`, 1767607200+second, value))
	}
	<-send(t, address, []string{"[" + strings.Join(records, ",") + "]"})
}

func TestABurnoutAcrossARestartCostsNoLifeAndRaisesNoTemperatureAlert(t *testing.T) {
	t.Parallel()
	s, address := newBrokerSite(t, "mosquitto", steamLine)
	burnout := func(second int) float64 {
		if second < 1200 || second >= 2400 {
			return 565
		}
		return 1372 - (1372-565)*math.Exp(-float64(second-1199)/1.5)
	}
	s.start(t)
	sendTemperatures(t, address, 0, 1800, burnout)
	s.awaitSteps(t, 1200)
	s.process.Signal(t, syscall.SIGKILL)
	s.start(t)
	sendTemperatures(t, address, 1800, 3601, burnout)
	testkit.Eventually(t, "the whole hour", func() bool {
		last := s.points(t)[0].LastTime
		return last != nil && last.Unix() == 1767607200+3600
	})
	r := s.points(t)[0]
	perHour := math.Pow(10, 20-21000/(565+273.15))
	testkit.Within(t, "creep", r.CreepDamage, perHour, 0.01)
	testkit.Within(t, "creep in the gap", r.RestsOn.GapCreep, perHour/3, 0.03)
	changes := strings.Join(s.changes(t), "; ")
	if !result.HasWarning(r.Warnings, "ruled_out") || strings.Contains(changes, "temperature") {
		t.Errorf("the warnings are %v, and the alerts %s", r.Warnings, changes)
	}
}

func TestAnAlertThatRestsOnDoubtSaysSoFirst(t *testing.T) {
	t.Parallel()
	s, address := newBrokerSite(t, "mosquitto", steamLine)
	s.start(t)
	// No wall steps so, but the level lasts, and so may be the true one.
	sendTemperatures(t, address, 0, 4000, func(second int) float64 { return 565 + 75*float64(min(1, second/600)) })
	s.awaitChange(t, "usage warning firing")
	s.awaitChange(t, "temperature warning firing")
	for _, alert := range s.points(t)[0].Alerts {
		first, _, _ := strings.Cut(alert.Message, "line/weld")
		if alert.Rule != "sensor" {
			mustContain(t, first, "Check the sensor", "doubted readings of tc (unconfirmed)")
		}
	}
}
