package configs_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/strainrecon"
)

func TestATemplateMakesTwoHundredWelds(t *testing.T) {
	config, err := configs.Load("pipe.yaml", configs.Offline)
	testkit.Must(t, err)
	first, last := config.Points[0], config.Points[199]
	got := fmt.Sprintln(first.Name, first.Temperature, last.Name, last.Temperature, last.Site.Kt, last.Inner,
		len(config.Points[200].Spots))
	if got != "W001 te-w001 W200 te-w200 1.8 true 24\n" {
		t.Errorf("got %s", got)
	}
}

func TestGeometryRaisesTheStress(t *testing.T) {
	point := func(file string, i int) configs.Point {
		config, err := configs.Load(file, configs.Offline)
		testkit.Must(t, err)
		return config.Points[i]
	}
	lame := func(diameter, wall float64) float64 { // hoop stress on the bore
		b, a := diameter/2, diameter/2-wall
		return (b*b + a*a) / (b*b - a*a)
	}
	hoop := func(p configs.Point) float64 { return p.Spots[0].Transfer[strainrecon.Pressure].Hoop }
	testkit.Within(t, "intrados", hoop(point("elbow.yaml", 0)), lame(219.1, 18.3)*(610-100.4)/(610-200.8), 1e-12)
	testkit.Within(t, "branch", hoop(point("tee.yaml", 1)), lame(88.9, 7.6), 1e-12)
	testkit.Within(t, "crotch", hoop(point("tee.yaml", 2)), 3.1*lame(178.3, 16), 1e-12)
	testkit.Within(t, "ligament", point("header.yaml", 1).CreepIndex, 90.0/58, 1e-12)
	testkit.Within(t, "a channel's column", point("nozzle.yaml", 1).Terms[0].Stress.Hoop, 11/100e-6, 1e-12)
}

func TestPointsAndChannelsThatCannotWork(t *testing.T) {
	const pipe = "pipe: {outer_diameter: 200 mm, wall: 10 mm}, "
	for _, test := range [][3]string{
		{"", "points: [{name: x, surface: inner, temperature: tc}]", "needs a pipe on its component"},
		{"", pipe + "type: tee, branch: {outer_diameter: 90 mm, wall: 6 mm}, pressure: 5 MPa, " +
			"points: [{name: x, location: crotch, temperature: tc}]", "must give pressure and thermal"},
		{"", pipe + "type: tee, points: [{name: x, temperature: tc}]", "location: is required"},
		{"", pipe + "type: elbow, bend_radius: 300 mm, points: [{name: x, location: crown, gauge: a}]",
			"must give moment"},
		{"", pipe + "bend_radius: 300 mm, points: [{name: x, gauge: a}]", "belongs to type: elbow"},
		{"", pipe + "points: [{name: x, gauge: a, temperature: tc, transfer: {axial: [1, 0, 0]}}]",
			"transfer.thermal: is required"},
		{"", pipe + "points: [{name: x, gauge: a, transfer: {axial: [1, 0]}}]", "three stresses"},
		{"", pipe + "points: [{name: x, deep_temperature: {channel: tc, depth: 10 mm}}]", "less than the wall"},
		{"", pipe + "points: [{name: x, fluid: {channel: tc}}]", "film_coefficient: is required"},
		{"", pipe + "points: [{name: x, stratification: {thermocouples: [{channel: tc, at: 0 deg}]}}]", "two or more"},
		{"", pipe + "points: [{name: x, gauge: a, angles: [0 deg]}]", "belongs to a point with a section"},
		{"", pipe + "points: [{name: x, template: weld}]", `no template is called "weld"`},
		{"", pipe + "points: [{name: 'x{n}', for_each: {n: 1..999999999}, gauge: a}]", "at most 100000"},
		{"", pipe + "points: [{name: 'x{n}', for_each: {n: 1..3, m: [a]}, gauge: a}]", "has 1 values, but n has 3"},
		{"", pipe + "points: [{name: x, gauge: a, surface: }]", "surface: has no value"},
		{"v: {unit: mV}", "", "thermocouple: is required"},
		{"v: {unit: mV, thermocouple: {type: K, cold_junction: v}}", "", "must be in degrees"},
		{"v: {unit: mV/V, bridge: {circuit: half-poisson, gauge_factor: 2}}", "", "poisson: is required"},
		{"v: {unit: microstrain, compensation: {dummy: v}}", "", "cannot have a dummy"},
		{"v: {unit: microstrain, compensation: {thermal_output: [1, 2]}}", "", "temperature: is required"},
		{"v: {unit: microstrain, backup: tc}", "", "does not measure strain"},
		{"v: {unit: microstrain, replaced: 03/04/2026}", "", "which is the day"},
		{"v: {unit: MPa, lag: 1 s}", "", "belongs to a temperature channel"},
		{"v: {unit: MPa, for_each: {n: 1..2}}", "", "needs the placeholder in its name"},
	} {
		if test[1] == "" {
			test[1] = "points: [{name: x, gauge: a}]"
		}
		text := fmt.Sprintf("channels: {a: {unit: microstrain}, tc: {unit: degC}, %s}\n", test[0]) +
			fmt.Sprintf("components: [{name: c, material: 316h, %s}]", test[1])
		_, err := load(t, text, configs.Offline)
		mustFail(t, text, err, test[2])
	}
}

func TestAFaultInATemplateIsToldOnce(t *testing.T) {
	_, err := load(t, `templates: {weld: {gauge: a, kt: 0.1}, loop: {template: loop}}
channels: {a: {unit: microstrain}}
components: [{name: c, material: 316h, points: [{template: weld, name: "W{n}", for_each: {n: 1..200}}]}]`,
		configs.Offline)
	var faults configs.Faults
	if !errors.As(err, &faults) || len(faults) != 1 || faults[0].Line != 1 {
		t.Errorf("got %v", err)
	}
}

// Each figure is from another source than the law's own, or from the law in the source's units.
func TestBuiltInMaterialsAgainstPublishedPoints(t *testing.T) {
	materials := map[string]configs.Material{}
	for _, m := range configs.BuiltInMaterials() {
		materials[m.Name] = m
	}
	for name, point := range map[string][3]float64{
		"grade-91": {600, 94, 0.07}, "grade-22": {550, 70, 0.03}, "carbon-steel": {450, 77, 0.2},
	} {
		law := materials[name].Rupture.Law
		celsius, stress, tolerance := point[0], point[1], point[2]
		if law.Rate(stress*(1-tolerance), celsius) > 1e-5 || law.Rate(stress*(1+tolerance), celsius) < 1e-5 {
			t.Errorf("%s does not last 100,000 h near %g MPa at %g °C", name, stress, celsius)
		}
	}
	const ksi, rankine = 6.894757293, 1200 + 459.67
	testkit.Within(t, "304H at 10 ksi and 1200 °F", 1/materials["304"].Rupture.Law.Rate(10*ksi, rankine/1.8-273.15),
		math.Pow(10, (43539.46-9731.8)/rankine-15.52195), 1e-4)
	testkit.Within(t, "304 at an amplitude of 0.3%", materials["304"].Fatigue.Curve.Life(0.006, 20),
		math.Exp(6.891-1.92*math.Log(0.3-0.112)), 1e-3)
	testkit.Within(t, "Grade 91's creep rate, from per second", materials["grade-91"].CreepRate.Rate(150, 600),
		3600*1.506e-8, 0.01)
	testkit.Near(t, "α of SS400", *materials["ss400"].Alpha, 0.52, 1e-12)
}
