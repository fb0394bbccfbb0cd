// Package input is the one way in which commands read recordings. It opens the files, refuses those
// that would be misread, hands their samples to a [Consumer], and accounts for every row in a [Summary].
package input

import (
	"context"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/plant"
)

// rowsPerCollection is how many rows are read between two calls of [Consumer.Collect].
const rowsPerCollection = 4096

// Files are several recordings that are read as one, in time order.
type Files struct {
	set      *recording.Set
	progress *progressbar.ProgressBar // It is nil unless one is being shown.
}

// Open reads the header of each file; "-" is standard input. Every channel will be read.
func Open(paths []string, options recording.Options) (*Files, error) {
	set, err := recording.Open(paths, options, nil)
	if err != nil {
		return nil, err
	}
	return &Files{set: set}, nil
}

// OpenFor is like [Open], but only the channels that an engine uses will be read.
// It refuses files whose columns do not suit the engine's plant.
func OpenFor(paths []string, options recording.Options, monitored *plant.Plant, e *engine.Engine) (*Files, error) {
	set, err := recording.Open(paths, options, e.Uses)
	if err != nil {
		return nil, err
	}
	if err := checkColumns(set.Files, monitored, e.Points); err != nil {
		set.Close()
		return nil, err
	}
	return &Files{set: set}, nil
}

// List describes each file. Its doubts are complete once the files have been read through.
func (f *Files) List() []*recording.File { return f.set.Files }

// Close closes the files, and removes any temporary ones.
func (f *Files) Close() { f.set.Close() }

// Consumer says what [Files.Read] does with the samples. Only Take is required.
type Consumer struct {
	// Take is given the samples in time order, a whole number of rows at a time. It returns those
	// that it set aside, in the same order. The slice is valid until Take returns.
	Take func(samples []ingest.Sample) ([]engine.Refusal, error)
	// BatchSize is how many samples are gathered for one call of Take. With zero, each row goes alone.
	BatchSize int
	// Restart must forget all that was taken. It is called if the rows prove to be out of order, and
	// they are then given again, sorted. Without it, the files are checked through before any sample
	// is given. That costs a second pass, and suits work that cannot be taken back.
	Restart func() error
	// CheckFirstRow may refuse the files at the first row that has samples, before those are taken.
	CheckFirstRow func(path string, row recording.Row) error
	// Collect is called every few thousand rows, when all so far have been taken.
	// It lets a consumer move its output out of memory.
	Collect func() error
}

// Read gives every row's samples to a consumer, and returns what became of them.
func (f *Files) Read(ctx context.Context, consumer Consumer) (*Summary, error) {
	rows := newBatcher(consumer)
	var restart func() error
	if consumer.Restart != nil {
		restart = func() error {
			*rows = *newBatcher(consumer)
			return consumer.Restart()
		}
	}
	err := f.set.Each(ctx, restart, rows.add)
	f.hideProgress()
	if err != nil {
		return nil, err
	}
	if err := rows.flush(); err != nil {
		return nil, err
	}
	rows.summary.noteFiles(f.set.Files)
	return rows.summary, nil
}

// ShowProgress draws a progress bar on a terminal while the files are read.
func (f *Files) ShowProgress(terminal *os.File) {
	f.set.Progress = func(done, total int64) {
		if f.progress == nil {
			// The extra byte keeps the bar from finishing at the end of a pass that is not the last.
			f.progress = progressbar.NewOptions64(total+1,
				progressbar.OptionSetWriter(terminal),
				progressbar.OptionShowBytes(true),
				progressbar.OptionThrottle(100*time.Millisecond),
				progressbar.OptionClearOnFinish(),
				progressbar.OptionSetDescription("reading"))
		}
		_ = f.progress.Set64(done) // A bar that cannot be drawn is no reason to stop.
	}
}

func (f *Files) hideProgress() {
	if f.progress != nil {
		_ = f.progress.Finish() // A bar that cannot be cleared is no reason to stop.
		f.progress = nil
	}
}
