package e2e

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"syscall"
	"testing"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestEveryModelGivesInRunWhatItDoesInAssess(t *testing.T) {
	t.Parallel()
	broker := testkit.Mosquitto(t, "")
	influx := testkit.InfluxDB(t)
	example, err := os.ReadFile(filepath.Join(testkit.Root(), "configs", "models.yaml"))
	testkit.Must(t, err)
	settings := strings.NewReplacer(
		"notch-profile.csv", filepath.Join(testkit.Root(), "configs", "notch-profile.csv"),
		"- mises-strain\n", "- mises-strain\n          - "+strings.Join([]string{
			"rankine", "brown-miller-peak", "{name: stress, path: stress, f_np: cycle}",
			"{name: neuber, notch: neuber, form: plastic-term}",
		}, "\n          - ")+"\n",
	).Replace(string(example))
	s := newSite(t, settings+source(broker.Address)+output(influx))
	table := record(1500)
	want := assess(t, s.config, writeRecord(t, table))
	s.start(t)
	succeed(t, "replay", "--config", s.config, "--speed", "max", writeRecord(t, table[:700]))
	s.awaitResult(t, assess(t, s.config, writeRecord(t, table[:700])))
	s.process.Signal(t, syscall.SIGTERM)
	s.start(t)
	succeed(t, "replay", "--config", s.config, "--speed", "max", writeRecord(t, table[700:]))
	got := s.awaitResult(t, want).Points[0]
	if len(want.Comparisons) != 13 || !reflect.DeepEqual(got.Comparisons, want.Comparisons) {
		t.Errorf("the agent has %+v\nassess has    %+v", got.Comparisons, want.Comparisons)
	}
	seen := map[float64]string{want.Usage: want.Model}
	for _, c := range want.Comparisons {
		if other, same := seen[c.Usage]; same || c.Usage <= 0 {
			t.Errorf("%s gives %g, as does %q", c.Model, c.Usage, other)
		}
		seen[c.Usage] = c.Model
	}
	testkit.Eventually(t, "a comparison in InfluxDB", func() bool {
		query := "SELECT last(usage) FROM comparison WHERE model = 'fatemi-socie'"
		return number(t, influx, query) == want.Comparisons[0].Usage
	})
}

func TestMaterialsHaveSourcesAndRefuseByName(t *testing.T) {
	t.Parallel()
	var listed struct {
		Materials []struct {
			Name      string
			Constants []struct{ Key, Source string }
		}
	}
	testkit.Must(t, json.Unmarshal([]byte(succeed(t, "materials", "--json")), &listed))
	for _, m := range listed.Materials {
		for _, c := range m.Constants {
			if strings.Contains(c.Source, "names no source") {
				t.Errorf("%s has no source for %s", m.Name, c.Key)
			}
		}
	}
	mustContain(t, succeed(t, "materials"), "316h", "304", "grade-91", "grade-22", "carbon-steel", "ss400", "vt1-0", "vt9")
	mustContain(t, succeed(t, "materials", "Grade-91"), "lacks diffusivity", "WRC Bulletin 541")
	point := func(material, keys string) string {
		return newSite(t, "channels: {a: {unit: microstrain}, tc: {unit: degC}}\ncomponents: [{name: c, material: "+material+
			", pipe: {outer_diameter: 200 mm, wall: 20 mm}, points: [{name: x, "+keys+"}]}]").config
	}
	for _, test := range []struct {
		args []string
		code int
		says string
	}{
		{[]string{"materials", "317"}, 2, "there are 304, 316h"},
		{[]string{"check", "-c", point("grade-91", "surface: inner, temperature: tc")}, 2,
			"needs diffusivity in the material grade-91"},
		{[]string{"check", "-c", point("316h", "gauge: a, temperature: tc, model: {creep: mod-nmcfl}")}, 2,
			"needs ductility in the material 316h; and nmcfl"},
		{[]string{"check", "-c", point("304", "gauge: a, model: {form: plastic-term}")}, 2,
			"a fatigue curve with a plastic term"},
		{[]string{"check", "-c", point("ss400", "gauge: a, temperature: 500 degC")}, 2, "has no creep law"},
		{[]string{"assess", "-c", point("ss400", "gauge: a, temperature: tc"), writeRecord(t, record(10))}, 1,
			"c/x: creep is unknown"},
		{[]string{"validate"}, 0, "34 of 34"},
	} {
		stdout, stderr, code := command(t, test.args...)
		if code != test.code || !strings.Contains(stdout+stderr, test.says) {
			t.Errorf("%v: exit %d, want %d and %q:\n%s", test.args, code, test.code, test.says, stderr)
		}
	}
}
