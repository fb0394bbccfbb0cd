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

// share is Grafana's unit for a fraction that is shown in per cent.
const share = "percentunit"

// influxQL is a raw query, as the SDK has no builder for InfluxDB.
func influxQL(format, alias, query string) *variants.UnknownDataqueryBuilder {
	return variants.NewUnknownDataqueryBuilderFromObject(variants.UnknownDataquery{
		"refId":        "A",
		"rawQuery":     true,
		"resultFormat": format,
		"alias":        alias,
		"query":        query,
	})
}

func thresholds(steps ...dashboard.Threshold) *dashboard.ThresholdsConfigBuilder {
	return dashboard.NewThresholdsConfigBuilder().Mode(dashboard.ThresholdsModeAbsolute).Steps(steps)
}

// levels colours values from a warning and a critical one upwards.
func levels(warning, critical float64) *dashboard.ThresholdsConfigBuilder {
	return thresholds(
		dashboard.Threshold{Color: "blue"},
		dashboard.Threshold{Value: &warning, Color: "orange"},
		dashboard.Threshold{Value: &critical, Color: "red"},
	)
}

func usageLevels() *dashboard.ThresholdsConfigBuilder { return levels(0.5, 0.8) }

func noLevels() *dashboard.ThresholdsConfigBuilder {
	return thresholds(dashboard.Threshold{Color: "text"})
}

func lastValue() *common.ReduceDataOptionsBuilder {
	return common.NewReduceDataOptionsBuilder().Calcs([]string{"lastNotNull"})
}

// numberPanel shows one number.
func numberPanel(title, unit, query string) *stat.PanelBuilder {
	return stat.NewPanelBuilder().
		Title(title).
		Datasource(source).
		Unit(unit).
		Span(4).
		Height(4).
		NoValue("no data").
		GraphMode(common.BigValueGraphModeNone).
		Thresholds(noLevels()).
		ReduceOptions(lastValue()).
		WithTarget(influxQL("time_series", "", query))
}

// textPanel shows one field of text.
func textPanel(title, field, query string) *stat.PanelBuilder {
	return numberPanel(title, "string", query).
		Targets([]cog.Builder[variants.Dataquery]{influxQL("table", "", query)}).
		ReduceOptions(lastValue().Fields("/^" + field + "$/"))
}

func trendPanel(title, unit, alias, query string) *timeseries.PanelBuilder {
	legend := common.NewVizLegendOptionsBuilder().
		ShowLegend(true).
		DisplayMode(common.LegendDisplayModeList).
		Placement(common.LegendPlacementBottom)
	return timeseries.NewPanelBuilder().
		Title(title).
		Datasource(source).
		Unit(unit).
		Span(12).
		Height(8).
		WithTarget(influxQL("time_series", alias, query)).
		Legend(legend)
}

// withLevels draws levels across a trend as dashed lines.
func withLevels(panel *timeseries.PanelBuilder, lines *dashboard.ThresholdsConfigBuilder) *timeseries.PanelBuilder {
	dashed := common.NewGraphThresholdsStyleConfigBuilder().Mode(common.GraphThresholdsStyleModeDashed)
	return panel.Thresholds(lines).ThresholdsStyle(dashed)
}

func barPanel(title, unit, alias, query string) *bargauge.PanelBuilder {
	return bargauge.NewPanelBuilder().
		Title(title).
		Datasource(source).
		Unit(unit).
		Span(12).
		Height(8).
		Orientation(common.VizOrientationHorizontal).
		Thresholds(noLevels()).
		ReduceOptions(lastValue()).
		WithTarget(influxQL("time_series", alias, query))
}

// tablePanel is sorted by one column, the largest first. The columns named after that one are shown in per cent.
func tablePanel(title, query, sortBy string, shares ...string) *table.PanelBuilder {
	order := []any{map[string]any{"field": sortBy, "desc": true}}
	panel := table.NewPanelBuilder().
		Title(title).
		Datasource(source).
		Span(24).
		Height(9).
		WithTarget(influxQL("table", "", query)).
		WithTransformation(dashboard.DataTransformerConfig{Id: "sortBy", Options: map[string]any{"sort": order}})
	for _, column := range shares {
		panel.OverrideByName(column, []dashboard.DynamicConfigValue{{Id: "unit", Value: share}})
	}
	return panel
}
