package agent

import (
	"log/slog"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/source"
	"github.com/pipewarden/pipewarden/internal/store"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

const (
	complaintInterval = time.Minute // between log lines for one reason
	// examplesPerCommit of each reason are stored in full, so that a flood of one cannot crowd out the rest.
	examplesPerCommit = 20
)

// setAsideRecorder counts every rejection, stores some in full, and logs a few. It is not safe for concurrent use.
type setAsideRecorder struct {
	logger        *slog.Logger
	lastComplaint map[ingest.Reason]time.Time
}

func newSetAsideRecorder(logger *slog.Logger) *setAsideRecorder {
	return &setAsideRecorder{logger: logger, lastComplaint: map[ingest.Reason]time.Time{}}
}

func (s *setAsideRecorder) record(log *store.Log, r ingest.Rejection, from *message, now time.Time) {
	count := log.Count(setAsideCounter+string(r.Reason), 1)
	// A duplicate is what QoS 1 promises; its count is all there is to know.
	if count > examplesPerCommit || r.Reason == ingest.Duplicate {
		return
	}
	entry := store.SetAside{Rejection: r, Received: now, Topic: from.topic}
	attributes := []any{"reason", r.Reason, "topic", from.topic, "detail", r.Detail}
	if r.Channel == "" {
		entry.Excerpt = slices.Clone(from.excerpt)
	} else {
		channel := r.Channel[:min(len(r.Channel), source.ExcerptLength)]
		attributes = append(attributes, "channel", channel, "sample_time", timestamp.Format(r.Time))
	}
	log.SetAside = append(log.SetAside, entry)

	if now.Sub(s.lastComplaint[r.Reason]).Abs() >= complaintInterval {
		s.lastComplaint[r.Reason] = now
		s.logger.Warn("input set aside", attributes...)
	}
}
