package e2e

import (
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/internal/lab/plantyear"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// The first seeds stand for the 200 years of scripts/plant-years. They are too few for a share, so each must be
// near the truth or name its cause.
func TestSimulatedPlantYearsAreNearTheTruthOrSayWhyNot(t *testing.T) {
	trials := []plantyear.Trial{{Seed: 1}}
	for seed := uint64(2); seed <= 4; seed++ {
		trials = append(trials, plantyear.Trial{Seed: seed, Kinds: plantyear.Mix(seed)})
	}
	for _, trial := range trials {
		trial.Binary = binary
		trial.Days = 365
		outcome, err := trial.Run()
		testkit.Must(t, err)
		var summary plantyear.Summary
		summary.Add(outcome)
		if summary.Unnamed > 0 || summary.FalselyWarned > 0 {
			t.Errorf("%v\n%s", outcome, strings.Join(outcome.Notes, "\n"))
		}
	}
}
