package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
)

// Names enter a query only as escaped regular expressions. The latest values take no
// time filter, so that a point that has gone silent stays in view.
const (
	ofComponents = `"component" =~ /^${component:regex}$/`
	ofPoint      = ofComponents + ` AND "point" =~ /^${point:regex}$/`
	byPoint      = `"component", "point"`
	pointName    = "$tag_component/$tag_point"
	overTime     = ` AND $timeFilter GROUP BY time($__interval)`
)

func latest(field string) string {
	return `(SELECT last("` + field + `") AS "value" FROM "damage" WHERE ` + ofComponents + ` GROUP BY ` + byPoint + `)`
}

func fleet() *dashboard.DashboardBuilder {
	openPoint := dashboard.DynamicConfigValue{Id: "links", Value: []any{map[string]any{
		"title": "Open the point", "url": "/d/pipewarden-point?var-component=${__data.fields.component:percentencode}&var-point=${__data.fields.point:percentencode}",
	}}}
	return board("pipewarden-fleet", "Pipewarden: fleet", "now-1y", ofComponents).
		WithVariable(allComponents()).
		WithPanel(figure("Points", "none", `SELECT count("value") FROM `+latest("usage")).Span(6)).
		WithPanel(figure("Points with an alert", "none", `SELECT sum("alerting") FROM (SELECT ceil("value" / 2) AS "alerting" FROM `+latest("severity")+` GROUP BY *)`).Span(6).Thresholds(levels(1, 10))).
		WithPanel(figure("Highest usage", share, `SELECT max("value") FROM `+latest("usage")).Span(6).Thresholds(levels(0.5, 0.8))).
		WithPanel(figure("Lowest coverage", share, `SELECT min("value") FROM `+latest("coverage")).Span(6)).
		WithPanel(timeless(listing("Points, worst first", `SELECT last("alert") AS "Alert", last("alerts") AS "Rules", last("usage") AS "Usage", last("inspect_by") AS "Inspect by", `+
			`last("end_p10") AS "Envelope P10", last("coverage") AS "Coverage" FROM "damage" WHERE `+ofComponents+` GROUP BY `+byPoint, "Usage", "Usage", "Coverage")).
			OverrideByName("point", []dashboard.DynamicConfigValue{openPoint})).
		WithPanel(limited(trend("Usage over time", share, pointName, `SELECT last("usage") FROM "day" WHERE `+ofComponents+overTime+`, `+byPoint+` fill(none)`).Interval("1d"), levels(0.5, 0.8))).
		WithPanel(bars("Life used a year, at last week's rate", share, pointName, `SELECT last("usage_per_year") FROM "damage" WHERE `+ofComponents+` GROUP BY `+byPoint).Thresholds(levels(0.1, 0.5))).
		WithPanel(listing("Alerts", `SELECT "level", "state", "message" FROM "alert" WHERE `+ofComponents+` AND $timeFilter ORDER BY time DESC LIMIT 200`, "Time"))
}

func point() *dashboard.DashboardBuilder {
	last := func(field string) string {
		return `SELECT last("` + field + `") AS "` + field + `" FROM "damage" WHERE ` + ofPoint
	}
	return board("pipewarden-point", "Pipewarden: point", "now-7d", ofPoint).
		WithVariable(components()).
		WithVariable(variable("point", "Point", `SHOW TAG VALUES FROM "damage" WITH KEY = "point" WHERE `+ofComponents)).
		WithPanel(figure("Usage", share, last("usage")).Thresholds(levels(0.5, 0.8))).
		WithPanel(words("Inspect by", "inspect_by", last("inspect_by"))).
		WithPanel(words("Envelope P10", "end_p10", last("end_p10"))).
		WithPanel(words("Envelope P50", "end_p50", last("end_p50"))).
		WithPanel(figure("f_NP", "none", last("f_np")).Decimals(2).Thresholds(levels(0.7, 1.01))).
		WithPanel(figure("Coverage", share, last("coverage"))).
		WithPanel(trend("Temperature", "celsius", "$col", `SELECT max("max") AS "highest", min("min") AS "lowest" FROM "temperature" WHERE `+ofPoint+overTime+` fill(none)`)).
		WithPanel(trend("Mises strain", "suffix: µε", "$col", `SELECT max("mises_max") * 1000000 AS "highest", min("mises_min") * 1000000 AS "lowest" FROM "strain" WHERE `+ofPoint+overTime+` fill(none)`)).
		WithPanel(limited(trend("Usage over the last year", share, "usage", `SELECT last("usage") FROM "day" WHERE `+ofPoint+overTime+` fill(none)`).Interval("1d").TimeFrom("1y"), levels(0.5, 0.8))).
		WithPanel(trend("Damage each day", share, "$col", `SELECT sum("fatigue") AS "fatigue", sum("creep") AS "creep" FROM "day" WHERE `+ofPoint+overTime+` fill(none)`).
			Interval("1d").TimeFrom("1y").DrawStyle(common.GraphDrawStyleBars).FillOpacity(70)).
		WithPanel(bars("Fatigue damage by range, up to µε", share, "$tag_up_to", `SELECT last("damage") FROM "spectrum" WHERE `+ofPoint+` GROUP BY "up_to"`).Height(10)).
		WithPanel(listing("Costliest events", `SELECT top("cost", 10) AS "Life it cost", "kind", "from_c" AS "From °C", "to_c" AS "To °C", "ramp" AS "K/min" FROM "event" WHERE `+ofPoint, "Life it cost", "Life it cost").Span(12).Height(10))
}

func health() *dashboard.DashboardBuilder {
	agents := ` FROM "agent" WHERE $timeFilter GROUP BY time($__interval), "agent" fill(none)`
	return board("pipewarden-health", "Pipewarden: sensors and agents", "now-24h", `("rule" = 'sensor' OR "rule" = 'silence')`).
		WithVariable(allComponents()).
		WithPanel(listing("Sensors by point", `SELECT last("open_faults") AS "Open faults", "coverage" AS "Coverage", "unmonitored_hours" AS "Unmonitored h", "degraded_hours" AS "Degraded h", `+
			`"warnings" AS "Warnings" FROM "damage" WHERE `+ofComponents+` GROUP BY `+byPoint, "Open faults", "Coverage").Description("Time is that of the point's latest sample.")).
		WithPanel(listing("Latest sensor faults", `SELECT "component", "point", "channel", "reason", "action", "seconds", "open" FROM "sensor_fault" WHERE `+ofComponents+` ORDER BY time DESC LIMIT 100`, "Time").Span(12)).
		WithPanel(listing("Latest gaps", `SELECT "component", "point", "channel", "seconds" FROM "gap" WHERE `+ofComponents+` ORDER BY time DESC LIMIT 100`, "Time").Span(12)).
		WithPanel(listing("Agents", `SELECT last("sources_down") AS "Sources down", "partitions" AS "Partitions", "messages" AS "Messages", "set_aside" AS "Set aside" FROM "agent" GROUP BY "agent"`, "Sources down").
			Height(6).Description("Time is when the agent was last heard from. It reports twice a minute.")).
		WithPanel(trend("Samples received", "short", "$tag_agent", `SELECT last("samples")`+agents).Span(8)).
		WithPanel(trend("Input set aside", "short", "$tag_agent", `SELECT last("set_aside")`+agents).Span(8)).
		WithPanel(limited(trend("Waiting in the outbox", "bytes", "$tag_agent", `SELECT max("outbox_bytes")`+agents).Span(8), levels(256<<20, 1<<30)))
}
