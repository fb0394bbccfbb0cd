package engine_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/strainrecon"
)

func decoded(t testkit.T, p *engine.Point) *format2.PointRecord {
	state, err := p.Save()
	testkit.Must(t, err)
	record, err := format2.DecodePoint(state)
	testkit.Must(t, err)
	return record
}

func encoded(t testkit.T, record *format2.PointRecord) []byte {
	state, err := format2.Encode(record)
	testkit.Must(t, err)
	return state
}

// The fingerprints are those that the first release stores. If one changes, every such path restarts on an upgrade.
func TestPathFingerprintsAreThoseOfTheFirstRelease(t *testing.T) {
	const (
		backups = "tc: {unit: degC, backup: tc2}, a: {unit: microstrain, transverse_sensitivity: 0.6 %}"
		ring    = "stratification: {thermocouples: [{channel: tc, at: 0 deg}, {channel: tc2, at: 180 deg}]}"
		section = "section: [{channel: a, at: 0 deg}, {channel: b, at: 120 deg, angle: 45 deg}]"
		matrix  = "transfer: {pressure: [1, 2, 3], channels: [{channel: p2, per: 1 bar, stress: [1 MPa, 2 MPa, " +
			"3 MPa]}]}"
	)
	for _, test := range []struct{ channels, point, want string }{
		{"", "gauge: a",
			"40c2ba488a94905d259575dd7c46ff8eb48521aceb7fce185d8646d143c7d2d1"},
		{"", "temperature: 540 degC",
			"5dd1d5d6a09525c5146f60ea12d9a929efd9f88de2d4e6d59fa1cdc24ec858cb"},
		{backups, "surface: inner, temperature: tc, deep_temperature: {channel: deep, depth: 7 mm}, " + threeGauges,
			"bc0568377f2d11dfa5e560d8a188a0cdcdd61bdd3d74e2c80494e2d9ed098a8f"},
		{"", "surface: inner, fluid: {channel: fluid, film_coefficient: 15 kW/m2K}",
			"46c7f47f51cf8986bdcc0cf00953262868194702473565cd2fe826e10f52bcd5"},
		{"", ring + ", " + section,
			"c51e5f5b00fbffd40d6dd6a305b8459bd3567446516b1da34a401edfc2f625f9"},
		{"", matrix,
			"46262818bd0a2f42bf934b5e46ad10bd03b2f6189bc744dd628dac2674db0b09"},
	} {
		point := start(t, plant(t, t.TempDir(), test.channels, test.point)).Points[0]
		if got := decoded(t, point).Path; got != test.want {
			t.Errorf("%s: got %s", test.point, got)
		}
	}
}

const compared = "compare: [{name: safe, design_factors: {life: 20}}]"

func TestADamagedStateIsAnError(t *testing.T) {
	config := plant(t, t.TempDir(), "tc: {unit: degC, backup: tc2}",
		"surface: inner, temperature: tc, "+compared+", "+fourGauges)
	e := start(t, config)
	e.AddAll(busy.simulate(200).samples)
	type record = format2.PointRecord
	for name, spoil := range map[string]func(r *record){
		"a later format":           func(r *record) { r.Version++ },
		"no aligner":               func(r *record) { r.Aligner = nil },
		"no book":                  func(r *record) { r.History.Books, r.Accounts = nil, nil },
		"a book without accounts":  func(r *record) { r.Accounts = r.Accounts[:1] },
		"a book without tallies":   func(r *record) { r.History.Books[1].Spots = nil },
		"the same on a new path":   func(r *record) { r.History.Books[0].Spots, r.Path = nil, "other" },
		"an account too few":       func(r *record) { r.Accounts[0] = nil },
		"an account too many":      func(r *record) { r.Accounts[0] = slices.Repeat(r.Accounts[0], 2) },
		"a torn account":           func(r *record) { r.Accounts[1][0] = r.Accounts[1][0][:50] },
		"no positions":             func(r *record) { r.Positions = nil },
		"no estimator":             func(r *record) { r.Walls = nil },
		"a torn estimator":         func(r *record) { r.Walls[0] = r.Walls[0][:50] },
		"no profiles":              func(r *record) { r.Course.Walls = nil },
		"a signal too few":         func(r *record) { r.Course.Signals = r.Course.Signals[1:] },
		"an unknown substitute":    func(r *record) { r.Course.Signals[0].StandIn = 99 },
		"no choices":               func(r *record) { r.Course.Memory = nil },
		"no offsets":               func(r *record) { r.Course.Memory[0].Offsets = nil },
		"an unknown one in use":    func(r *record) { r.Course.Memory[0].InUse = 2 },
		"a gauge too few":          func(r *record) { r.Course.Tally.Gauges = r.Course.Tally.Gauges[1:] },
		"an unknown voter":         func(r *record) { r.Course.Tally.Voters = 1 << 9 },
		"an unknown matrix column": func(r *record) { r.Course.Path.Terms = make([]format1.PointInput, 1) },
	} {
		r := decoded(t, e.Points[0])
		_, err := engine.Revive(config.Plant(), config.Points[0], encoded(t, r))
		testkit.Must(t, err)
		spoil(r)
		if _, err := engine.Revive(config.Plant(), config.Points[0], encoded(t, r)); err == nil {
			t.Errorf("%s passes", name)
		}
	}
}

func TestARepeatingRecordCannotBeSaved(t *testing.T) {
	e := start(t, configure(t, "material: steel, points: [{name: x, gauge: a}]"))
	e.Repeat()
	if _, err := feed(e, swings(0, 20)).Save(); err == nil {
		t.Error("it was saved")
	}
}

// At 10 MPa this matrix gives a strain of 5e7, which no model takes.
func TestStrainThatAModelRefusesIsAnErrorThatOutlivesARestart(t *testing.T) {
	config := plant(t, t.TempDir(), "", compared)
	config.Points[0].Spots[0].Transfer[strainrecon.Pressure] = strainrecon.Stress{Axial: 1e12}
	e := start(t, config)
	for second, pressure := range []float64{0, 1e-9, 10, 10.1, 10.2, 1e-9, 0} {
		e.AddAll(row(float64(second), []string{"p"}, pressure))
	}
	want, _ := e.Points[0].Preview(math.MaxInt64).Result()
	if strings.Count(want.Error, "3 steps could not be counted") != 1 || want.Alert != alerts.Critical {
		t.Errorf("the alert is %q, and the error %q", want.Alert, want.Error)
	}
	e.Finish()
	revived, err := engine.Revive(config.Plant(), config.Points[0], encoded(t, decoded(t, e.Points[0])))
	testkit.Must(t, err)
	if got, _ := revived.Result(); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}
