package agent

import (
	"fmt"
	"testing"

	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestShowingIdleSamplesMakesNoLaterSampleLate(t *testing.T) {
	p := startPlant(t, testConfig(t, 1, ""))
	reading := func(second int64, value string) string {
		return fmt.Sprintf(`{"time": %d, "a": %s}`, noon.Unix()+second, value)
	}
	at := func(second int, messages ...string) result.Result {
		p.second = second
		p.receive(messages...)
		p.tick()
		return p.shown()
	}
	if r := at(0, reading(0, "0"), reading(2, "0"), reading(3, "0")); r.Samples != 0 {
		t.Errorf("%d samples are shown before the point is idle", r.Samples)
	}
	if r := at(3); r.Samples != 3 {
		t.Errorf("%d samples are shown once it is idle", r.Samples)
	}
	testkit.Within(t, "the range of the peak that came afterwards", at(4, reading(1, "2000")).MaxRange, 0.002, 1e-9)

	if r := at(120, reading(4, "NaN")); !result.HasWarning(r.Warnings, "silent") {
		t.Errorf("a dead sensor gives only %v", r.Warnings)
	}
	if r := at(121, reading(121, "0")); result.HasWarning(r.Warnings, "silent") {
		t.Errorf("a revived sensor gives %v", r.Warnings)
	}
}
