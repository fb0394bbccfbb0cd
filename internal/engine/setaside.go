package engine

import (
	"maps"
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// setAside counts the samples that a point did not use.
type setAside struct {
	byReason map[ingest.Reason]int64
}

func (s *setAside) count(reason ingest.Reason) { s.add(reason, 1) }

func (s *setAside) add(reason ingest.Reason, count int64) {
	if s.byReason == nil {
		s.byReason = map[ingest.Reason]int64{}
	}
	s.byReason[reason] += count
}

func (s *setAside) report(r *result.Result) {
	r.SetAside = map[ingest.Reason]int64{}
	maps.Copy(r.SetAside, s.byReason)
}

func (s *setAside) warn(w *warnings) {
	lost := maps.Clone(s.byReason)
	delete(lost, ingest.Duplicate) // its original was counted
	w.addIf(len(lost) > 0, "set_aside",
		"samples were set aside (%s); any load in them is not counted", result.DescribeCounts(lost))
}

func (s *setAside) clone() setAside { return setAside{byReason: maps.Clone(s.byReason)} }

func (s *setAside) save(record *format2.PointRecord) {
	for reason, count := range s.byReason {
		storeSetAside(record, string(reason), count)
	}
}

func storeSetAside(record *format2.PointRecord, reason string, count int64) {
	if record.History.SetAside == nil {
		record.History.SetAside = map[string]int64{}
	}
	record.History.SetAside[reason] = count
}

func (s *setAside) restore(record *format2.PointRecord) {
	for reason, count := range record.History.SetAside {
		if !strings.HasPrefix(reason, format1.PointRefusedPrefix) { // that entry belongs to refusedSteps
			s.add(ingest.Reason(reason), count)
		}
	}
}
