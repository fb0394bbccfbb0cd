package cli

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/fsnotify/fsnotify"
	"github.com/spf13/viper"
)

const (
	// settleTime is how long a changed file must stay the same before it is loaded.
	settleTime = time.Second
	// shortenedSettleTime is the same for a file that has lost lines. The first half of a configuration is often valid
	// by itself, and loading it would stop the count of the points in the second half.
	shortenedSettleTime = 10 * time.Second
	// pollInterval bounds the delay for a change that viper does not report. Its watch ends for good if the file is
	// deleted, and sees no edit on a network share, or behind a link into another folder.
	pollInterval = 5 * time.Second
)

// fileWatch tells when a file has changed and its writer seems to have finished. One goroutine calls look at each
// hint, and loads the file when it has settled. The zero value watches nothing, and its channels are never ready.
type fileWatch struct {
	hints   chan struct{}    // the file may have changed
	settled <-chan time.Time // nil unless a change is waiting

	path          string
	log           *slog.Logger
	content       []byte // at the latest look; empty if the file could not be read
	acceptedLines int    // of the latest valid content
}

// newFileWatch takes the file's present content as valid.
func newFileWatch(path string) (*fileWatch, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file", path)
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	w := &fileWatch{hints: make(chan struct{}, 1), path: absolute}
	w.content = w.read()
	w.accept()
	return w, nil
}

// start begins the hints. Viper watches the file's folder, so it also sees a new file or link take the old one's place.
// Its watch cannot be stopped, and lasts as long as the process.
func (w *fileWatch) start(ctx context.Context, log *slog.Logger) {
	w.log = log
	watcher := viper.NewWithOptions(
		viper.WithDecoderRegistry(noDecoding{}),
		viper.WithLogger(slog.New(errorsOnly{log.Handler()})),
	)
	watcher.SetConfigFile(w.path)
	watcher.SetConfigType("yaml") // Viper needs a type that it knows, though nothing is decoded.
	watcher.OnConfigChange(func(fsnotify.Event) { w.hint() })
	watcher.WatchConfig()
	go func() {
		for {
			w.hint()
			select {
			case <-ctx.Done():
				return
			case <-time.After(pollInterval):
			}
		}
	}()
}

func (w *fileWatch) hint() {
	select {
	case w.hints <- struct{}{}:
	default: // A hint is waiting already.
	}
}

// look reports whether the file has changed since the last look, and if so starts the wait for it to settle anew.
func (w *fileWatch) look() (changed bool) {
	content := w.read()
	if bytes.Equal(content, w.content) {
		return false
	}
	w.content = content
	wait := settleTime
	if countLines(content) < w.acceptedLines {
		wait = shortenedSettleTime
		w.log.Info("the configuration file is shorter, and may be half written", "lines", countLines(content),
			"wait", wait.String())
	}
	w.settled = time.After(wait)
	return true
}

// skipWait drops a waiting change, because the file is about to be loaded as it is.
func (w *fileWatch) skipWait() {
	w.content = w.read()
	w.settled = nil
}

// accept notes that the content of the latest look was valid.
func (w *fileWatch) accept() { w.acceptedLines = countLines(w.content) }

func (w *fileWatch) read() []byte {
	content, _ := os.ReadFile(w.path) // Loading the file will report why it cannot be read.
	return content
}

func countLines(text []byte) int { return bytes.Count(text, []byte("\n")) }

// noDecoding keeps viper from parsing the file at each event, when it may be half written.
type noDecoding struct{}

func (d noDecoding) Decoder(string) (viper.Decoder, error) { return d, nil }
func (noDecoding) Decode([]byte, map[string]any) error     { return nil }

// errorsOnly passes on why viper cannot watch, but not its notes of progress.
type errorsOnly struct{ slog.Handler }

func (errorsOnly) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelError }
