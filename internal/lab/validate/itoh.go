package validate

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/internal/lab/specimen"
	"github.com/pipewarden/pipewarden/internal/result"
)

// Count is a row of Itoh 2001, Table I: the cycles on axes I and II.
type Count struct {
	Case      string    `json:"case"`
	Published [2]string `json:"published"`
	Counted   [2]string `json:"counted"`
	Agrees    bool      `json:"agrees"`
}

// itohAmplitude is the Mises strain amplitude of every path. The counts are relative, so any will do.
const itohAmplitude = 0.004

// corner is ε and γ/√3, in units of itohAmplitude.
type corner struct{ axial, shear float64 }

// polygon joins corners with straight lines, and returns to the first.
func polygon(corners []corner) (path specimen.Path) {
	const steps = 40
	for i, from := range corners {
		to := corners[(i+1)%len(corners)]
		for step := range steps {
			share := float64(step) / steps
			axial := from.axial + share*(to.axial-from.axial)
			shear := from.shear + share*(to.shear-from.shear)
			path = append(path, [2]float64{itohAmplitude * axial, itohAmplitude * math.Sqrt(3) * shear})
		}
	}
	return append(path, path[0])
}

// itohCase is a strain path, with the cycles that Table I gives on axes I and II.
type itohCase struct {
	name          string
	axisI, axisII string
	path          specimen.Path
}

// itohCases are the paths that the text describes; the rest are only in a figure. Equal Mises
// amplitudes of ε and γ are our reading, which gives the text's crossing angle of 81.6° for cases 3 and 4.
func itohCases() []itohCase {
	pushPull := []corner{{0, 0}, {1, 0}, {0, 0}, {-1, 0}}
	torsion := []corner{{0, 0}, {0, 1}, {0, 0}, {0, -1}}
	inPhase := []corner{{0, 0}, {1, 1}, {0, 0}, {-1, -1}}
	antiPhase := []corner{{0, 0}, {-1, 1}, {0, 0}, {1, -1}}
	return []itohCase{
		{"0, push-pull", "1×1", "none", polygon(pushPull)},
		{"1 and 2, cross", "1×1", "1×0.87", polygon(slices.Concat(pushPull, torsion))},
		{"3 and 4, X", "1×1 1×0.1", "1×1 1×0.1", polygon(slices.Concat(inPhase, antiPhase))},
		{"5, in phase", "1×1", "none", polygon(inPhase)},
		{"10, box", "1×1", "1×1", polygon([]corner{{1, 1}, {-1, 1}, {-1, -1}, {1, -1}})},
		{"12, box with a phase shift", "1×1", "1×0.87", polygon([]corner{{1, 0}, {0, 1}, {-1, 0}, {0, -1}})},
		{"14, circle", "1×1", "1×0.87", specimen.Sine(itohAmplitude, itohAmplitude*math.Sqrt(3), 90)},
	}
}

func itohCounts() (counts []Count, err error) {
	rig := specimen.Rig{
		Materials: "materials: {m: {base: ss400, poisson: 0.5}}",
		Material:  "m",
		Point:     "counting: {method: conventional, basis: principal}",
	}
	for _, c := range itohCases() {
		assessed, cycles, err := rig.Run(c.path, period)
		if err != nil {
			return nil, err
		}
		axisI := describeCycles(cycles, 1, assessed.MaxRange)
		axisII := describeCycles(cycles, 2, assessed.MaxRange)
		counts = append(counts, Count{
			Case:      c.name,
			Published: [2]string{c.axisI, c.axisII},
			Counted:   [2]string{axisI, axisII},
			Agrees:    agree(c.axisI, axisI) && agree(c.axisII, axisII),
		})
	}
	return counts, nil
}

// describeCycles lists the cycles on one axis as count × range over maxRange, the largest first.
func describeCycles(cycles []result.Cycle, axis int, maxRange float64) string {
	countBySize := map[float64]float64{}
	for _, cycle := range cycles {
		if cycle.Axis == axis {
			size := math.Round(100*cycle.Range/maxRange) / 100
			countBySize[size] += cycle.Count
		}
	}
	var parts []string
	for _, size := range slices.Backward(slices.Sorted(maps.Keys(countBySize))) {
		parts = append(parts, fmt.Sprintf("%g×%g", countBySize[size], size))
	}
	return cmp.Or(strings.Join(parts, " "), "none")
}

// agree compares two lists of cycles. It allows for the table's rounding, which is to one digit for some ranges.
func agree(published, counted string) bool {
	parse := func(text string) (count, size float64) {
		_, _ = fmt.Sscanf(text, "%g×%g", &count, &size) // The word "none" leaves zeros.
		return count, size
	}
	return slices.EqualFunc(strings.Fields(published), strings.Fields(counted), func(a, b string) bool {
		countA, sizeA := parse(a)
		countB, sizeB := parse(b)
		return countA == countB && math.Abs(sizeA-sizeB) < 0.05
	})
}
