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
	report := &Report{counts, []Table{lowCycle(), highCycle(), notched(), titanium("VT1-0", "1", pureTitanium), titanium("VT9", "2", alloyedTitanium)}}
	for _, t := range report.Lives {
		err = errors.Join(err, t.err)
	}
	return report, err
}

func newTable(name, title, note string, models ...string) Table {
	t := Table{Name: name, Title: title, Note: note}
	for _, model := range models {
		t.Models = append(t.Models, Model{Name: model})
	}
	return t
}

// add takes a run-out as a negative life.
func (t *Table) add(test string, measured float64, predicted ...float64) {
	row := Row{test, math.Abs(measured), measured < 0, predicted}
	t.Rows = append(t.Rows, row)
	for i := 0; i < len(predicted) && !row.RunOut; i++ {
		if t.Models[i].Failures++; math.Abs(math.Log2(predicted[i]/measured)) <= 1 {
			t.Models[i].WithinTwo++
		}
	}
}

func (t *Table) life(rig specimen.Rig, path specimen.Path) float64 {
	life, err := rig.Life(path, period)
	t.err = errors.Join(t.err, err)
	return life
}
