package main

import (
	"fmt"
	"os"
	"slices"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

// rowHost is to a row what a [testing.T] is to a test, so that rows can use the test kit's servers and checks.
type rowHost struct {
	cleanups []func()
	failed   bool
}

// rowFailure is the panic with which Fatalf ends a row.
type rowFailure struct{ error }

// runRow measures a row, and then stops its servers and removes its files.
func runRow(r row) (figures []figure, err error) {
	host := &rowHost{}
	defer func() {
		cause := recover()
		for _, cleanup := range slices.Backward(host.cleanups) {
			cleanup()
		}
		switch cause := cause.(type) {
		case nil:
		case rowFailure:
			err = cause.error
		default:
			panic(cause)
		}
	}()
	return r.measure(host), nil
}

func (h *rowHost) Helper()                          {}
func (h *rowHost) Failed() bool                     { return h.failed }
func (h *rowHost) Cleanup(cleanup func())           { h.cleanups = append(h.cleanups, cleanup) }
func (h *rowHost) Logf(format string, args ...any)  { fmt.Fprintf(os.Stderr, format+"\n", args...) }
func (h *rowHost) Skipf(format string, args ...any) { h.Fatalf(format, args...) }

// Fatalf must be called on the row's own goroutine.
func (h *rowHost) Fatalf(format string, args ...any) {
	h.failed = true
	panic(rowFailure{fmt.Errorf(format, args...)})
}

// TempDir is under TMPDIR, which must be on a real disk for a sync to cost what it should.
func (h *rowHost) TempDir() string {
	dir, err := os.MkdirTemp("", "pipewarden-bench-")
	testkit.Must(h, err)
	h.Cleanup(func() {
		if err := os.RemoveAll(dir); err != nil {
			h.Logf("cleaning up: %v", err)
		}
	})
	return dir
}
