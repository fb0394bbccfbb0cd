package main

import (
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/lab/simulate"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/present/report"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

const reportedPoints = 200

// storedPoint is what a store would hold of a point.
type storedPoint struct {
	settings configs.Point
	state    []byte
	history  result.Booking
}

// measureReport times what follows the reading of a store, for copies of the demo's points with a year of history.
func measureReport(h testkit.Host) []figure {
	config := loadConfig(h, writeConfig(h, string(simulate.Config)))
	stored := storeDemoYear(h, config)
	var figures []figure
	for _, format := range []string{"pdf", "html", "xlsx", "json"} {
		spent := timed(func() { writeReport(h, config, stored, format) })
		figures = append(figures, figure{
			what:   fmt.Sprintf("%d points as %s", reportedPoints, strings.ToUpper(format)),
			value:  spent.wall.Seconds(),
			unit:   "s",
			atMost: 10,
		})
	}
	return figures
}

func storeDemoYear(h testkit.Host, config *configs.Config) []storedPoint {
	e := newEngine(h, config)
	demo := simulate.NewPlant(time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC))
	for demo.Elapsed() < simulate.History {
		addOneByOne(e, demo.Next())
	}
	stored := make([]storedPoint, len(e.Points))
	for i, point := range e.Points {
		history := point.Take().Booking
		history.Cycles = nil // A report lists none.
		state, err := point.Save()
		testkit.Must(h, err)
		stored[i] = storedPoint{settings: config.Points[i], state: state, history: history}
	}
	return stored
}

func writeReport(h testkit.Host, config *configs.Config, stored []storedPoint, format string) {
	points := make([]*outlook.PointReport, reportedPoints)
	for i := range points {
		original := &stored[i%len(stored)]
		settings := original.settings
		settings.Name += fmt.Sprint("-", i)
		point, err := engine.Revive(config.Plant(), settings, original.state)
		testkit.Must(h, err)
		points[i] = outlook.NewPointReport(config.Plant(), &settings, report.Faults)
		points[i].Add("ledger", point.Preview(math.MaxInt64), original.history, result.Result{})
	}
	document := report.New(config.Report, points, nil, report.Period{}, "a benchmark", time.Now())
	_, err := document.Write(io.Discard, format)
	testkit.Must(h, err)
}
