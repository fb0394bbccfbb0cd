// Package validate recomputes the tables of the papers behind the damage models. The
// figures in its tables are the papers'; docs/method.md has the references.
package validate

import (
	"errors"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/internal/lab/specimen"
)

// period is that of every test. Nothing here creeps, so any will do.
const period = 10 * time.Second

// Report is every comparison.
type Report struct {
	Counts []Count `json:"counts"`
	Lives  []Table `json:"lives"`
}

// Table is a paper's measured lives, with several models' predictions.
type Table struct {
	Name   string  `json:"name"`
	Title  string  `json:"title"`
	Note   string  `json:"note"`
	Models []Model `json:"models"`
	Rows   []Row   `json:"rows"`

	err error
}

// Model is a column of a [Table], with its score on the tests that failed.
type Model struct {
	Name      string `json:"name"`
	Failures  int    `json:"failures"`
	WithinTwo int    `json:"within_factor_2"`
}

// Row is one test.
type Row struct {
	Test      string    `json:"test"`
	Measured  float64   `json:"measured"`
	RunOut    bool      `json:"run_out"` // it was stopped unbroken
	Predicted []float64 `json:"predicted"`
}

// Run recomputes every table.
func Run() (*Report, error) {
	counts, err := itohCounts()
	report := &Report{
		Counts: counts,
		Lives: []Table{
			lowCycleTable(),
			highCycleTable(),
			notchedTable(),
			titaniumTable("VT1-0", "1", pureTitanium),
			titaniumTable("VT9", "2", alloyedTitanium),
		},
	}
	for _, t := range report.Lives {
		err = errors.Join(err, t.err)
	}
	return report, err
}

func modelsNamed(names ...string) (models []Model) {
	for _, name := range names {
		models = append(models, Model{Name: name})
	}
	return models
}

// addRow adds a test with each model's prediction, and scores them. A negative measured life is a run-out.
func (t *Table) addRow(test string, measured float64, predicted ...float64) {
	row := Row{Test: test, Measured: math.Abs(measured), RunOut: measured < 0, Predicted: predicted}
	t.Rows = append(t.Rows, row)
	if row.RunOut {
		return
	}
	for i, life := range predicted {
		t.Models[i].Failures++
		if math.Abs(math.Log2(life/measured)) <= 1 {
			t.Models[i].WithinTwo++
		}
	}
}

// predict gives a test's life by the engine, and keeps any error for [Run] to return.
func (t *Table) predict(rig specimen.Rig, path specimen.Path) float64 {
	life, err := rig.Life(path, period)
	t.err = errors.Join(t.err, err)
	return life
}
