package web

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"html/template"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/present/describe"
	"github.com/pipewarden/pipewarden/internal/present/report"
	"github.com/pipewarden/pipewarden/internal/result"
)

// The fleet page shows this many of the worst points and alerts. A search finds the rest.
const (
	listedPoints = 200
	listedAlerts = 20
)

var (
	//go:embed page/*.html
	pageFiles embed.FS
	//go:embed page/page.css
	pageStyle string
	//go:embed page/page.js
	pageScript string

	pages = template.Must(template.Must(template.New("").Funcs(template.FuncMap{
		"name": report.Name, "usage": report.Usage, "coverage": report.Coverage, "minute": report.Minute, "count": describe.Count[int],
		"link": pointLink, "condition": conditionOf,
	}).Parse(report.Templates)).ParseFS(pageFiles, "page/*.html"))
)

// view is what every page is given.
type view struct {
	Title     string
	Simulated bool
	Problems  []string
	Now       time.Time
	Content   any
}

func (s server) addPage(mux *http.ServeMux) {
	mux.Handle("GET /page.css", asset("text/css", report.Style+pageStyle))
	mux.Handle("GET /page.js", asset("text/javascript", pageScript))
	mux.Handle("GET /{$}", s.page("fleet", s.fleetPage))
	mux.Handle("GET /point", s.page("point", s.pointPage))
	mux.Handle("GET /alerts", s.page("history", func(*http.Request) (string, any, error) {
		changes, err := s.agent.Alerts(defaultLimit)
		return "Alert history", changes, err
	}))
	mux.HandleFunc("POST /acknowledge", func(w http.ResponseWriter, r *http.Request) {
		a := acknowledgement{r.PostFormValue("component"), r.PostFormValue("point"), alerts.Kind(r.PostFormValue("rule")), r.PostFormValue("by"), r.PostFormValue("note")}
		back := "./"
		if r.PostFormValue("from") == "point" {
			back = pointLink(a.Component, a.Point)
		}
		if err := s.record(r, a); err != nil {
			s.render(w, statusOf(err), "failure", "Not acknowledged", err.Error())
			return
		}
		w.Header().Set("Location", back) // relative, like every link, so that a proxy may add a prefix
		w.WriteHeader(http.StatusSeeOther)
	})
}

func (s server) page(name string, build func(*http.Request) (title string, content any, err error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if title, content, err := build(r); err != nil {
			s.render(w, statusOf(err), "failure", "This page cannot be shown", err.Error())
		} else {
			s.render(w, http.StatusOK, name, title, content)
		}
	}
}

func (s server) render(w http.ResponseWriter, status int, name, title string, content any) {
	agentStatus, err := s.agent.Status()
	v := view{title, s.simulated, s.problems(agentStatus, err), time.Now().UTC(), content}
	for _, output := range agentStatus.Outputs {
		if output.Failing {
			v.Problems = append(v.Problems, fmt.Sprintf("delivery to %s is failing; counting goes on, and the backlog waits", strings.TrimPrefix(string(output.Target), "notify:")))
		}
	}
	var page bytes.Buffer
	if err := pages.ExecuteTemplate(&page, name, v); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = page.WriteTo(w) // a client that has left needs no answer
}

func pointLink(component, point string) string {
	return "point?" + url.Values{"component": {component}, "point": {point}}.Encode()
}

// condition is a point's state in a word. A shape goes with its colour.
type condition struct {
	Word, Class string
	rank        int
}

func conditionOf(r result.Result) condition {
	switch {
	case r.Alert == alerts.Critical:
		return condition{"Critical", "critical", 0}
	case r.Alert == alerts.Warning:
		return condition{"Warning", "warning", 1}
	case r.Samples == 0:
		return condition{"No data", "unknown", 2}
	case result.HasWarning(r.Warnings, "silent"):
		return condition{"Silent", "unknown", 2}
	case r.OpenFaults() > 0:
		return condition{"Sensor fault", "unknown", 2}
	case r.Life.Due:
		return condition{"Inspect", "warning", 2}
	}
	return condition{"Normal", "normal", 3}
}

// card is the gravest standing alert of one rule.
type card struct {
	alerts.Standing
	From string // the page that shows it
}

func cardsOf(r result.Result, from string) (cards []card) {
	for _, a := range r.Alerts {
		if n := len(cards) - 1; n >= 0 && cards[n].Rule == a.Rule && a.State == alerts.Firing {
			cards = cards[:n]
		}
		if a.State == alerts.Firing || from == "point" {
			cards = append(cards, card{a, from})
		}
	}
	return cards
}

// Open reports whether the alert waits for someone.
func (c card) Open() bool { return c.State == alerts.Firing && c.Acknowledged == nil }

func sortCards(cards []card) {
	rank := func(c card) int {
		return slices.Index([]bool{c.Open() && c.Level == alerts.Critical, c.Open(), c.State == alerts.Firing, true}, true)
	}
	slices.SortStableFunc(cards, func(a, b card) int { return rank(a) - rank(b) })
}

type fleetView struct {
	Search                      string
	Points                      []result.Result
	Cards                       []card
	Total, Unseen, Due, Matched int
	Firing, Waiting             int
	Retired                     report.Table
}

func (s server) fleetPage(r *http.Request) (string, any, error) {
	results, retired := s.agent.Points()
	v := fleetView{Search: r.URL.Query().Get("q"), Total: len(results)}
	if len(retired) > 0 {
		v.Retired = report.Retired(retired)
	}
	slices.SortStableFunc(results, func(a, b result.Result) int {
		return cmp.Or(conditionOf(a).rank-conditionOf(b).rank, result.Urgency(a, b))
	})
	for _, res := range results {
		cards := cardsOf(res, "fleet")
		for _, c := range cards {
			if v.Firing++; c.Open() {
				v.Waiting++
			}
		}
		if conditionOf(res).Class == "unknown" {
			v.Unseen++
		}
		if res.Life.Due {
			v.Due++
		}
		if strings.Contains(strings.ToLower(report.Name(res)), strings.ToLower(strings.TrimSpace(v.Search))) {
			v.Points, v.Cards, v.Matched = append(v.Points, res), append(v.Cards, cards...), v.Matched+1
		}
	}
	sortCards(v.Cards)
	v.Points, v.Cards = v.Points[:min(len(v.Points), listedPoints)], v.Cards[:min(len(v.Cards), listedAlerts)]
	return "Fleet", v, nil
}

type pointView struct {
	*report.Point
	Cards  []card
	Query  url.Values
	WhatIf report.Table
}

func (s server) pointPage(r *http.Request) (string, any, error) {
	query := r.URL.Query()
	d, err := s.agent.Outline(r.Context(), query.Get("component"), query.Get("point"), report.Faults)
	if err != nil {
		return "", nil, err
	}
	v := pointView{Point: report.NewPoint(d, report.Period{}), Cards: cardsOf(d.Result, "point"), Query: query}
	if sortCards(v.Cards); !query.Has("hotter") {
		return v.Title(), v, nil
	}
	scenario, err := readScenario(query)
	if err != nil {
		v.WhatIf.Note = "That cannot be tried: " + err.Error() + "."
		return v.Title(), v, nil
	}
	outcome, err := outlook.WhatIf(d, scenario)
	v.WhatIf = report.Outcome(outcome)
	return v.Title(), v, err
}
