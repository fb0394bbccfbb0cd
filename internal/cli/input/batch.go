package input

import (
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/recording"
)

// BatchSize is how many samples an engine with so many points is best given at a time. A small batch
// lets the reader work while the engine does, and a large one lets each point take many rows at once.
func BatchSize(points int) int {
	const (
		samplesPerPoint = 256
		smallest        = 1 << 14
		largest         = 1 << 17
	)
	return min(max(smallest, samplesPerPoint*points), largest)
}

// batcher gathers rows into batches for a consumer, and then counts each row by what became of its samples.
type batcher struct {
	consumer        Consumer
	summary         *Summary
	rowsRead        int
	firstRowChecked bool

	// These hold the batch that is being gathered.
	rows       []batchRow
	samples    []ingest.Sample
	rejections []ingest.Rejection // The reader made these, not the consumer.
}

// batchRow is a row whose samples and rejections lie in the batch's slices.
type batchRow struct {
	path          string
	line          int
	samplesEnd    int
	rejectionsEnd int
	continued     bool
}

func newBatcher(consumer Consumer) *batcher {
	return &batcher{consumer: consumer, summary: newSummary()}
}

func (b *batcher) add(path string, row recording.Row) error {
	if b.consumer.CheckFirstRow != nil && !b.firstRowChecked && len(row.Samples) > 0 {
		b.firstRowChecked = true
		if err := b.consumer.CheckFirstRow(path, row); err != nil {
			return err
		}
	}
	b.rowsRead++
	b.samples = append(b.samples, row.Samples...)
	b.rejections = append(b.rejections, row.Rejections...)
	b.rows = append(b.rows, batchRow{
		path:          path,
		line:          row.Line,
		samplesEnd:    len(b.samples),
		rejectionsEnd: len(b.rejections),
		continued:     row.Continued,
	})
	if b.consumer.Collect != nil && b.rowsRead%rowsPerCollection == 0 {
		if err := b.flush(); err != nil {
			return err
		}
		return b.consumer.Collect()
	}
	// Rows count too, or a long run of them with no sample would fill the memory.
	if max(len(b.samples), len(b.rows)) >= b.consumer.BatchSize {
		return b.flush()
	}
	return nil
}

// flush gives the batch to the consumer, counts its rows, and empties it.
func (b *batcher) flush() error {
	refusals, err := b.consumer.Take(b.samples)
	if err != nil {
		return err
	}
	var samplesStart, rejectionsStart int
	for i := range b.rows {
		r := &b.rows[i]
		row := recording.Row{
			Line:    r.line,
			Samples: b.samples[samplesStart:r.samplesEnd],
			// Clipping keeps the appends below from overwriting the next row's rejections.
			Rejections: slices.Clip(b.rejections[rejectionsStart:r.rejectionsEnd]),
			Continued:  r.continued,
		}
		for len(refusals) > 0 && refusals[0].Sample < r.samplesEnd {
			row.Rejections = append(row.Rejections, refusals[0].Rejection)
			refusals = refusals[1:]
		}
		b.summary.addRow(r.path, &row)
		samplesStart = r.samplesEnd
		rejectionsStart = r.rejectionsEnd
	}
	b.rows = b.rows[:0]
	b.samples = b.samples[:0]
	b.rejections = b.rejections[:0]
	return nil
}
