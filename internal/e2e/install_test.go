package e2e

import (
	"crypto/sha256"
	"debug/elf"
	"encoding/json"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

// runIn runs a program in a folder, with more variables in its environment, and returns its standard output.
func runIn(t *testing.T, dir string, env []string, program string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), env...)
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s%s", program, args, err, output, &stderr)
	}
	return string(output)
}

func needProgram(t *testing.T, name string) {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil {
		t.Skipf("%s is not installed", name)
	}
}

func textOf(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	testkit.Must(t, err)
	return string(data)
}

// pushPull is ten cycles of 4000 µε at 20 °C, as rows of time, a, b, c and tc. Poisson's ratio is 316H's, 0.31.
func pushPull() (table [][5]float64) {
	for i := range 21 {
		axial := 2000 * float64(1-2*(i%2))
		table = append(table, [5]float64{1767607200 + float64(i), axial, axial * (1 - 0.31) / 2, -0.31 * axial, 20})
	}
	return table
}

func mustBePushPull(t *testing.T, got point) {
	t.Helper()
	testkit.Within(t, "fatigue damage", got.FatigueDamage, 10/testkit.SlopeLife(0.01315, 1.254, 0.004), 1e-6)
}

func mustAssess(t *testing.T, program, config string) {
	t.Helper()
	var r report
	output := runIn(t, t.TempDir(), nil, program, "assess", "--json", "--config", config, writeRecord(t, pushPull()))
	testkit.Must(t, json.Unmarshal([]byte(output), &r))
	mustBePushPull(t, r.Points[0])
}

// publishCheckout commits the working tree, less what it ignores, to a new repository, and returns its URL.
func publishCheckout(t *testing.T) string {
	repository := t.TempDir()
	env := []string{"GIT_CONFIG_GLOBAL=" + os.DevNull, "GIT_DIR=" + repository, "GIT_WORK_TREE=" + testkit.Root()}
	runIn(t, repository, nil, "git", "init", "--quiet", "--bare")
	runIn(t, testkit.Root(), env, "git", "add", "--all")
	runIn(t, testkit.Root(), env, "git", "-c", "user.name=test", "-c", "user.email=test@example.com",
		"commit", "--quiet", "--message", "Test")
	return "file://" + repository
}

func TestInstallFromAGitURLAsTheManualSays(t *testing.T) {
	t.Parallel()
	needProgram(t, "git")
	page := textOf(t, testkit.Root(), "docs", "install.md")
	commands := regexp.MustCompile("(?s)```sh\n(git clone .*?)```").FindStringSubmatch(page)
	if commands == nil {
		t.Fatal("docs/install.md has no commands that start with git clone")
	}
	bin := t.TempDir()
	runIn(t, t.TempDir(), []string{"URL=" + publishCheckout(t), "GOBIN=" + bin, "GOPROXY=off"}, "sh", "-ec", commands[1])
	mustAssess(t, filepath.Join(bin, "pipewarden"), newSite(t, plant).config)
}

func TestInstallFromTheDebianPackage(t *testing.T) {
	t.Parallel()
	needProgram(t, "dpkg-deb")
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" && runtime.GOARCH != "arm64" {
		t.Skip("this test runs the package on 64-bit Linux")
	}
	dist := t.TempDir()
	root := t.TempDir()
	// Trimming paths would compile every dependency a second time.
	env := []string{"DIST=" + dist, "GOFLAGS=-trimpath=false -buildvcs=false", "GOPROXY=off"}
	runIn(t, root, env, filepath.Join(testkit.Root(), "scripts", "release"), "v1.2.3-rc.1", "linux/"+runtime.GOARCH)
	deb := "pipewarden_1.2.3-rc.1_" + runtime.GOARCH + ".deb"
	for _, name := range []string{deb, "pipewarden_1.2.3-rc.1_linux_" + runtime.GOARCH} {
		digest := sha256.Sum256([]byte(textOf(t, dist, name)))
		mustContain(t, textOf(t, dist, "SHA256SUMS"), fmt.Sprintf("%x  %s\n", digest, name))
	}
	runIn(t, dist, nil, "dpkg-deb", "--raw-extract", deb, root)
	mustContain(t, textOf(t, root, "DEBIAN/control"), "Version: 1.2.3~rc.1\n", "Architecture: "+runtime.GOARCH+"\n")
	mustContain(t, textOf(t, root, "DEBIAN/conffiles"), "/etc/pipewarden/pipewarden.yaml\n")
	mustContain(t, textOf(t, root, "usr/share/doc/pipewarden/copyright"), "The Pipewarden authors", "The Gonum Authors")
	for _, script := range []string{
		"bash-completion/completions/pipewarden", "zsh/vendor-completions/_pipewarden",
		"fish/vendor_completions.d/pipewarden.fish",
	} {
		mustContain(t, textOf(t, root, "usr/share", script), "__complete")
	}
	if _, err := fs.Stat(os.DirFS(root), "var"); err == nil {
		t.Error("the package owns something under /var, which its removal would take")
	}

	program := filepath.Join(root, "usr/bin/pipewarden")
	file, err := elf.Open(program)
	testkit.Must(t, err)
	defer file.Close()
	if slices.ContainsFunc(file.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
		t.Error("the binary is not static")
	}
	mustContain(t, runIn(t, root, nil, program, "version"), "pipewarden v1.2.3-rc.1 (")
	mustAssess(t, program, filepath.Join(root, "etc/pipewarden/pipewarden.yaml"))
	mustServeAsTheUnitSays(t, root)
}

// mustServeAsTheUnitSays runs the unit's own commands on a package that is unpacked at root.
func mustServeAsTheUnitSays(t *testing.T, root string) {
	s := &site{http: testkit.FreeAddress(t)}
	broker := testkit.FreeAddress(t)
	moved := strings.NewReplacer("/usr/bin/", root+"/usr/bin/", "/etc/", root+"/etc/", "/var/", root+"/var/",
		"127.0.0.1:8080", s.http, "127.0.0.1:1883", broker, "$$", "$")
	config := moved.Replace(textOf(t, root, "etc/pipewarden/pipewarden.yaml"))
	testkit.WriteFile(t, root, "etc/pipewarden/pipewarden.yaml", config)
	unit := moved.Replace(textOf(t, root, "usr/lib/systemd/system/pipewarden.service"))
	commands := func(key string) [][]string {
		return regexp.MustCompile("(?m)^"+key+"=(.*)$").FindAllStringSubmatch(unit, -1)
	}
	s.process = testkit.Start(t, "sh", "-c", "echo $$ >"+root+"/pid; exec "+commands("ExecStart")[0][1])
	s.awaitHealth(t, http.StatusOK)
	publish := publisher(t, broker)
	for _, row := range pushPull() {
		publish(`{"time": %.0f, "a": %g, "b": %g, "c": %g, "tc": %g}`, row[0], row[1], row[2], row[3], row[4])
	}
	var r report
	testkit.Eventually(t, "the agent to count every sample", func() bool {
		s.decode(t, "/api/v1/points", &r)
		return r.Points[0].Samples == int64(len(pushPull()))
	})
	mustBePushPull(t, r.Points[0])

	testkit.WriteFile(t, root, "etc/pipewarden/pipewarden.yaml", config+"      - {name: added, gauge: a}\n")
	for _, reload := range commands("ExecReload") {
		runIn(t, root, []string{"MAINPID=" + strings.TrimSpace(textOf(t, root, "pid"))}, "sh", "-c", reload[1])
	}
	testkit.Eventually(t, "the reload to add a point", func() bool {
		s.decode(t, "/api/v1/points", &r)
		return len(r.Points) == 2
	})
	if code := s.process.Signal(t, syscall.SIGTERM); code != 0 {
		t.Errorf("stopping gave exit code %d", code)
	}
}
