package e2e

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestExitCodesAndMessages(t *testing.T) {
	t.Parallel()
	s := newSite(t, plant)
	file := func(content string) string { return testkit.WriteFile(t, t.TempDir(), "data.csv", content) }
	newestFirst := record(500)
	slices.Reverse(newestFirst)
	for _, test := range []struct {
		args []string
		code int
		says string
	}{
		{[]string{"check", "-c", filepath.Join(testkit.Root(), "configs", "example.yaml")}, 0,
			"rosette: a at 0°, b at 45°, c at 90°"},
		{[]string{"check", "-c", newSite(t, plant+"sorces: 1\nstate_dr: x").config}, 2, "has 2 faults"},
		{[]string{"check", "-c", "absent.yaml"}, 2, "absent.yaml"},
		{[]string{"check"}, 2, `"config" not set`},
		{[]string{"asses"}, 2, "Did you mean"},
		{[]string{"run", "-c", s.config}, 2, "needs at least one source"},
		{[]string{"replay", "--speed", "0", "x.csv"}, 2, "--speed"},
		{[]string{"replay", "x.csv"}, 2, "name a broker"},
		{[]string{"assess", "-c", s.config}, 2, "at least 1 arg"},
		{[]string{"assess", "-c", s.config, "absent.csv"}, 1, "absent.csv"},
		{[]string{"assess", "-c", s.config, file("")}, 0, "zero damage here means unknown"},
		{[]string{"assess", "-c", s.config, file("time,a,b,c,tc\n")}, 0, "zero damage here means unknown"},
		{[]string{"assess", "-c", s.config, file("time,a,b,tc\n")}, 1, `no file has a column "c"`},
		{[]string{"assess", "-c", s.config, file("time,a,b,c,tc [degF]\n")}, 1, "but the configuration says degC"},
		{[]string{"assess", "-c", s.config, file("time,a,b,c,tc\n01/02/2026 10:00,1,1,1,1\n")}, 1, "--date-order"},
		{[]string{"assess", "-c", s.config, file("time,a,b,c,tc\n0,1,1,1,1\n1,1,1\n")}, 0, "1 row could not be read"},
		{[]string{"assess", "-c", s.config, file("time,a,b,c,tc\n46000.5,1,1,1,1\n")}, 0, "look like a spreadsheet's dates"},
		{[]string{"assess", "-c", s.config, writeRecord(t, newestFirst)}, 0, "were sorted"},
		{[]string{"assess", "-c", s.config, "--cycles", file("time,a,b,c,tc\n0,0,0,0,20\n1,1000,345,-310,20\n")}, 0,
			"1000 µε"},
	} {
		stdout, stderr, code := command(t, test.args...)
		if code != test.code || !strings.Contains(stdout+stderr, test.says) || code != 0 && stdout != "" {
			t.Errorf("%v: exit %d, want %d and %q:\n%s%s", test.args, code, test.code, test.says, stdout, stderr)
		}
	}
}

func TestFilesAreMergedByTime(t *testing.T) {
	t.Parallel()
	s := newSite(t, plant)
	table := record(6000)
	want := assess(t, s.config, writeRecord(t, table))
	got := assess(t, s.config, writeRecord(t, table[2500:]), writeRecord(t, table[:3500]))
	wantLists := fmt.Sprint(len(want.Cycles), " map[duplicate:4000]")
	if got.Usage != want.Usage || fmt.Sprint(len(got.Cycles), got.SetAside) != wantLists {
		t.Errorf("got  %+v\nwant %+v", got.Result, want.Result)
	}
}
