package e2e

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestSetGivesTheDamageOfTheSameEditInEveryFormat(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	recording := writeRecord(t, record(300))
	write := func(name, text string) string { return testkit.WriteFile(t, dir, name, text) }
	want := assess(t, write("plant.yaml", `channels: {a: {unit: microstrain}}
components: [{name: c, material: 316h, points: [{name: p, gauge: a, kt: 2}]}]`), recording)
	for _, config := range []string{
		write("plant.toml", `channels.a.unit = "microstrain"
components = [{name = "c", material = "316h", points = [{name = "p", gauge = "a"}]}]`),
		write("plant.json", `{"channels": {"a": {"unit": "microstrain"}},
"components": [{"name": "c", "material": "316h", "points": [{"name": "p", "gauge": "a"}]}]}`),
	} {
		got := assess(t, config, "--set", "components.c.points.p.kt=2", recording)
		if got.FatigueDamage != want.FatigueDamage || got.FatigueDamage == 0 {
			t.Errorf("%s gives %g, want %g", config, got.FatigueDamage, want.FatigueDamage)
		}
	}
}

func TestAWrongOverrideIsAUsageError(t *testing.T) {
	t.Parallel()
	config := testkit.WriteFile(t, t.TempDir(), "plant.yaml", plant)
	for want, args := range map[string][]string{
		"(set by --log-level)":   {"run", "--config", config, "--log-level", "loud"},
		"(set by --set log.lvl)": {"materials", "--config", config, "--set", "log.lvl=warn"},
		"(set by --set x)":       {"alerts", "test", "--config", config, "--set", "x=1"},
		"--set takes key=value":  {"check", "--config", config, "--set", "s3cret"},
		"--set needs --config":   {"materials", "--set", "log.level=warn"},
	} {
		_, stderr, code := command(t, args...)
		if code != 2 || !strings.Contains(stderr, want) || strings.Contains(stderr, "s3cret") {
			t.Errorf("%v: exit %d: %s", args, code, stderr)
		}
	}
}

func TestAWatchedConfigurationSurvivesEveryWayOfSaving(t *testing.T) {
	t.Parallel()
	s := &site{dir: t.TempDir(), http: testkit.FreeAddress(t)}
	s.config = filepath.Join(s.dir, "plant.yaml")
	head := fmt.Sprintf(`broker: {listen: %q}
sources: [mqtt: {topics: x}]
channels: {a: {unit: microstrain}}
components:
  - name: c
    material: 316h
    points:
      - {name: first, gauge: a}
`, testkit.FreeAddress(t))
	version := func(name string) string { return head + "      - {name: " + name + ", gauge: a}\n" }
	save := func(name, text string) string { return testkit.WriteFile(t, s.dir, name, text) }
	reloads := 0
	awaitVersion := func(name string) {
		t.Helper()
		reloads++
		s.awaitLog(t, "configuration reloaded", reloads)
		testkit.Eventually(t, "the point "+name, func() bool {
			points := s.points(t)
			return len(points) == 2 && points[1].Name == name
		})
	}
	// Kubernetes links the file into the folder ..data, which is a link that it replaces.
	mount := func(name string) {
		testkit.Must(t, os.Mkdir(filepath.Join(s.dir, name), 0o700))
		save(filepath.Join(name, "plant.yaml"), version(name))
		testkit.Must(t, os.Symlink(name, filepath.Join(s.dir, "..next")))
		testkit.Must(t, os.Rename(filepath.Join(s.dir, "..next"), filepath.Join(s.dir, "..data")))
	}

	// The agent refuses a reload that changes its address or its folder, so each reload shows that the flags hold.
	mount("mounted")
	testkit.Must(t, os.Symlink(filepath.Join("..data", "plant.yaml"), s.config))
	s.process = testkit.Start(t, binary, "run", "--config", s.config, "--watch",
		"--http-listen", s.http, "--set", "state_dir="+t.TempDir())
	s.awaitHealth(t, http.StatusOK)

	mount("swapped")
	awaitVersion("swapped")

	testkit.Must(t, os.Rename(save("plant.yaml.tmp", version("renamed")), s.config))
	awaitVersion("renamed")

	save("plant.yaml", version("mistaken")+"nonsense: 1\n")
	s.awaitLog(t, "line 10: nonsense")

	save("plant.yaml", "")
	s.awaitLog(t, "lines=0")
	save("plant.yaml", head) // This half is valid by itself.
	s.awaitLog(t, "lines=8")
	save("plant.yaml", version("finished"))
	awaitVersion("finished")

	testkit.Must(t, os.Remove(s.config))
	save("plant.yaml", version("recreated"))
	awaitVersion("recreated")

	s.process.Send(syscall.SIGHUP)
	awaitVersion("recreated")
	if count := strings.Count(s.process.Output(), "configuration reloaded"); count != reloads {
		t.Errorf("there were %d reloads, want %d:\n%s", count, reloads, s.process.Output())
	}
}
