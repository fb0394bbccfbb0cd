package configs_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func mustHaveHashes(t *testing.T, path string, want ...string) *configs.Config {
	t.Helper()
	config, err := configs.Load(path, configs.Offline)
	testkit.Must(t, err)
	var got []string
	for _, point := range config.Points {
		got = append(got, point.Hash)
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s has the hashes %v, want %v", path, got, want)
	}
	return config
}

// The expected texts are what the released code gives for the YAML files.
func TestFingerprintsAreTheReleasedOnesInEveryFormat(t *testing.T) {
	calibrations := map[string]string{
		"a":           "1 0 {1 2.1 0.0125 0.3} 0.25 {[-2.9999999999999997e-05 1.5e-06] 0.0001 24} 20[b dummy]",
		"b":           "1e-06 0 {0 0 0 0} 0 {[] 0.0001 24} vdummy[]",
		"te_01.av_0#": "0.5555555555555556 -17.77777777777778 {0 0 0 0} 0 {[] 0 0} []",
		"v":           "1 0 {0 0 0 0} 0Kte_01.av_0# {[] 0 0} []",
	}
	for _, name := range []string{"plant.yaml", "plant.toml", "plant.json"} {
		path := filepath.Join("testdata", name)
		config := mustHaveHashes(t, path, "87e67486b258ad69", "5bf283d72d81aaf4", "cf866727de8a7b48")
		for key, want := range calibrations {
			if got := config.Channels[key].Calibration(); got != want {
				t.Errorf("%s: the calibration of %s is %q, want %q", name, key, got, want)
			}
		}
		if config.Points[2].Name != "1.10" || config.Channels["te_02.av_0#"].Name != "TE_02.AV_0#" {
			t.Errorf("%s: a name is not as it was written", name)
		}
	}
	t.Run("models.yaml", func(t *testing.T) {
		t.Setenv("PIPEWARDEN_COMPONENTS_0_POINTS_0_MODEL_F_NP", "block") // as the released file has it
		mustHaveHashes(t, "models.yaml", "6f9a357d2eecc9e8")
	})

	t.Setenv("PIPEWARDEN_MATERIALS_STEEL_YOUNGS_MODULUS", "190 GPa")
	t.Setenv("PIPEWARDEN_COMPONENTS_0_POINTS_0_KT", "2")
	t.Setenv("PIPEWARDEN_COMPONENTS_0_POINTS_1_KS", "2")
	mustHaveHashes(t, "testdata/plant.yaml", "fa541d1d3641eb96", "ef3866235b1b6b9d", "113f3ff63a5d7f28")
}

func TestFaultsHaveLinesInEveryFormat(t *testing.T) {
	for _, test := range []struct{ name, text, want string }{
		{"a.toml", "# note\n[http]\nlistn = 'x'", "line 3: http.listn: unknown key"},
		{"a.TOML", "[files]\nno_data = [\n  1,\n  {a = 1},\n]", "line 4: files.no_data[1]: must be a single value"},
		{"a.toml", "[[components]]\n[[components]]\ntype = 'x'", "line 3: components[1].type"},
		{"a.toml", "[channels.a]\n[channels.A]", "line 2: A: is already given on line 1"},
		{"a.toml", "[http]\ntoken = 'x'\ntoken = 'y'", "line 3: token: is already given on line 2"},
		{"a.toml", "\nwall = 11 mm", `in quotes, such as "11 mm"`},
		{"a.toml", "\ntoken = hunter2", "line 2: not valid TOML"},
		{"a.toml", "# nothing", "the file is empty"},
		{"a.toml", "a = " + strings.Repeat("[", 50) + strings.Repeat("]", 50), "nested over 32"},
		{"a.json", "{\n\t\"http\": {\n\t\t\"listn\": 1}}", "line 3: http.listn: unknown key"},
		{"a.json", "{/* a\nb */ \"log\": { // c\n\"level\": null,},}", "line 3: log.level: has no value"},
		{"a.json", "{\"log\": {},\n\"LOG\": {}}", "line 2: LOG: is already given on line 1"},
		{"a.json", "{\n\"a\": \"hunter2\"\n\"b\": 1}", "line 3: not valid JSON"},
		{"a.json", "log:\n  level: x", "line 2: log.level"},
		{"a.json", " \n", "the file is empty"},
		{"a.json", strings.Repeat("[", 50) + strings.Repeat("]", 50), "nested over 32"},
		{"a.conf", "log:\n  level: x", "line 2: log.level"},
	} {
		_, err := configs.Load(testkit.WriteFile(t, t.TempDir(), test.name, test.text), configs.Offline)
		mustFail(t, test.text, err, test.want)
		if err != nil && strings.Contains(err.Error(), "hunter2") {
			t.Errorf("a value is repeated in %v", err)
		}
	}
}
