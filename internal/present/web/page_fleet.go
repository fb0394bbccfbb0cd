package web

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/internal/present/report"
	"github.com/pipewarden/pipewarden/internal/result"
)

// The fleet page shows this many of the worst points and alerts. A search finds the rest.
const (
	listedPoints = 200
	listedAlerts = 20
)

type fleetView struct {
	Search  string
	Points  []result.Result // the worst of those that the search finds
	Cards   []card          // their most urgent alerts
	Retired report.Table

	// The counts are of the whole fleet, whatever the search.
	Total   int
	Unseen  int // points with missing data
	Due     int // points due for inspection
	Firing  int // alerts
	Waiting int // alerts that nobody has acknowledged
}

func (s server) fleetPage(r *http.Request) (string, any, error) {
	results, retired := s.agent.Points()
	v := fleetView{Search: r.URL.Query().Get("q")}
	if len(retired) > 0 {
		v.Retired = report.Retired(retired)
	}
	slices.SortStableFunc(results, func(a, b result.Result) int {
		return cmp.Or(conditionOf(a).rank-conditionOf(b).rank, result.Urgency(a, b))
	})
	search := strings.ToLower(strings.TrimSpace(v.Search))
	for _, point := range results {
		cards := cardsOf(point, "fleet")
		v.count(point, cards)
		if strings.Contains(strings.ToLower(report.Name(point)), search) {
			v.Points = append(v.Points, point)
			v.Cards = append(v.Cards, cards...)
		}
	}
	sortCards(v.Cards)
	v.Points = v.Points[:min(len(v.Points), listedPoints)]
	v.Cards = v.Cards[:min(len(v.Cards), listedAlerts)]
	return "Fleet", v, nil
}

func (v *fleetView) count(point result.Result, firing []card) {
	v.Total++
	if conditionOf(point).Class == "unknown" {
		v.Unseen++
	}
	if point.Life.Due {
		v.Due++
	}
	v.Firing += len(firing)
	for _, c := range firing {
		if c.Open() {
			v.Waiting++
		}
	}
}
