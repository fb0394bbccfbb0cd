package web

import (
	"bytes"
	"cmp"
	_ "embed" // the API's description
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/present/report"
	"github.com/pipewarden/pipewarden/internal/result"
)

const (
	defaultLimit = 1000
	maxLimit     = 100_000
	// The longest name and note of an acknowledgement, in bytes.
	maxName, maxNote = 200, 1000
	reportTime       = 10 * time.Minute
)

//go:embed openapi.yaml
var openAPI string

// problems lists what keeps the agent from counting.
func (s server) problems(status agent.Status, err error) []string {
	problems := []string{}
	if err = errors.Join(err, status.Stalled); err != nil {
		return append(problems, err.Error())
	}
	for _, source := range status.Sources {
		if source.Problem != nil {
			problems = append(problems, s.agent.Config().Redact(fmt.Sprintf("%s: %v", source.URL, source.Problem)))
		}
	}
	return problems
}

// health needs no token, and tells the cause only to those who have one.
func (s server) health(w http.ResponseWriter, r *http.Request) {
	switch problems := s.problems(s.agent.Status()); {
	case len(problems) == 0:
		fmt.Fprintln(w, "ok")
	case s.authorised(r):
		http.Error(w, strings.Join(problems, "\n"), http.StatusServiceUnavailable)
	default:
		http.Error(w, "not ready", http.StatusServiceUnavailable)
	}
}

func (s server) points(*http.Request) (any, error) {
	results, retired := s.agent.Points()
	status, err := s.agent.Status()
	return struct {
		Points    []result.Result `json:"points"`
		Retired   []result.Result `json:"retired"`
		Input     agent.Input     `json:"input"`
		Problems  []string        `json:"problems"`
		Simulated bool            `json:"simulated"`
	}{results, retired, status.Input, s.problems(status, err), s.simulated}, nil
}

func readLimit(query url.Values) (int, error) {
	limit, err := strconv.Atoi(cmp.Or(query.Get("limit"), strconv.Itoa(defaultLimit)))
	if err != nil || limit < 1 || limit > maxLimit {
		return 0, badRequest{fmt.Errorf("limit must be a whole number from 1 to %d", maxLimit)}
	}
	return limit, nil
}

// listOf answers with one list from the dossier of the point that a request names.
func listOf[T any](s server, r *http.Request, name string, pick func(*outlook.PointReport) []T) (any, error) {
	query := r.URL.Query()
	limit, err := readLimit(query)
	if err != nil {
		return nil, err
	}
	d, err := s.agent.Report(r.Context(), query.Get("component"), query.Get("point"), limit)
	if err != nil {
		return nil, err
	}
	items := pick(d)
	return map[string][]T{name: append([]T{}, items[:min(len(items), limit)]...)}, nil
}

func (s server) cycles(r *http.Request) (any, error) {
	return listOf(s, r, "cycles", func(d *outlook.PointReport) []result.Cycle { return d.Cycles })
}

func (s server) faults(r *http.Request) (any, error) {
	return listOf(s, r, "faults", func(d *outlook.PointReport) []result.Fault { return d.Faults })
}

func (s server) settings(r *http.Request) (any, error) {
	return listOf(s, r, "spans", func(d *outlook.PointReport) []result.Span { return d.Spans })
}

func (s server) days(r *http.Request) (any, error) {
	return listOf(s, r, "days", func(d *outlook.PointReport) []result.Day { slices.Reverse(d.Days); return d.Days })
}

func (s server) events(r *http.Request) (any, error) {
	return listOf(s, r, "events", func(d *outlook.PointReport) []result.Event { return result.Costliest(d.Events, maxLimit) })
}

func (s server) alerts(r *http.Request) (any, error) {
	limit, err := readLimit(r.URL.Query())
	if err != nil {
		return nil, err
	}
	changes, err := s.agent.Alerts(limit)
	return map[string]any{"alerts": changes}, err
}

func readScenario(query url.Values) (scenario outlook.Scenario, err error) {
	number := func(name string, fallback float64) float64 {
		value, failure := strconv.ParseFloat(cmp.Or(strings.TrimSpace(query.Get(name)), fmt.Sprint(fallback)), 64)
		if failure != nil {
			err = fmt.Errorf("%s must be a plain number", name)
		}
		return value
	}
	if scenario = (outlook.Scenario{Hotter: number("hotter", 0), Ramp: number("ramp", 1)}); query.Get("starts_per_year") != "" {
		scenario.StartsPerYear = new(number("starts_per_year", 0))
	}
	if err = cmp.Or(err, scenario.Check()); err != nil {
		return scenario, badRequest{err}
	}
	return scenario, nil
}

func (s server) whatIf(r *http.Request) (any, error) {
	scenario, err := readScenario(r.URL.Query())
	if err != nil {
		return nil, err
	}
	d, err := s.agent.Report(r.Context(), r.URL.Query().Get("component"), r.URL.Query().Get("point"), 0)
	if err != nil {
		return nil, err
	}
	return outlook.WhatIf(d, scenario)
}

type acknowledgement struct {
	Component string      `json:"component"`
	Point     string      `json:"point"`
	Rule      alerts.Kind `json:"rule"`
	By        string      `json:"by"`
	Note      string      `json:"note"`
}

func (s server) acknowledge(r *http.Request) (any, error) {
	var a acknowledgement
	if err := json.NewDecoder(r.Body).Decode(&a); err != nil {
		return nil, badRequest{fmt.Errorf("the body must be a JSON object: %w", err)}
	}
	return map[string]bool{"acknowledged": true}, s.record(r, a)
}

func (s server) record(r *http.Request, a acknowledgement) error {
	a.By, a.Note = strings.TrimSpace(strings.ToValidUTF8(a.By, "?")), strings.TrimSpace(strings.ToValidUTF8(a.Note, "?"))
	if a.By == "" || len(a.By) > maxName || len(a.Note) > maxNote || strings.ContainsFunc(a.By+a.Note, unicode.IsControl) {
		return badRequest{fmt.Errorf("give a name of up to %d bytes, and a note of up to %d, each on one line", maxName, maxNote)}
	}
	return s.agent.Acknowledge(r.Context(), a.Component, a.Point, a.Rule, a.By, a.Note)
}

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
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(reportTime)) // without it, the usual time-out holds
	select {
	case s.reporting <- struct{}{}:
	case <-r.Context().Done():
		return
	}
	file, err := s.makeReport(r, period, format)
	if <-s.reporting; err != nil {
		fail(w, statusOf(err), err.Error())
		return
	}
	w.Header().Set("Content-Type", report.Formats[format])
	w.Header().Set("Content-Disposition", fmt.Sprintf(`attachment; filename="pipewarden-%s.%s"`, time.Now().UTC().Format(time.DateOnly), format))
	_, _ = file.WriteTo(w) // a client that has left needs no answer
}

func (s server) makeReport(r *http.Request, period report.Period, format string) (*bytes.Buffer, error) {
	dossiers, err := s.agent.Reports(r.Context(), report.Faults)
	if err != nil {
		return nil, err
	}
	_, retired := s.agent.Points()
	made, file := report.New(s.agent.Config().Report, dossiers, retired, period, "the running agent", time.Now()), &bytes.Buffer{}
	made.Simulated = s.simulated
	_, err = made.Write(file, format) // its notes are printed in it too
	return file, err
}
