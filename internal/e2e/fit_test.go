package e2e

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

var strengths = []string{"--youngs-modulus", "200 GPa", "--tensile-strength", "570 MPa", "--yield-strength", "250 MPa"}

type calibration struct {
	Material struct {
		Alpha       float64 `json:"alpha_np"`
		ShearWeight float64 `json:"shear_weight"`
		NMCFL       struct{ Exponent, Chi float64 }
		Creep       struct {
			C          float64
			Polynomial []float64
		}
		Relaxation struct{ A, M float64 }
		Ductility  struct{ Creep, Fast string }
	}
	Tests []struct {
		Use               string
		Cycles, Predicted float64
	}
}

func calibrate(t *testing.T, args ...string) (c calibration) {
	t.Helper()
	testkit.Must(t, json.Unmarshal([]byte(succeed(t, append([]string{"fit", "--json"}, args...)...)), &c))
	return c
}

// laboratory is a folder of tests on a steel with A = 0.01, B = 0.6, α = 0.7 and a shear weight of 0.8.
type laboratory string

// path writes a cycle whose Mises range, with the shear weighted, is size.
func (lab laboratory) path(t *testing.T, shape string, size float64) string {
	text := "time,axial,shear\n"
	for i := range 121 {
		sin, cos := math.Sincos(math.Pi * float64(i) / 60)
		axial := size / 2 * sin
		shear := size / 2 * cos * 2.6 / math.Sqrt(3) / 0.8
		text += fmt.Sprintf("%d,%g,%g\n", i, map[string]float64{"pull": axial, "circle": axial}[shape],
			map[string]float64{"twist": shear, "circle": shear}[shape])
	}
	return filepath.Base(testkit.WriteFile(t, string(lab), fmt.Sprintf("%s %g.csv", shape, size), text))
}

func (lab laboratory) life(shape string, size, kv, ks float64) float64 {
	return testkit.SlopeLife(0.01, 0.6, kv*size*(1+ks*map[string]float64{"circle": 0.7}[shape]))
}

func (lab laboratory) list(t *testing.T, checkFactor float64) string {
	text := "path,cycles,use\n"
	for _, shape := range []string{"pull", "twist", "circle"} {
		for _, size := range []float64{0.003, 0.005, 0.008, 0.012, 0.02} {
			text += fmt.Sprintf("%s,%.0f,fit\n", lab.path(t, shape, size), lab.life(shape, size, 1, 1))
		}
		text += fmt.Sprintf("%s,%.0f,check\n", lab.path(t, shape, 0.006), checkFactor*lab.life(shape, 0.006, 1, 1))
	}
	return testkit.WriteFile(t, string(lab), "tests.csv", text)
}

func TestFitRecoversKnownConstants(t *testing.T) {
	t.Parallel()
	lab := laboratory(t.TempDir())
	holds := "path,cycles,period [min]\n"
	rupture := "Stress [MPa];Temperature [K];Time [h];Ductility [%]\n"
	relaxation := "time [s],stress [MPa]\n"
	for i, minutes := range []float64{1, 3, 10, 30} {
		for _, shape := range []string{"pull", "circle"} {
			ratio := 1 / (6 * minutes)
			life := lab.life(shape, 0.008, math.Pow(ratio, -0.06), math.Pow(2, ratio-1))
			holds += fmt.Sprintf("%s,%.0f,%g\n", lab.path(t, shape, 0.008), life, minutes)
		}
		for _, kelvin := range []float64{850, 900} {
			stress := 240 - 40*float64(i)
			hours := math.Pow(10, (32_000-5000*math.Log10(stress))/kelvin-20)
			rupture += strings.ReplaceAll(fmt.Sprintf("%g;%g;%.5e;%g\n", stress, kelvin, hours, 60-10*float64(i)), ".", ",")
		}
		for _, second := range []float64{0, 10, 100, 600} {
			relaxation += fmt.Sprintf("%g,%g\n", second, (200+10*minutes)*math.Exp(-0.5*math.Pow(second/3600, 0.2)))
		}
	}
	file := func(name, text string) string { return testkit.WriteFile(t, string(lab), name, text) }
	got := calibrate(t, append(slices.Clone(strengths), "--form", "total", "--curve", "universal-slope",
		lab.list(t, 1), "--frequency", "0.1 Hz",
		"--hold-tests", file("holds.csv", holds), "--rupture", file("rupture.csv", rupture),
		"--relaxation", file("relaxation.csv", relaxation))...)
	m := got.Material
	for name, pair := range map[string][3]float64{
		"α": {m.Alpha, 0.7, 0.03}, "the shear weight": {m.ShearWeight, 0.8, 0.02},
		"(k − 1)β": {m.NMCFL.Exponent, -0.06, 0.05}, "χ": {m.NMCFL.Chi, 2, 0.1},
		"C": {m.Creep.C, 20, 1e-4}, "the slope of rupture": {m.Creep.Polynomial[1], -5000, 1e-4},
		"A": {m.Relaxation.A, 0.5, 1e-3}, "m": {m.Relaxation.M, 0.2, 1e-3},
	} {
		testkit.Within(t, name, pair[0], pair[1], pair[2])
	}
	mustContain(t, m.Ductility.Creep+" to "+m.Ductility.Fast, "30 % to 60 %")
}

func TestWhatFitPrintsIsAConfigurationThatGivesItsPredictions(t *testing.T) {
	t.Parallel()
	lab := laboratory(t.TempDir())
	plot := filepath.Join(string(lab), "lives.svg")
	printed := succeed(t, append([]string{"fit", lab.list(t, 1), "--plot", plot}, strengths...)...)
	picture, err := os.ReadFile(plot)
	testkit.Must(t, err)
	mustContain(t, printed+string(picture), "Predicted life upwards", "cross_validated", "predicted life, cycles")
	s := newSite(t, printed+"channels: {axial: {unit: strain}, shear: {unit: strain}}\n"+
		"components: [{name: c, material: fitted, points: [{name: x, tube: {axial: axial, shear: shear}}]}]")
	got := assess(t, s.config, "--repeat", filepath.Join(string(lab), "circle 0.006.csv"))
	// The lives of the check rows play no part.
	tests := calibrate(t, append([]string{lab.list(t, 50)}, strengths...)...).Tests
	testkit.Within(t, "the last check row", tests[len(tests)-1].Predicted, 1/got.Usage, 1e-9)
	testkit.Within(t, "its true life", 1/got.Usage, lab.life("circle", 0.006, 1, 1), 0.2)
}

func TestFitSaysWhatIsMissing(t *testing.T) {
	t.Parallel()
	lab := laboratory(t.TempDir())
	small := lab.path(t, "pull", 0.004)
	large := lab.path(t, "pull", 0.012)
	tests := func(rows ...string) []string {
		file, err := os.CreateTemp(string(lab), "*.csv")
		testkit.Must(t, err)
		defer file.Close()
		fmt.Fprint(file, "path,cycles\n"+strings.Join(rows, "\n"))
		return append([]string{"fit", file.Name()}, strengths...)
	}
	file := func(text string) string { return testkit.WriteFile(t, t.TempDir(), "data.csv", text) }
	for _, test := range []struct {
		args []string
		code int
		says string
	}{
		{[]string{"fit", "tests.csv"}, 2, "--tensile-strength is needed"},
		{tests(small+",9000", large+",900"), 1, "needs at least 3"},
		{tests(small+",9000", small+",8000", small+",7000"), 1, "about one strain range"},
		{tests(small+",900", small+",800", large+",9000"), 1, "life does not fall"},
		{tests(small+",1e8", small+",1e6", small+",1e4", large+",1e5", large+",1e3", large+",10"), 1,
			"misses the typical one"},
		{tests(small+`,"19,000"`, "absent.csv,5", large+",0"), 1, "may hold a thousands separator"},
		{tests(file("axial,shear\n0.4,0\n-0.4,0") + ",9000"), 1, "axial [%]"},
		{tests(small+",19000", small+",21000", large+",1300"), 0, "no test is non-proportional"},
		{[]string{"fit", "--rupture", file("stress,temperature,time\n1,2,3")}, 1, "needs a unit"},
		{[]string{"fit", "--rupture", file("stress [MPa],temperature [C],time [h]\n" +
			"100,600,9e4\n120,600,3e4\n150,600,8e3\n200,600,900")},
			1, "--larson-miller-c"},
		{[]string{"fit", "--rupture", file("stress [MPa],temperature [C],time [h]\n#DIV/0!,600,9e4")}, 1,
			"data.csv:2: stress"},
		{[]string{"fit", "--relaxation", file("time [h],stress [MPa]\n1,200\n2,190")}, 1, "must start with a row at time 0"},
	} {
		stdout, stderr, code := command(t, test.args...)
		if code != test.code || !strings.Contains(stdout+stderr, test.says) {
			t.Errorf("%v: exit %d, want %d and %q:\n%s%s", test.args, code, test.code, test.says, stdout, stderr)
		}
	}
}

// With -v it prints the figures of docs/calibration.md.
func TestFitOnPublicLives(t *testing.T) {
	t.Parallel()
	folders, err := filepath.Glob(filepath.Join(testkit.SharedData(t, "lives"), "*"))
	testkit.Must(t, err)
	var checked, within, tooLong int
	for _, folder := range folders {
		text, err := os.ReadFile(filepath.Join(folder, "properties.json"))
		testkit.Must(t, err)
		var properties map[string]string
		testkit.Must(t, json.Unmarshal(text, &properties))
		args := []string{filepath.Join(folder, "tests.csv")}
		for flag, value := range properties {
			args = append(args, "--"+flag, value)
		}
		for _, test := range calibrate(t, args...).Tests {
			if ratio := test.Predicted / test.Cycles; test.Use == "check" {
				checked++
				if ratio >= 0.5 && ratio <= 2 {
					within++
				} else if ratio > 3 {
					tooLong++
				}
			}
		}
	}
	t.Logf("%d of %d within a factor of 2, and %d over 3 times too long", within, checked, tooLong)
	if checked != 135 || 100*within < 88*checked || 100*tooLong > 2*checked {
		t.Fail()
	}
}
