package validate_test

import (
	"slices"
	"testing"

	"github.com/pipewarden/pipewarden/internal/lab/validate"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// The expected figures were calculated independently, from the papers' equations and tables.
func TestThePapersTables(t *testing.T) {
	report, err := validate.Run()
	testkit.Must(t, err)
	ratios := func(table, model, from, to int) (values []float64) {
		for _, row := range report.Lives[table].Rows[from:to] {
			values = append(values, row.Predicted[model]/row.Measured)
		}
		return values
	}
	for name, test := range map[string]struct{ got, want []float64 }{
		"SS400 circles":         {ratios(0, 0, 4, 7), []float64{0.82, 1.03, 1.19}},
		"the same without f_NP": {ratios(0, 1, 4, 7), []float64{2.72, 2.74, 2.92}},
		"its long lives":        {ratios(1, 0, 5, 9), []float64{0.58, 0.16, 0.098, 0.066}},
		"on the plastic term":   {ratios(1, 1, 5, 9), []float64{2.74, 0.92, 0.72, 0.48}},
		"notched push-pull":     {ratios(2, 0, 1, 5), []float64{1.08, 0.89, 0.47, 0.33}},
		"notched circles":       {ratios(2, 0, 10, 15), []float64{0.76, 0.29, 0.5, 0.42, 0.3}},
		"Mises at its worst":    {[]float64{slices.Max(ratios(4, 1, 0, 25))}, []float64{17}},
	} {
		for i, want := range test.want {
			testkit.Within(t, name, test.got[i], want, 0.03)
		}
	}
	pure := report.Lives[3].Models
	alloy := report.Lives[4].Models
	if pure[0].WithinTwo != 34 || alloy[0].WithinTwo != 23 || alloy[0].Failures != 25 {
		t.Errorf("Fatemi-Socie scores %v and %v", pure, alloy)
	}
	// The plasticity law and the search must come near the paper's own strain and stress on the critical plane.
	for table := 3; table <= 4; table++ {
		for _, row := range report.Lives[table].Rows {
			testkit.Within(t, row.Test, row.Predicted[2], row.Predicted[0], 0.35)
		}
	}
	for _, i := range []int{0, 1, 3, 4, 5} {
		if !report.Counts[i].Agrees {
			t.Errorf("Itoh's case %+v", report.Counts[i])
		}
	}
}
