package web

import (
	"cmp"
	_ "embed" // the API's description
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/result"
)

// The number of items that a list holds, unless the request says otherwise, and at most.
const (
	defaultLimit = 1000
	maxLimit     = 100_000
)

//go:embed openapi.yaml
var openAPI string

type pointsAnswer struct {
	Points    []result.Result `json:"points"`
	Retired   []result.Result `json:"retired"`
	Input     agent.Input     `json:"input"`
	Problems  []string        `json:"problems"`
	Simulated bool            `json:"simulated"`
}

func (s server) points(*http.Request) (any, error) {
	results, retired := s.agent.Points()
	status, err := s.agent.Status()
	return pointsAnswer{
		Points:    results,
		Retired:   retired,
		Input:     status.Input,
		Problems:  s.problems(status, err),
		Simulated: s.simulated,
	}, nil
}

func readLimit(query url.Values) (int, error) {
	limit, err := strconv.Atoi(cmp.Or(query.Get("limit"), strconv.Itoa(defaultLimit)))
	if err != nil || limit < 1 || limit > maxLimit {
		return 0, badRequest{fmt.Errorf("limit must be a whole number from 1 to %d", maxLimit)}
	}
	return limit, nil
}

// listOf answers with one list from the history of the point that a request names.
func listOf[T any](s server, r *http.Request, name string, pick func(*result.History) []T) (any, error) {
	query := r.URL.Query()
	limit, err := readLimit(query)
	if err != nil {
		return nil, err
	}
	point, err := s.agent.Report(r.Context(), query.Get("component"), query.Get("point"), limit)
	if err != nil {
		return nil, err
	}
	items := pick(&point.History)
	listed := append([]T{}, items[:min(len(items), limit)]...) // an empty list must not be null
	return map[string][]T{name: listed}, nil
}

func (s server) cycles(r *http.Request) (any, error) {
	return listOf(s, r, "cycles", func(h *result.History) []result.Cycle { return h.Cycles })
}

func (s server) faults(r *http.Request) (any, error) {
	return listOf(s, r, "faults", func(h *result.History) []result.Fault { return h.Faults })
}

func (s server) settings(r *http.Request) (any, error) {
	return listOf(s, r, "spans", func(h *result.History) []result.Span { return h.Spans })
}

func (s server) days(r *http.Request) (any, error) {
	return listOf(s, r, "days", func(h *result.History) []result.Day {
		slices.Reverse(h.Days)
		return h.Days
	})
}

func (s server) events(r *http.Request) (any, error) {
	return listOf(s, r, "events", func(h *result.History) []result.Event {
		return result.Costliest(h.Events, maxLimit)
	})
}

func (s server) alerts(r *http.Request) (any, error) {
	limit, err := readLimit(r.URL.Query())
	if err != nil {
		return nil, err
	}
	changes, err := s.agent.Alerts(limit)
	return map[string]any{"alerts": changes}, err
}

func (s server) whatIf(r *http.Request) (any, error) {
	query := r.URL.Query()
	scenario, err := readScenario(query)
	if err != nil {
		return nil, err
	}
	point, err := s.agent.Report(r.Context(), query.Get("component"), query.Get("point"), 0)
	if err != nil {
		return nil, err
	}
	return outlook.WhatIf(point, scenario)
}

func readScenario(query url.Values) (outlook.Scenario, error) {
	var unreadable error
	number := func(name string, fallback float64) float64 {
		text := strings.TrimSpace(query.Get(name))
		if text == "" {
			return fallback
		}
		value, err := strconv.ParseFloat(text, 64)
		if err != nil {
			unreadable = fmt.Errorf("%s must be a plain number", name)
		}
		return value
	}
	scenario := outlook.Scenario{Hotter: number("hotter", 0), Ramp: number("ramp", 1)}
	if query.Get("starts_per_year") != "" {
		scenario.StartsPerYear = new(number("starts_per_year", 0))
	}
	if err := cmp.Or(unreadable, scenario.Check()); err != nil {
		return scenario, badRequest{err}
	}
	return scenario, nil
}
