package main

import (
	"fmt"
	"strings"

	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"

	"github.com/pipewarden/pipewarden/internal/result"
)

func pointDashboard() *dashboard.DashboardBuilder {
	last := func(field string) string {
		return `SELECT last("` + field + `") AS "` + field + `" FROM "damage" WHERE ` + ofPoint
	}
	trend := func(columns, measurement string) string {
		return `SELECT ` + columns + ` FROM "` + measurement + `" WHERE ` + ofPoint + overTime + ` fill(none)`
	}
	temperature := trend(`max("max") AS "highest", min("min") AS "lowest"`, "temperature")
	strain := trend(`max("mises_max") * 1000000 AS "highest", min("mises_min") * 1000000 AS "lowest"`, "strain")
	usage := trend(`last("usage")`, "day")
	dailyDamage := trend(mechanismSums(), "day")
	const (
		points   = `SHOW TAG VALUES FROM "damage" WITH KEY = "point" WHERE ` + ofComponents
		spectrum = `SELECT last("damage") FROM "spectrum" WHERE ` + ofPoint + ` GROUP BY "up_to"`
		events   = `SELECT top("cost", 10) AS "Life it cost", "kind", "from_c" AS "From °C", "to_c" AS "To °C", ` +
			`"ramp" AS "K/min" FROM "event" WHERE ` + ofPoint
	)

	return newDashboard("pipewarden-point", "Pipewarden: point", "now-7d", ofPoint).
		WithVariable(oneComponent()).
		WithVariable(variable("point", "Point", points)).
		WithPanel(numberPanel("Usage", share, last("usage")).Thresholds(usageLevels())).
		WithPanel(textPanel("Inspect by", "inspect_by", last("inspect_by"))).
		WithPanel(textPanel("Envelope P10", "end_p10", last("end_p10"))).
		WithPanel(textPanel("Envelope P50", "end_p50", last("end_p50"))).
		WithPanel(numberPanel("f_NP", "none", last("f_np")).Decimals(2).Thresholds(levels(0.7, 1.01))).
		WithPanel(numberPanel("Coverage", share, last("coverage"))).
		WithPanel(trendPanel("Temperature", "celsius", "$col", temperature)).
		WithPanel(trendPanel("Mises strain", "suffix: µε", "$col", strain)).
		WithPanel(withLevels(trendPanel("Usage over the last year", share, "usage", usage), usageLevels()).
			Interval("1d").TimeFrom("1y")).
		WithPanel(trendPanel("Damage each day", share, "$col", dailyDamage).
			Interval("1d").TimeFrom("1y").DrawStyle(common.GraphDrawStyleBars).FillOpacity(70)).
		WithPanel(barPanel("Fatigue damage by range, up to µε", share, "$tag_up_to", spectrum).Height(10)).
		WithPanel(tablePanel("Costliest events", events, "Life it cost", "Life it cost").Span(12).Height(10))
}

// mechanismSums selects the sum of each mechanism's damage.
func mechanismSums() string {
	var columns []string
	for _, m := range result.Mechanisms {
		columns = append(columns, fmt.Sprintf("sum(%q) AS %q", m.Name, m.Name))
	}
	return strings.Join(columns, ", ")
}
