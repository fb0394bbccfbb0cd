package main

import "github.com/grafana/grafana-foundation-sdk/go/dashboard"

func healthDashboard() *dashboard.DashboardBuilder {
	const (
		sensorAlerts = `("rule" = 'sensor' OR "rule" = 'silence')`
		newest       = ` WHERE ` + ofComponents + ` ORDER BY time DESC LIMIT 100`
		ofEachAgent  = ` FROM "agent" WHERE $timeFilter GROUP BY time($__interval), "agent" fill(none)`

		sensors = `SELECT last("open_faults") AS "Open faults", "coverage" AS "Coverage", ` +
			`"unmonitored_hours" AS "Unmonitored h", "degraded_hours" AS "Degraded h", "warnings" AS "Warnings"` +
			ofEachPoint
		faults = `SELECT "component", "point", "channel", "reason", "action", "seconds", "open" FROM "sensor_fault"` +
			newest
		gaps   = `SELECT "component", "point", "channel", "seconds" FROM "gap"` + newest
		agents = `SELECT last("sources_down") AS "Sources down", "partitions" AS "Partitions", ` +
			`"messages" AS "Messages", "set_aside" AS "Set aside" FROM "agent" GROUP BY "agent"`
	)
	outbox := trendPanel("Waiting in the outbox", "bytes", "$tag_agent", `SELECT max("outbox_bytes")`+ofEachAgent)

	return newDashboard("pipewarden-health", "Pipewarden: sensors and agents", "now-24h", sensorAlerts).
		WithVariable(anyComponents()).
		WithPanel(tablePanel("Sensors by point", sensors, "Open faults", "Coverage").
			Description("Time is that of the point's latest sample.")).
		WithPanel(tablePanel("Latest sensor faults", faults, "Time").Span(12)).
		WithPanel(tablePanel("Latest gaps", gaps, "Time").Span(12)).
		WithPanel(tablePanel("Agents", agents, "Sources down").Height(6).
			Description("Time is when the agent was last heard from. It reports twice a minute.")).
		WithPanel(trendPanel("Samples received", "short", "$tag_agent", `SELECT last("samples")`+ofEachAgent).Span(8)).
		WithPanel(trendPanel("Input set aside", "short", "$tag_agent", `SELECT last("set_aside")`+ofEachAgent).Span(8)).
		WithPanel(withLevels(outbox, levels(256<<20, 1<<30)).Span(8))
}
