package recording

import (
	"context"
	"errors"

	"github.com/pipewarden/pipewarden/ingest"
)

// Row is what one line of a recording holds.
type Row struct {
	Line       int
	Samples    []ingest.Sample
	Rejections []ingest.Rejection
	// Continued marks a further part of a line whose samples have several times.
	Continued bool
}

// Set is several recordings, read as one.
type Set struct {
	Files []*File
	// Progress, if set, is told now and then how many of the files' bytes a pass has read.
	Progress func(done, total int64)
}

// Open reads the header of each file; "-" is standard input. Only the channels whose
// [ingest.ChannelKey] is wanted are used; a nil wanted takes them all.
func Open(paths []string, options Options, wanted func(channel string) bool) (*Set, error) {
	s := &Set{}
	for _, path := range paths {
		files, err := openFiles(path, options, wanted)
		s.Files = append(s.Files, files...)
		if err != nil {
			s.Close()
			return nil, err
		}
	}
	return s, nil
}

// Close closes the files, and removes the temporary ones.
func (s *Set) Close() {
	for _, f := range s.Files {
		f.source.Close()
	}
}

// Each visits every row, with the samples in time order. A row is valid until the visit returns.
// An empty field is no sample, and a field that is not a number is a sample of NaN.
//
// Files that are in order are read once if restart is given. Should they prove not to be,
// Each calls restart, which must forget the visits so far, and begins anew with a sort on disk.
// With a nil restart it checks the files through before the first visit.
func (s *Set) Each(ctx context.Context, restart func() error, visit func(path string, row Row) error) error {
	defer s.reportRepairs()
	if restart == nil {
		return s.checkThenVisit(ctx, visit)
	}
	// Files that need no sort take about half the CPU time in `assess`, and no room on disk.
	err := s.readAhead(ctx, s.merge, visit)
	if !errors.Is(err, errOutOfOrder) {
		return err
	}
	if err := restart(); err != nil {
		return err
	}
	return s.readAhead(ctx, s.sort, visit)
}

// checkThenVisit visits no row twice, and none at all if a file is refused.
func (s *Set) checkThenVisit(ctx context.Context, visit func(path string, row Row) error) error {
	err := s.readAhead(ctx, s.merge, func(string, Row) error { return nil })
	switch {
	case errors.Is(err, errOutOfOrder):
		return s.readAhead(ctx, s.sort, visit)
	case err != nil:
		return err
	}
	return s.readAhead(ctx, s.merge, visit)
}
