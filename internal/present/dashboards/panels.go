package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/bargauge"
	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/cog/variants"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/stat"
	"github.com/grafana/grafana-foundation-sdk/go/table"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"
)

const share = "percentunit"

var source = common.DataSourceRef{Type: new("influxdb"), Uid: new("${influxdb}")}

// influxQL is a raw query, as the SDK has no builder for InfluxDB.
func influxQL(format, alias, query string) *variants.UnknownDataqueryBuilder {
	return variants.NewUnknownDataqueryBuilderFromObject(variants.UnknownDataquery{"refId": "A", "rawQuery": true, "resultFormat": format, "alias": alias, "query": query})
}

// levels colours values from a warning and a critical one upwards.
func levels(warning, critical float64) *dashboard.ThresholdsConfigBuilder {
	return dashboard.NewThresholdsConfigBuilder().Mode(dashboard.ThresholdsModeAbsolute).
		Steps([]dashboard.Threshold{{Color: "blue"}, {Value: &warning, Color: "orange"}, {Value: &critical, Color: "red"}})
}

func calm() *dashboard.ThresholdsConfigBuilder {
	return dashboard.NewThresholdsConfigBuilder().Mode(dashboard.ThresholdsModeAbsolute).Steps([]dashboard.Threshold{{Color: "text"}})
}

func board(uid, title, since, alertFilter string) *dashboard.DashboardBuilder {
	annotation := variants.NewUnknownDataqueryBuilderFromObject(variants.UnknownDataquery{
		"refId": "Anno", "rawQuery": true, "fromAnnotations": true, "textColumn": "message", "tagsColumn": "level,state",
		"query": `SELECT "message", "level", "state" FROM "alert" WHERE ` + alertFilter + ` AND $timeFilter`,
	})
	return dashboard.NewDashboardBuilder(title).Uid(uid).Tags([]string{"pipewarden"}).Timezone("utc").Time(since, "now").Refresh("1m").Tooltip(dashboard.DashboardCursorSyncCrosshair).
		Link(dashboard.NewDashboardLinkBuilder("Pipewarden").Type(dashboard.DashboardLinkTypeDashboards).Tags([]string{"pipewarden"})).
		WithVariable(dashboard.NewDatasourceVariableBuilder("influxdb").Label("InfluxDB").Type("influxdb")).
		Annotation(dashboard.NewAnnotationQueryBuilder().Name("Alerts").Datasource(source).Enable(true).IconColor("orange").Target(annotation))
}

func variable(name, label, query string) *dashboard.QueryVariableBuilder {
	return dashboard.NewQueryVariableBuilder(name).Label(label).Datasource(source).Query(dashboard.StringOrMap{String: &query}).
		Refresh(dashboard.VariableRefreshOnDashboardLoad).Sort(dashboard.VariableSortAlphabeticalAsc)
}

func components() *dashboard.QueryVariableBuilder {
	return variable("component", "Component", `SHOW TAG VALUES FROM "damage" WITH KEY = "component"`)
}

func allComponents() *dashboard.QueryVariableBuilder {
	return components().Multi(true).IncludeAll(true).AllValue(".*").Current(dashboard.VariableOption{
		Text: dashboard.StringOrArrayOfString{String: new("All")}, Value: dashboard.StringOrArrayOfString{String: new("$__all")},
	})
}

func figure(title, unit, query string) *stat.PanelBuilder {
	return stat.NewPanelBuilder().Title(title).Datasource(source).Unit(unit).Span(4).Height(4).NoValue("no data").GraphMode(common.BigValueGraphModeNone).
		Thresholds(calm()).ReduceOptions(common.NewReduceDataOptionsBuilder().Calcs([]string{"lastNotNull"})).WithTarget(influxQL("time_series", "", query))
}

// words is a figure for a field of text.
func words(title, field, query string) *stat.PanelBuilder {
	return figure(title, "string", query).Targets([]cog.Builder[variants.Dataquery]{influxQL("table", "", query)}).
		ReduceOptions(common.NewReduceDataOptionsBuilder().Calcs([]string{"lastNotNull"}).Fields("/^" + field + "$/"))
}

func trend(title, unit, alias, query string) *timeseries.PanelBuilder {
	return timeseries.NewPanelBuilder().Title(title).Datasource(source).Unit(unit).Span(12).Height(8).WithTarget(influxQL("time_series", alias, query)).
		Legend(common.NewVizLegendOptionsBuilder().ShowLegend(true).DisplayMode(common.LegendDisplayModeList).Placement(common.LegendPlacementBottom))
}

func limited(panel *timeseries.PanelBuilder, thresholds *dashboard.ThresholdsConfigBuilder) *timeseries.PanelBuilder {
	return panel.Thresholds(thresholds).ThresholdsStyle(common.NewGraphThresholdsStyleConfigBuilder().Mode(common.GraphThresholdsStyleModeDashed))
}

func bars(title, unit, alias, query string) *bargauge.PanelBuilder {
	return bargauge.NewPanelBuilder().Title(title).Datasource(source).Unit(unit).Span(12).Height(8).Orientation(common.VizOrientationHorizontal).Thresholds(calm()).
		ReduceOptions(common.NewReduceDataOptionsBuilder().Calcs([]string{"lastNotNull"})).WithTarget(influxQL("time_series", alias, query))
}

// listing is a table, sorted by a column from the top. The columns named after that are shares.
func listing(title, query, sortBy string, shares ...string) *table.PanelBuilder {
	panel := table.NewPanelBuilder().Title(title).Datasource(source).Span(24).Height(9).WithTarget(influxQL("table", "", query)).
		WithTransformation(dashboard.DataTransformerConfig{Id: "sortBy", Options: map[string]any{"sort": []any{map[string]any{"field": sortBy, "desc": true}}}})
	for _, column := range shares {
		panel.OverrideByName(column, []dashboard.DynamicConfigValue{{Id: "unit", Value: share}})
	}
	return panel
}

// timeless hides the time of a table of latest values, which has none.
func timeless(panel *table.PanelBuilder) *table.PanelBuilder {
	return panel.OverrideByName("Time", []dashboard.DynamicConfigValue{{Id: "custom.hidden", Value: true}})
}
