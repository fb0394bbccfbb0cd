package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/table"
)

func fleetDashboard() *dashboard.DashboardBuilder {
	// latest is a subquery that gives each point's last value of a field.
	latest := func(field string) string { return `(SELECT last("` + field + `") AS "value"` + ofEachPoint + `)` }
	const (
		pointName    = "$tag_component/$tag_point"
		usageHistory = `SELECT last("usage") FROM "day" WHERE ` + ofComponents + overTime +
			`, ` + byPoint + ` fill(none)`
		usageRates = `SELECT last("usage_per_year")` + ofEachPoint
		alerts     = `SELECT "level", "state", "message" FROM "alert" WHERE ` + ofComponents +
			` AND $timeFilter ORDER BY time DESC LIMIT 200`
	)
	// A severity is 0, 1 or 2, so half of it rounds up to 1 for a point with any alert.
	alerting := `SELECT sum("alerting") FROM (SELECT ceil("value" / 2) AS "alerting" FROM ` +
		latest("severity") + ` GROUP BY *)`

	return newDashboard("pipewarden-fleet", "Pipewarden: fleet", "now-1y", ofComponents).
		WithVariable(anyComponents()).
		WithPanel(numberPanel("Points", "none", `SELECT count("value") FROM `+latest("usage")).Span(6)).
		WithPanel(numberPanel("Points with an alert", "none", alerting).Span(6).Thresholds(levels(1, 10))).
		WithPanel(numberPanel("Highest usage", share, `SELECT max("value") FROM `+latest("usage")).
			Span(6).Thresholds(usageLevels())).
		WithPanel(numberPanel("Lowest coverage", share, `SELECT min("value") FROM `+latest("coverage")).Span(6)).
		WithPanel(pointsTable()).
		WithPanel(withLevels(trendPanel("Usage over time", share, pointName, usageHistory), usageLevels()).
			Interval("1d")).
		WithPanel(barPanel("Life used a year, at last week's rate", share, pointName, usageRates).
			Thresholds(levels(0.1, 0.5))).
		WithPanel(tablePanel("Alerts", alerts, "Time"))
}

// pointsTable links each point to its own dashboard. It hides the time, which a row of latest values lacks.
func pointsTable() *table.PanelBuilder {
	const (
		query = `SELECT last("alert") AS "Alert", last("alerts") AS "Rules", last("usage") AS "Usage", ` +
			`last("inspect_by") AS "Inspect by", last("end_p10") AS "Envelope P10", last("coverage") AS "Coverage"` +
			ofEachPoint
		pointURL = "/d/pipewarden-point?var-component=${__data.fields.component:percentencode}" +
			"&var-point=${__data.fields.point:percentencode}"
	)
	links := []any{map[string]any{"title": "Open the point", "url": pointURL}}
	return tablePanel("Points, worst first", query, "Usage", "Usage", "Coverage").
		OverrideByName("Time", []dashboard.DynamicConfigValue{{Id: "custom.hidden", Value: true}}).
		OverrideByName("point", []dashboard.DynamicConfigValue{{Id: "links", Value: links}})
}
