package recording

import (
	"context"
	"errors"

	"github.com/pipewarden/pipewarden/ingest"
)

const (
	batchSize    = 4096 // rows or samples, whichever is reached first
	batchesAhead = 8
)

var errInterrupted = errors.New("interrupted")

// readAhead runs a pass over the files in a goroutine of its own, and visits the rows that it queues.
// The goroutine has ended when readAhead returns.
//
// On two cores, reading beside the visits saves a quarter of the wall time of `assess` on a file of 16 channels.
func (s *Set) readAhead(ctx context.Context, pass func(*rowQueue) error, visit func(string, Row) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	queue := newRowQueue(ctx)
	var readErr error
	go func() {
		defer close(queue.full)
		readErr = pass(queue)
		if readErr == nil {
			readErr = queue.flush()
		}
	}()
	for b := range queue.full {
		if err := s.visitBatch(b, visit); err != nil {
			cancel()
			queue.awaitClose()
			return err
		}
		queue.free <- b
	}
	return readErr
}

func (s *Set) visitBatch(b *batch, visit func(string, Row) error) error {
	var previous batchRow
	for _, r := range b.rows {
		// The capacities are cut, so that a visit that appends cannot overwrite the next row.
		row := Row{
			Line:       r.line,
			Samples:    b.samples[previous.samplesEnd:r.samplesEnd:r.samplesEnd],
			Rejections: b.rejections[previous.rejectionsEnd:r.rejectionsEnd:r.rejectionsEnd],
			Continued:  r.continued,
		}
		if err := visit(s.Files[r.file].Path, row); err != nil {
			return err
		}
		previous = r
	}
	if s.Progress != nil {
		var total int64
		for _, f := range s.Files {
			total += f.source.Size
		}
		s.Progress(b.position, total)
	}
	return nil
}

// batch holds rows on their way from the reading goroutine to the visiting one.
type batch struct {
	rows       []batchRow
	samples    []ingest.Sample    // of all the rows
	rejections []ingest.Rejection // likewise
	position   int64              // the bytes that the pass had read when the batch was sent
}

// batchRow is a [Row] whose samples and rejections lie in its batch, after those of the row before.
type batchRow struct {
	file                      int // an index into the set's files
	line                      int
	samplesEnd, rejectionsEnd int
	continued                 bool
}

// rowQueue is where a pass puts its rows. A fixed number of batches go round, which bounds its memory.
type rowQueue struct {
	ctx        context.Context
	full, free chan *batch // each has room for every batch, so a send never blocks
	filling    *batch
	position   func() int64 // set by the pass; it gives the bytes read so far
}

func newRowQueue(ctx context.Context) *rowQueue {
	q := &rowQueue{
		ctx:     ctx,
		full:    make(chan *batch, batchesAhead+1),
		free:    make(chan *batch, batchesAhead+1),
		filling: &batch{},
	}
	for range batchesAhead {
		q.free <- &batch{}
	}
	return q
}

// put copies a row into the queue.
func (q *rowQueue) put(file int, row *Row) error {
	b := q.filling
	b.samples = append(b.samples, row.Samples...)
	b.rejections = append(b.rejections, row.Rejections...)
	b.rows = append(b.rows, batchRow{
		file:          file,
		line:          row.Line,
		samplesEnd:    len(b.samples),
		rejectionsEnd: len(b.rejections),
		continued:     row.Continued,
	})
	if len(b.samples) < batchSize && len(b.rows) < batchSize {
		return nil
	}
	return q.flush()
}

// flush sends the batch that is being filled, and waits for a free one.
func (q *rowQueue) flush() error {
	q.filling.position = q.position()
	q.full <- q.filling
	select {
	case <-q.ctx.Done():
		return errInterrupted
	case b := <-q.free:
		*b = batch{rows: b.rows[:0], samples: b.samples[:0], rejections: b.rejections[:0]}
		q.filling = b
		return nil
	}
}

// awaitClose discards batches until the pass has ended.
func (q *rowQueue) awaitClose() {
	for open := true; open; {
		_, open = <-q.full
	}
}
