package cli

import (
	"context"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/engine"
)

const (
	// rowsPerCollection is how often booked cycles are taken out of memory.
	rowsPerCollection = 4096
	// Wide rows go to the engine sooner. A batch is full at so many samples for each point, within
	// bounds: a small one lets the reader work meanwhile, and a large one lets a point take many rows at once.
	samplesPerPoint             = 256
	smallestBatch, largestBatch = 1 << 14, 1 << 17
)

// feed runs the files through an engine from start, and calls collect now and then for each
// of its points. If the rows prove to be out of order it calls start again, which must
// then forget what was collected. It returns the engine that has taken every row.
func feed(ctx context.Context, files *recordings, start func() (*engine.Engine, error), collect func(point int, of *engine.Point) error) (*engine.Engine, *inputTally, error) {
	var f *feeder
	var eng *engine.Engine
	restart := func() (err error) {
		if eng, err = start(); err == nil {
			f = newFeeder(len(eng.Points), func(samples []ingest.Sample) ([]engine.Refusal, error) { return eng.AddAll(samples), nil })
		}
		return err
	}
	if err := restart(); err != nil {
		return nil, nil, err
	}
	err := files.eachOrRestart(ctx, restart, func(path string, row recording.Row) error {
		if err := f.add(path, &row); err != nil || f.visits%rowsPerCollection != 0 {
			return err
		}
		err := f.flush()
		for i := 0; err == nil && i < len(eng.Points); i++ {
			err = collect(i, eng.Points[i])
		}
		return err
	})
	if err == nil {
		err = f.flush()
	}
	if err != nil {
		return nil, nil, err
	}
	f.tally.reject("", 0, eng.Finish())
	f.tally.note(files)
	return eng, f.tally, nil
}

// feeder gathers rows into batches, which the engine spreads over the cores.
type feeder struct {
	take   func([]ingest.Sample) ([]engine.Refusal, error)
	size   int // of a full batch
	tally  *inputTally
	visits int

	rows       []gatheredRow
	samples    []ingest.Sample
	rejections []ingest.Rejection // the reader's
}

type gatheredRow struct {
	path                string
	line                int
	samples, rejections int // where the row's end in the batch
	continued           bool
}

func newFeeder(points int, take func([]ingest.Sample) ([]engine.Refusal, error)) *feeder {
	return &feeder{take: take, size: min(max(smallestBatch, samplesPerPoint*points), largestBatch), tally: newInputTally()}
}

func (f *feeder) add(path string, row *recording.Row) error {
	f.samples, f.rejections = append(f.samples, row.Samples...), append(f.rejections, row.Rejections...)
	f.rows = append(f.rows, gatheredRow{})
	r := &f.rows[len(f.rows)-1] // filled in place, which is quicker
	r.path, r.line, r.samples, r.rejections, r.continued = path, row.Line, len(f.samples), len(f.rejections), row.Continued
	if f.visits++; len(f.samples) < f.size {
		return nil
	}
	return f.flush()
}

// flush gives the batch to the engine, and tallies each row with what its samples met with.
func (f *feeder) flush() error {
	refusals, err := f.take(f.samples)
	var samples, rejections int
	for i := range f.rows {
		r := &f.rows[i]
		row := recording.Row{Line: r.line, Samples: f.samples[samples:r.samples], Rejections: f.rejections[rejections:r.rejections:r.rejections], Continued: r.continued}
		for ; len(refusals) > 0 && refusals[0].Sample < r.samples; refusals = refusals[1:] {
			row.Rejections = append(row.Rejections, refusals[0].Rejection)
		}
		f.tally.add(r.path, row)
		samples, rejections = r.samples, r.rejections
	}
	f.rows, f.samples, f.rejections = f.rows[:0], f.samples[:0], f.rejections[:0]
	return err
}
