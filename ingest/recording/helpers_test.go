package recording_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// outcome is all that reading gave.
type outcome struct {
	samples  []ingest.Sample
	rejected []string // as "reason@line"
	doubts   []string
	columns  []recording.Column
	rows     int
	restarts int
}

// String lists samples as "channel@milliseconds=value", with a ! if disowned, then rejections and doubts.
func (o outcome) String() string {
	var parts []string
	for _, s := range o.samples {
		part := fmt.Sprintf("%s@%d=%g", s.Channel, s.Time/1e6, s.Value)
		if s.Mark == ingest.Disowned {
			part += "!"
		}
		parts = append(parts, part)
	}
	return strings.Join(slices.Concat(parts, o.rejected, o.doubts), " ")
}

// readPaths takes options as "key=value key=value". With no channel named, it wants all.
func readPaths(paths []string, settings string, channels ...string) (o outcome, err error) {
	var options recording.Options
	for setting := range strings.FieldsSeq(settings) {
		key, value, _ := strings.Cut(setting, "=")
		if err := options.Set(key, strings.Split(value, "&")...); err != nil {
			return o, err
		}
	}
	var wanted func(string) bool
	if len(channels) > 0 {
		wanted = func(channel string) bool { return slices.Contains(channels, channel) }
	}
	set, err := recording.Open(paths, options, wanted)
	if err != nil {
		return o, err
	}
	defer set.Close()
	restart := func() error {
		o = outcome{restarts: o.restarts + 1}
		return nil
	}
	err = set.Each(context.Background(), restart, func(_ string, row recording.Row) error {
		o.samples = append(o.samples, row.Samples...)
		if !row.Continued {
			o.rows++
		}
		for _, r := range row.Rejections {
			o.rejected = append(o.rejected, fmt.Sprintf("%s@%d", r.Reason, row.Line))
		}
		return nil
	})
	for _, f := range set.Files {
		o.columns = append(o.columns, f.Columns...)
		for _, doubt := range f.Doubts {
			o.doubts = append(o.doubts, doubt.Code)
		}
	}
	return o, err
}

func read(t *testing.T, text, settings string, channels ...string) (outcome, error) {
	t.Helper()
	return readPaths([]string{testkit.WriteFile(t, t.TempDir(), "data", text)}, settings, channels...)
}

// open gives a set of one file, with all its channels.
func open(t *testing.T, text string) *recording.Set {
	t.Helper()
	set, err := recording.Open([]string{testkit.WriteFile(t, t.TempDir(), "data", text)}, recording.Options{}, nil)
	testkit.Must(t, err)
	t.Cleanup(set.Close)
	return set
}

func noRestart() error { return errors.New("the rows are out of order") }

func ignoreRow(string, recording.Row) error { return nil }

func encoded(t *testing.T, as encoding.Encoding, text string) string {
	t.Helper()
	text, err := as.NewEncoder().String(text)
	testkit.Must(t, err)
	return text
}

func gzipped(t *testing.T, text string) string {
	t.Helper()
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte(text))
	testkit.Must(t, err)
	testkit.Must(t, w.Close())
	return packed.String()
}
