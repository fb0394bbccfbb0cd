package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/cog/variants"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
)

// Pieces of InfluxQL. Names enter a query only as escaped regular expressions. A query for the latest values takes
// no time filter, so that a point that has gone silent stays in view.
const (
	ofComponents = `"component" =~ /^${component:regex}$/`
	ofPoint      = ofComponents + ` AND "point" =~ /^${point:regex}$/`
	byPoint      = `"component", "point"`
	overTime     = ` AND $timeFilter GROUP BY time($__interval)`
	ofEachPoint  = ` FROM "damage" WHERE ` + ofComponents + ` GROUP BY ` + byPoint
)

var source = common.DataSourceRef{Type: new("influxdb"), Uid: new("${influxdb}")}

// newDashboard starts one that looks back to since, and marks the alerts that pass a filter.
func newDashboard(uid, title, since, alertFilter string) *dashboard.DashboardBuilder {
	tags := []string{"pipewarden"}
	links := dashboard.NewDashboardLinkBuilder("Pipewarden").Type(dashboard.DashboardLinkTypeDashboards).Tags(tags)
	return dashboard.NewDashboardBuilder(title).
		Uid(uid).
		Tags(tags).
		Timezone("utc").
		Time(since, "now").
		Refresh("1m").
		Tooltip(dashboard.DashboardCursorSyncCrosshair).
		Link(links).
		WithVariable(dashboard.NewDatasourceVariableBuilder("influxdb").Label("InfluxDB").Type("influxdb")).
		Annotation(alertAnnotations(alertFilter))
}

func alertAnnotations(filter string) *dashboard.AnnotationQueryBuilder {
	query := variants.NewUnknownDataqueryBuilderFromObject(variants.UnknownDataquery{
		"refId":           "Anno",
		"rawQuery":        true,
		"fromAnnotations": true,
		"textColumn":      "message",
		"tagsColumn":      "level,state",
		"query":           `SELECT "message", "level", "state" FROM "alert" WHERE ` + filter + ` AND $timeFilter`,
	})
	return dashboard.NewAnnotationQueryBuilder().
		Name("Alerts").
		Datasource(source).
		Enable(true).
		IconColor("orange").
		Target(query)
}

func variable(name, label, query string) *dashboard.QueryVariableBuilder {
	return dashboard.NewQueryVariableBuilder(name).
		Label(label).
		Datasource(source).
		Query(dashboard.StringOrMap{String: &query}).
		Refresh(dashboard.VariableRefreshOnDashboardLoad).
		Sort(dashboard.VariableSortAlphabeticalAsc)
}

func oneComponent() *dashboard.QueryVariableBuilder {
	return variable("component", "Component", `SHOW TAG VALUES FROM "damage" WITH KEY = "component"`)
}

func anyComponents() *dashboard.QueryVariableBuilder {
	return oneComponent().Multi(true).IncludeAll(true).AllValue(".*").Current(dashboard.VariableOption{
		Text:  dashboard.StringOrArrayOfString{String: new("All")},
		Value: dashboard.StringOrArrayOfString{String: new("$__all")},
	})
}
