package web

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/pipewarden/pipewarden/internal/present/report"
)

// reportTimeout includes the wait for other reports.
const reportTimeout = 10 * time.Minute

func (s server) report(w http.ResponseWriter, r *http.Request) {
	query := r.URL.Query()
	format := cmp.Or(query.Get("format"), "pdf")
	period, err := report.ParsePeriod(query.Get("from"), query.Get("to"))
	if report.Formats[format] == "" {
		err = errors.New("format must be pdf, html, xlsx or json")
	}
	if err != nil {
		fail(w, http.StatusBadRequest, err.Error())
		return
	}
	// If the deadline cannot be moved, the usual time-out holds.
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(reportTimeout))
	file, err := s.makeReport(r.Context(), period, format)
	if err != nil {
		fail(w, statusOf(err), err.Error())
		return
	}
	today := time.Now().UTC().Format(time.DateOnly)
	w.Header().Set("Content-Type", report.Formats[format])
	w.Header().Set("Content-Disposition", fmt.Sprintf(`attachment; filename="pipewarden-%s.%s"`, today, format))
	_, _ = file.WriteTo(w) // a client that has left needs no answer
}

// makeReport waits until no other report is being made.
func (s server) makeReport(ctx context.Context, period report.Period, format string) (*bytes.Buffer, error) {
	select {
	case s.reporting <- struct{}{}:
		defer func() { <-s.reporting }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	points, err := s.agent.Reports(ctx, report.Faults)
	if err != nil {
		return nil, err
	}
	_, retired := s.agent.Points()
	made := report.New(s.agent.Config().Report, points, retired, period, "the running agent", time.Now())
	made.Simulated = s.simulated
	var file bytes.Buffer
	_, err = made.Write(&file, format) // its notes are printed in it too
	return &file, err
}
