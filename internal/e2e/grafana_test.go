package e2e

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// expectation is a query's number of rows, and a column's value in one of them. No rows means any number but none.
type expectation struct {
	rows   int
	column string
	value  any
}

func (e expectation) metBy(rows []map[string]any) bool {
	for _, row := range rows {
		got, isNumber := row[e.column].(float64)
		// The demo runs on while the panels are read.
		want, ok := e.value.(float64)
		if ok && isNumber && math.Abs(got-want) <= 0.01*math.Abs(want) || !ok && row[e.column] == e.value {
			return e.rows == 0 || len(rows) == e.rows
		}
	}
	return false
}

// expectations come from the API, and from how the demo's plant is made.
func expectations(t *testing.T, s *site) map[string]expectation {
	var history struct {
		Days   []result.Day
		Events []result.Event
	}
	s.decode(t, "/api/v1/days?component=outlet-header&point=ligament", &history)
	s.decode(t, "/api/v1/events?component=outlet-header&point=ligament", &history)
	points := s.points(t)
	header := points[0]
	steam := points[2]
	drain := points[3]
	yesterday := history.Days[2]
	var alerting, highest float64
	for _, p := range points {
		alerting += float64(min(1, len(p.Alert)))
	}
	for _, e := range history.Events {
		highest = max(highest, e.To)
	}
	year := func(date string) any { return date[:4] }
	return map[string]expectation{
		"fleet/Points":                                {1, "count", 4.0},
		"fleet/Points with an alert":                  {1, "sum", alerting},
		"fleet/Highest usage":                         {1, "max", steam.Usage},
		"fleet/Lowest coverage":                       {1, "min", 1 - 9.0/365},
		"fleet/Points, worst first":                   {4, "Inspect by", "now"},
		"fleet/Usage over time":                       {0, "last", yesterday.Usage},
		"fleet/Life used a year, at last week's rate": {4, "last", drain.Recent.UsageRate},
		"fleet/Alerts":                                {0, "state", "firing"},
		"fleet/component":                             {4, "value", "drain-line"},
		"fleet/annotation":                            {0, "level", "warning"},

		"point/Usage":                             {1, "usage", header.Usage},
		"point/f_NP":                              {1, "f_np", header.FNP},
		"point/Coverage":                          {1, "coverage", 1.0},
		"point/Inspect by":                        {1, "year", year(header.Life.InspectBy())},
		"point/Envelope P10":                      {1, "year", year(header.Life.Date(header.Life.Envelope.P10))},
		"point/Envelope P50":                      {1, "year", year(header.Life.Date(header.Life.Envelope.P50))},
		"point/Temperature":                       {0, "highest", highest},
		"point/Mises strain":                      {0, "above a steady load", true},
		"point/Usage over the last year":          {0, "last", yesterday.Usage},
		"point/Damage each day":                   {0, "creep", yesterday.Creep},
		"point/Fatigue damage by range, up to µε": {15, "total", header.FatigueDamage},
		"point/Costliest events":                  {10, "Life it cost", history.Events[0].Cost},
		"point/component":                         {4, "value", "outlet-header"},
		"point/point":                             {1, "value", "ligament"},

		"health/Sensors by point":      {4, "Unmonitored h", 9.0 * 24},
		"health/Latest sensor faults":  {1, "channel", "drain.gauge"},
		"health/Latest gaps":           {1, "seconds", 9.0 * 86400},
		"health/Agents":                {1, "Sources down", 0.0},
		"health/Samples received":      {0, "counted", true},
		"health/Input set aside":       {0, "last", 0.0},
		"health/Waiting in the outbox": {0, "counted", true},
		"health/component":             {4, "value", "main-steam"},
	}
}

// derive adds the columns that stand for a whole answer.
func derive(rows []map[string]any) {
	total := 0.0
	for _, row := range rows {
		last, _ := row["last"].(float64)
		highest, _ := row["highest"].(float64)
		total += last
		row["total"] = total
		row["above a steady load"] = highest > 1000 && highest < 10_000
		row["counted"] = row["agent"] != nil
		for _, field := range []string{"inspect_by", "end_p10", "end_p50"} {
			if date, ok := row[field].(string); ok {
				row["year"] = date[:4]
			}
		}
	}
}

func checkDashboards(t *testing.T, s *site, influx *testkit.Influx) {
	testkit.Eventually(t, "the history in InfluxDB", func() bool {
		return number(t, influx, "SELECT count(messages) FROM agent") > 0
	})
	type target struct{ Query string }
	for _, name := range []string{"fleet", "point", "health"} {
		var board struct {
			Panels []struct {
				Title   string
				Targets []target
			}
			Templating struct {
				List []struct{ Name, Type, Query string }
			}
			Annotations struct{ List []struct{ Target target } }
		}
		path := filepath.Join(testkit.Root(), "deploy", "grafana", "dashboards", name+".json")
		testkit.Must(t, json.Unmarshal([]byte(testkit.ReadFile(t, path)), &board))
		fill := strings.NewReplacer("$timeFilter", "time > now() - 400d AND time < now() + 30d", "$__interval", "1d",
			"${point:regex}", "ligament",
			"${component:regex}", map[bool]string{true: `outlet\-header`, false: ".*"}[name == "point"])
		queries := map[string]string{"annotation": board.Annotations.List[0].Target.Query}
		for _, panel := range board.Panels {
			queries[panel.Title] = panel.Targets[0].Query
		}
		for _, variable := range board.Templating.List[1:] {
			queries[variable.Name] = variable.Query
		}
		all := expectations(t, s)
		for title, query := range queries {
			rows := influx.Query(t, fill.Replace(query))
			derive(rows)
			if want, known := all[name+"/"+title]; known && !want.metBy(rows) || !known && title != "annotation" {
				t.Errorf("%s/%s: want %v, got %d rows: %.500s", name, title, want, len(rows), fmt.Sprint(rows))
			}
		}
	}
}

// No Docker engine is needed for this, and it does not show that the containers start.
func TestTheComposeFileIsPinnedAndWhole(t *testing.T) {
	dir := filepath.Join(testkit.Root(), "deploy")
	var compose struct {
		Services map[string]struct {
			Image          string
			Ports, Volumes []string
		}
	}
	testkit.Must(t, yaml.Unmarshal([]byte(testkit.ReadFile(t, filepath.Join(dir, "compose.yaml"))), &compose))
	for name, service := range compose.Services {
		pinned := regexp.MustCompile(`:\d+\.\d+\.\d+$`).MatchString(service.Image)
		exposed := len(service.Ports) > 0 && !strings.HasPrefix(service.Ports[0], "127.0.0.1:")
		if name != "pipewarden" && !pinned || exposed {
			t.Errorf("%s is not pinned, or not on loopback", name)
		}
		for _, volume := range service.Volumes {
			if from, _, _ := strings.Cut(volume, ":"); strings.HasPrefix(from, "./") {
				if found, _ := filepath.Glob(filepath.Join(dir, from)); found == nil {
					t.Errorf("%s mounts %s, which is not there", name, from)
				}
			}
		}
	}
	t.Setenv("HTTP_TOKEN", "s3cret")
	mustContain(t, succeed(t, "check", "--config", filepath.Join(dir, "pipewarden.yaml")), "tcp://mosquitto:1883")
}
