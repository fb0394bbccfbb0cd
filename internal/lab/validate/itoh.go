package validate

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/internal/lab/specimen"
)

// Count is a row of Itoh 2001, Table I: the cycles on axes I and II.
type Count struct {
	Case      string    `json:"case"`
	Published [2]string `json:"published"`
	Counted   [2]string `json:"counted"`
	Agrees    bool      `json:"agrees"`
}

// polygon joins corners, given as ε and γ/√3 in units of one amplitude, with straight lines.
func polygon(corners ...[2]float64) (path specimen.Path) {
	const amplitude, steps = 0.004, 40
	for i, from := range corners {
		to := corners[(i+1)%len(corners)]
		for step := range steps {
			share := float64(step) / steps
			path = append(path, [2]float64{amplitude * (from[0] + share*(to[0]-from[0])), amplitude * math.Sqrt(3) * (from[1] + share*(to[1]-from[1]))})
		}
	}
	return append(path, path[0])
}

// itohCounts covers the paths that the text describes; the rest are only in a figure. Equal Mises
// amplitudes of ε and γ are our reading, which gives the text's crossing angle of 81.6° for cases 3 and 4.
func itohCounts() (counts []Count, err error) {
	rig := specimen.Rig{
		Materials: "materials: {m: {base: ss400, poisson: 0.5}}", Material: "m",
		Point: "counting: {method: conventional, basis: principal}",
	}
	var o [2]float64
	for _, c := range []struct {
		name      string
		path      specimen.Path
		published [2]string
	}{
		{"0, push-pull", polygon(o, [2]float64{1, 0}, o, [2]float64{-1, 0}), [2]string{"1×1", "none"}},
		{"1 and 2, cross", polygon(o, [2]float64{1, 0}, o, [2]float64{-1, 0}, o, [2]float64{0, 1}, o, [2]float64{0, -1}), [2]string{"1×1", "1×0.87"}},
		{"3 and 4, X", polygon(o, [2]float64{1, 1}, o, [2]float64{-1, -1}, o, [2]float64{-1, 1}, o, [2]float64{1, -1}), [2]string{"1×1 1×0.1", "1×1 1×0.1"}},
		{"5, in phase", polygon(o, [2]float64{1, 1}, o, [2]float64{-1, -1}), [2]string{"1×1", "none"}},
		{"10, box", polygon([2]float64{1, 1}, [2]float64{-1, 1}, [2]float64{-1, -1}, [2]float64{1, -1}), [2]string{"1×1", "1×1"}},
		{"12, box with a phase shift", polygon([2]float64{1, 0}, [2]float64{0, 1}, [2]float64{-1, 0}, [2]float64{0, -1}), [2]string{"1×1", "1×0.87"}},
		{"14, circle", specimen.Sine(0.004, 0.004*math.Sqrt(3), 90), [2]string{"1×1", "1×0.87"}},
	} {
		result, cycles, err := rig.Run(c.path, period)
		if err != nil {
			return nil, err
		}
		count := Count{Case: c.name, Published: c.published}
		for axis := range count.Counted {
			sizes := map[float64]float64{}
			for _, cycle := range cycles {
				if cycle.Axis == axis+1 {
					sizes[math.Round(100*cycle.Range/result.MaxRange)/100] += cycle.Count
				}
			}
			var parts []string
			for _, size := range slices.Backward(slices.Sorted(maps.Keys(sizes))) {
				parts = append(parts, fmt.Sprintf("%g×%g", sizes[size], size))
			}
			count.Counted[axis] = cmp.Or(strings.Join(parts, " "), "none")
		}
		count.Agrees = agree(count.Published[0], count.Counted[0]) && agree(count.Published[1], count.Counted[1])
		counts = append(counts, count)
	}
	return counts, nil
}

// agree allows for the table's rounding, which is to one digit for some ranges.
func agree(published, counted string) bool {
	return slices.EqualFunc(strings.Fields(published), strings.Fields(counted), func(a, b string) bool {
		var counts, sizes [2]float64
		_, _ = fmt.Sscanf(a, "%g×%g", &counts[0], &sizes[0]) // "none" leaves zeros
		_, _ = fmt.Sscanf(b, "%g×%g", &counts[1], &sizes[1])
		return counts[0] == counts[1] && math.Abs(sizes[0]-sizes[1]) < 0.05
	})
}
