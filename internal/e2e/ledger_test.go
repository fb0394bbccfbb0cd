package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func refuse(t *testing.T, args ...string) string {
	t.Helper()
	_, stderr, code := command(t, args...)
	if code == 0 {
		t.Fatalf("%v succeeded", args)
	}
	return stderr
}

func TestADamagedLedgerIsRefusedAndABackupMendsIt(t *testing.T) {
	t.Parallel()
	plant := steam{1, record(9000)}
	s, address := newBrokerSite(t, "mosquitto", plant.settings())
	want := plant.unbroken(t, s.config)
	copied := filepath.Join(t.TempDir(), "copy.db")
	s.start(t)
	<-send(t, address, plant.messages(0)[:600])
	s.awaitUnbroken(t, steam{1, plant.table[:6000]}.unbroken(t, s.config))
	succeed(t, "backup", "--config", s.config, copied)
	mustContain(t, refuse(t, "backup", "--config", s.config, copied), "exists already")
	mustContain(t, refuse(t, "restore", "--config", s.config, copied), "another agent")
	s.process.Signal(t, syscall.SIGTERM)

	path := filepath.Join(s.dir, "state", "ledger.db")
	sound := testkit.ReadFile(t, path)
	for _, damaged := range []string{"", sound[:len(sound)/2], sound[:8192] + strings.Repeat("\xa5", len(sound)-8192)} {
		testkit.WriteFile(t, filepath.Dir(path), "ledger.db", damaged)
		mustContain(t, refuse(t, "run", "--config", s.config), "the ledger is damaged", "pipewarden restore")
		mustContain(t, refuse(t, "restore", "--config", s.config, testkit.WriteFile(t, s.dir, "bad.db", damaged)), "damaged")
	}
	mustContain(t, succeed(t, "restore", "--config", s.config, copied), "is kept as")
	succeed(t, "import", "--config", s.config, plant.file(t))
	s.start(t)
	s.awaitUnbroken(t, want)
	s.process.Signal(t, syscall.SIGTERM)
	testkit.Must(t, os.Remove(path))
	mustContain(t, refuse(t, "run", "--config", s.config), "missing or empty")
}

func TestImportingTwiceChangesNothing(t *testing.T) {
	t.Parallel()
	table := record(9000)
	whole := steam{1, table[1000:]}
	older := steam{1, table[1000:6000]}.file(t)
	s, address := newBrokerSite(t, "mosquitto", whole.settings())
	mustContain(t, succeed(t, "import", "--config", s.config, older), "Imported 20000 samples")
	mustContain(t, succeed(t, "import", "--config", s.config, older), "imported before")
	mustContain(t, succeed(t, "import", "--config", s.config, steam{1, table[5000:7000]}.file(t)),
		"Imported 4000 samples. Passed over 4000")
	mustContain(t, refuse(t, "import", "--config", s.config, steam{1, table[:1500]}.file(t)),
		"4000 samples from before", "prior")
	undated := testkit.WriteFile(t, s.dir, "test.csv", "time,a0,b0,c0,tc0\n0,1,1,1,20\n")
	mustContain(t, refuse(t, "import", "--config", s.config, undated), "not a date")
	s.start(t)
	<-send(t, address, steam{1, table[7000:]}.messages(0))
	if r := s.awaitUnbroken(t, whole.unbroken(t, s.config)); len(r.Points[0].SetAside) > 0 {
		t.Errorf("set aside: %v", r.Points[0].SetAside)
	}
}

func TestRecomputeShowsBeforeItReplaces(t *testing.T) {
	t.Parallel()
	plant := steam{1, record(9000)}
	s, _ := newBrokerSite(t, "mosquitto", plant.settings())
	wrong := plant.unbroken(t, s.config)
	succeed(t, "import", "--config", s.config, plant.file(t))
	s.rewrite(t, "kt: 1.0", "kt: 1.8")
	right := plant.unbroken(t, s.config)
	for range 2 {
		mustContain(t, succeed(t, "recompute", "--config", s.config), fmt.Sprintf("old  %.6g", wrong[0].FatigueDamage),
			fmt.Sprintf("new  %.6g", right[0].FatigueDamage), "Nothing is changed")
	}
	mustContain(t, succeed(t, "recompute", "--config", s.config, "--apply"), "is kept as")
	s.start(t)
	s.awaitUnbroken(t, right)
	mustContain(t, refuse(t, "recompute", "--config", s.config, "--apply"), "another agent")
	mustContain(t, succeed(t, "recompute", "--config", s.config), fmt.Sprintf("old  %.6g", right[0].FatigueDamage))
}

func TestAReloadKeepsEachPointsDamage(t *testing.T) {
	t.Parallel()
	plant := steam{1, record(9000)}
	s, address := newBrokerSite(t, "embedded", plant.settings())
	messages := plant.messages(0)
	reloads := 0
	reload := func(old, replacement string) (r struct{ Points, Retired []result.Result }) {
		s.rewrite(t, old, replacement)
		s.process.Send(syscall.SIGHUP)
		reloads++
		s.awaitLog(t, "configuration reloaded", reloads)
		s.decode(t, "/api/v1/points", &r)
		return r
	}
	s.start(t)
	done := send(t, address, messages[:780])
	reload("name: weld,", "name: toe, was: weld,")
	reload("name: tee-0", "name: mixer\n    was: tee-0")
	<-done
	want := steam{1, plant.table[:7800]}.unbroken(t, s.config)
	s.awaitUnbroken(t, want)

	for i, mistake := range []string{"nonsense: 1\n", "state_dir: elsewhere\n"} {
		s.rewrite(t, "channels:", mistake+"channels:")
		s.process.Send(syscall.SIGHUP)
		s.awaitLog(t, "the old one stays", i+1)
		s.rewrite(t, mistake, "")
	}
	r := reload("name: bore,", "name: crotch,")
	if len(r.Retired) != 1 || r.Retired[0].Usage != want[1].Usage || r.Points[1].Samples != 0 {
		t.Errorf("the vanished point is %+v", r.Retired)
	}
	r = reload("name: crotch,", "name: bore, prior: {creep: 0.25, reason: replica of 2019},")
	// The few steps that still wait for the wall are counted as relaxed.
	testkit.Near(t, "creep with the earlier service", r.Points[1].CreepDamage, want[1].CreepDamage+0.25, 1e-8)
	r = reload("kt: 1.0", "kt: 1.4")
	if r.Points[0].BookedFatigueDamage < want[0].BookedFatigueDamage || r.Points[0].FatigueDamage < want[0].FatigueDamage {
		t.Errorf("new settings lowered the damage to %v", r.Points[0].FatigueDamage)
	}
	<-send(t, address, messages[780:])
	var listed struct{ Spans []result.Span }
	testkit.Eventually(t, "a second span", func() bool {
		s.decode(t, "/api/v1/settings?component=mixer&point=toe", &listed)
		return len(listed.Spans) == 2
	})
	mustContain(t, listed.Spans[0].Settings, "kt: 1.4")
	mustContain(t, listed.Spans[1].Settings, "kt: 1.0")
	testkit.Near(t, "the second span's start", float64(listed.Spans[0].Start.Unix()), plant.table[7800][0], 120)
}
