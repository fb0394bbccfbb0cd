package engine

import (
	"slices"

	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
	"github.com/pipewarden/pipewarden/internal/version"
)

// spans records under which settings, and by which version of the program, each part of the history was counted.
type spans struct {
	settings *plant.Point
	current  bool          // the latest span has the present settings and version
	list     []result.Span // oldest first; it is never changed in place, so copies may share it
}

func (sp *spans) take(s *step) {
	if !sp.current {
		sp.open(s.time)
	}
}

func (sp *spans) open(at int64) {
	sp.current = true
	sp.list = append(slices.Clip(sp.list), result.Span{
		Start:    timestamp.Time(at),
		Hash:     sp.settings.Hash,
		Version:  version.String(),
		Settings: sp.settings.Written,
	})
}

// report leaves out the text of the settings, which is long.
func (sp *spans) report(r *result.Result) {
	r.Spans = append([]result.Span{}, sp.list...)
	for i := range r.Spans {
		r.Spans[i].Settings = ""
	}
}

func (sp *spans) save(record *format2.PointRecord) {
	record.History.Spans = convertAll(sp.list, func(s result.Span) format1.PointSpan {
		return format1.PointSpan{Start: s.Start, Hash: s.Hash, Version: s.Version, Settings: s.Settings}
	})
}

func (sp *spans) restore(record *format2.PointRecord) {
	sp.list = convertAll(record.History.Spans, func(s format1.PointSpan) result.Span {
		return result.Span{Start: s.Start, Hash: s.Hash, Version: s.Version, Settings: s.Settings}
	})
	if len(sp.list) > 0 {
		latest := sp.list[len(sp.list)-1]
		sp.current = latest.Hash == sp.settings.Hash && latest.Version == version.String()
	}
}
