// Package assessment runs recordings through an engine and stores nothing.
// It is what assess does, and what report and what-if do when they are given files.
package assessment

import (
	"context"
	"math"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/cli/input"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/result"
)

// Options say how the record is taken, and what is kept beside each point's totals.
type Options struct {
	// Repeat treats the record as one block of a repeating load, and closes its residue.
	Repeat bool
	// Cycles keeps every cycle, for [Assessment.Cycles].
	Cycles bool
	// AllFaults makes the results list every sensor fault, not only the latest.
	AllFaults bool
	// ReportFaults, if above zero, keeps the days, the events and so many of
	// the latest sensor faults, which [Assessment.Reports] needs.
	ReportFaults int
	// Exports surveys how each channel was exported, for [Assessment.Exports].
	Exports bool
}

// Assessment is one run of an engine over some files. Call Read once, then either Results or Reports, then Close.
type Assessment struct {
	// Summary says what became of the files' rows. Read sets it.
	Summary *input.Summary
	// Cycles is nil unless the options ask for cycles. The open ones are in it once Results has returned.
	Cycles *CycleFile
	// Exports is nil unless the options ask for it. Read sets it.
	Exports *input.ExportSurvey

	config  *configs.Config
	options Options
	engine  *engine.Engine
	// These are indexed by point, and stay empty unless the options ask for them.
	faults  [][]result.Fault
	history []result.Booking
}

// New prepares an assessment of every point in a configuration.
func New(config *configs.Config, options Options) (*Assessment, error) {
	a := &Assessment{config: config, options: options}
	if err := a.reset(); err != nil {
		return nil, err
	}
	return a, nil
}

// reset starts a new engine, and forgets all that was collected from the one before.
func (a *Assessment) reset() error {
	if err := a.Close(); err != nil {
		return err
	}
	fresh, err := engine.New(a.config.Plant(), 0)
	if err != nil {
		return err
	}
	if a.options.Repeat {
		fresh.Repeat()
	}
	a.engine = fresh
	a.faults = make([][]result.Fault, len(fresh.Points))
	a.history = make([]result.Booking, len(fresh.Points))
	if a.options.Cycles {
		a.Cycles, err = newCycleFile(len(fresh.Points))
	}
	return err
}

// Engine is for asking which channels the points use.
func (a *Assessment) Engine() *engine.Engine { return a.engine }

// Read counts every row of the files.
func (a *Assessment) Read(ctx context.Context, files *input.Files) error {
	startSurvey := func() {
		if a.options.Exports {
			a.Exports = input.NewExportSurvey(files.List(), a.config.Channels)
		}
	}
	startSurvey()
	summary, err := files.Read(ctx, input.Consumer{
		Take:      a.take,
		BatchSize: input.BatchSize(len(a.engine.Points)),
		Restart: func() error {
			startSurvey()
			return a.reset()
		},
		Collect: a.collect,
	})
	if err != nil {
		return err
	}
	summary.AddFinalRejections(a.engine.Finish())
	a.Summary = summary
	return a.collect()
}

func (a *Assessment) take(samples []ingest.Sample) ([]engine.Refusal, error) {
	if a.Exports != nil {
		a.Exports.Add(samples)
	}
	return a.engine.AddAll(samples), nil
}

// collect takes each point's output out of the engine, and keeps what the options ask for.
func (a *Assessment) collect() error {
	for i, point := range a.engine.Points {
		output := point.Take()
		if err := a.keepCycles(i, output.Cycles); err != nil {
			return err
		}
		if a.options.AllFaults {
			a.faults[i] = append(a.faults[i], output.Faults...)
		}
		if a.options.ReportFaults > 0 {
			output.Cycles = nil // A report lists none.
			a.history[i].Add(output.Booking)
			a.history[i].Trim(nil, a.options.ReportFaults)
		}
	}
	return nil
}

func (a *Assessment) keepCycles(point int, cycles []result.Cycle) error {
	if a.Cycles == nil {
		return nil
	}
	return a.Cycles.add(point, cycles)
}

// Results returns each point's result, in the configuration's order.
func (a *Assessment) Results() ([]result.Result, error) {
	results := make([]result.Result, len(a.engine.Points))
	for i, point := range a.engine.Points {
		r, openCycles := outlook.Assess(point)
		if err := a.keepCycles(i, openCycles); err != nil {
			return nil, err
		}
		r.Warnings = append(r.Warnings, a.Summary.Warnings(&r)...)
		if a.options.AllFaults && r.FaultCount > 0 {
			r.Faults = result.SortFaults(append(a.faults[i], point.OpenFaults()...))
		}
		results[i] = r
	}
	return results, nil
}

// Reports returns each point's result with its history, in the configuration's order.
func (a *Assessment) Reports() []*outlook.PointReport {
	reports := outlook.NewPointReports(a.config.Plant(), a.options.ReportFaults)
	for i, report := range reports {
		report.Add("files", a.engine.Points[i].Preview(math.MaxInt64), a.history[i], result.Result{})
		report.Result.Warnings = append(report.Result.Warnings, a.Summary.Warnings(&report.Result)...)
	}
	return reports
}

// Close removes the temporary file of cycles, if there is one.
func (a *Assessment) Close() error {
	if a.Cycles == nil {
		return nil
	}
	err := a.Cycles.remove()
	a.Cycles = nil
	return err
}
