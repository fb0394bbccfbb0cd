package main

import (
	"maps"
	"math"
	"testing"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestTheBaselineIsARainflowCount(t *testing.T) {
	signal := autoregressive(5000, 0.5)
	for i := range signal {
		signal[i] = math.Round(5 * signal[i]) // Rounding makes ties and plateaus.
	}
	var count textbookCounter
	count.count(signal)
	got := map[float64]float64{}
	for _, cycle := range count.cycles {
		got[math.Abs(cycle[1]-cycle[0])]++
	}
	for i := 1; i < len(count.residue); i++ {
		got[math.Abs(count.residue[i]-count.residue[i-1])] += 0.5
	}
	if want := testkit.ASTMCount(signal); !maps.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestTheLibrariesAreTimedOnTheEnginesWork(t *testing.T) {
	for _, row := range []pointRow{plantRosette, noisyRosette, plantBore} {
		config := newPlant(row.point, 1).config(t, "")
		record := row.record(50_000)
		libraries, err := throughLibraries(config, record)
		testkit.Must(t, err)
		result, err := throughEngine(config, record, addInOneCall)
		testkit.Must(t, err)
		if err := libraries.checkAgainst(&result); err != nil {
			t.Errorf("%s: %v", row.what, err)
		}
	}
}
