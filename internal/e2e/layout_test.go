package e2e

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

const modulePrefix = "github.com/pipewarden/pipewarden/"

// goList returns what a template gives for some packages, word by word, without the module's path.
func goList(t *testing.T, template string, patterns ...string) []string {
	list := exec.Command("go", append([]string{"list", "-f", template}, patterns...)...)
	list.Dir = testkit.Root()
	output, err := list.Output()
	testkit.Must(t, err)
	return strings.Fields(strings.ReplaceAll(string(output), modulePrefix, ""))
}

func within(path string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(f string) bool { return path == f || strings.HasPrefix(path, f+"/") })
}

// calculation is the packages that turn samples into results.
var calculation = []string{
	"./ingest", "./strainrecon/...", "./counting", "./damage/...", "./alerts",
	"./internal/plant", "./internal/engine/...", "./internal/result", "./internal/outlook",
}

func TestTheCalculationLinksNoBrokerFileDatabaseOrConfigurationLibrary(t *testing.T) {
	allowed := []string{"gonum.org/v1/gonum", "golang.org/x/text", "golang.org/x/sys"} // the last tells the processor
	linked := goList(t, `{{if not .Standard}}{{.ImportPath}}{{end}}`, append([]string{"-deps"}, calculation...)...)
	if !slices.Contains(linked, "internal/engine") {
		t.Fatalf("the list is %v", linked)
	}
	for _, path := range linked {
		if foreign := strings.Contains(strings.Split(path, "/")[0], "."); foreign && !within(path, allowed...) {
			t.Errorf("it links %s", path)
		}
	}
}

func TestTheCalculationDoesNoInputOrOutput(t *testing.T) {
	for _, path := range goList(t, `{{join .Imports " "}}`, calculation...) {
		if within(path, "os", "net", "database", "log", "io/fs", "syscall") {
			t.Errorf("it imports %s", path)
		}
	}
}

func TestDataFlowsOneWay(t *testing.T) {
	for pattern, forbidden := range map[string][]string{
		"./internal/plant":        {"internal/result", "internal/engine", "configs"},
		"./internal/result":       {"internal/engine", "internal/outlook", "configs"},
		"./internal/engine/...":   {"internal/outlook", "internal/source", "internal/sink", "configs"},
		"./internal/source/...":   {"internal/engine", "internal/store/ledger", "internal/store/fleet", "internal/sink"},
		"./internal/sink/...":     {"internal/engine", "internal/store/ledger", "internal/store/fleet", "internal/source"},
		"./internal/store/ledger": {"internal/engine", "internal/store/fleet", "configs"},
		"./internal/store/fleet":  {"internal/engine", "internal/store/ledger", "configs"},
	} {
		for _, path := range goList(t, `{{join .Deps " "}}`, pattern) {
			if within(path, forbidden...) {
				t.Errorf("%s depends on %s", pattern, path)
			}
		}
	}
}
