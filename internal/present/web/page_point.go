package web

import (
	"net/http"
	"net/url"

	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/present/report"
)

type pointView struct {
	*report.Point
	Cards  []card
	Query  url.Values
	WhatIf report.Table
}

func (s server) pointPage(r *http.Request) (string, any, error) {
	query := r.URL.Query()
	point, err := s.agent.Outline(r.Context(), query.Get("component"), query.Get("point"), report.Faults)
	if err != nil {
		return "", nil, err
	}
	v := pointView{Point: report.NewPoint(point, report.Period{}), Cards: cardsOf(point.Result, "point"), Query: query}
	sortCards(v.Cards)
	if query.Has("hotter") { // the what-if form always sends it
		v.WhatIf, err = whatIfTable(point, query)
	}
	return v.Title(), v, err
}

// whatIfTable says in the table itself if the scenario is refused, so that the form stays in view.
func whatIfTable(point *outlook.PointReport, query url.Values) (report.Table, error) {
	scenario, refusal := readScenario(query)
	if refusal != nil {
		return report.Table{Note: "That cannot be tried: " + refusal.Error() + "."}, nil
	}
	outcome, err := outlook.WhatIf(point, scenario)
	return report.Outcome(outcome), err
}
