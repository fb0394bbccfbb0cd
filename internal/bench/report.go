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
)

const reportedPoints = 200

// measureReport times what follows the reading of stored states: 200 copies of the demo's four points, each with a year of history.
func measureReport() ([]figure, error) {
	config, err := configs.Parse(simulate.Config, "", configs.Offline)
	if err != nil {
		return nil, err
	}
	eng, err := engine.New(config.Plant(), 0)
	if err != nil {
		return nil, err
	}
	for plant := simulate.NewPlant(time.Unix(1767225600, 0)); plant.Elapsed() < simulate.History; {
		for _, sample := range plant.Next() {
			eng.Add(sample)
		}
	}
	states, booked := make([][]byte, len(eng.Points)), make([]result.Booking, len(eng.Points))
	for i, point := range eng.Points {
		booked[i] = point.Take().Booking
		booked[i].Cycles = nil
		if states[i], err = point.Save(); err != nil {
			return nil, err
		}
	}
	var figures []figure
	for _, format := range []string{"pdf", "html", "xlsx", "json"} {
		began := time.Now()
		var dossiers []*outlook.PointReport
		for n := range reportedPoints {
			i := n % len(states)
			settings := config.Points[i]
			settings.Name += fmt.Sprint("-", n)
			point, err := engine.Revive(config.Plant(), settings, states[i])
			if err != nil {
				return nil, err
			}
			dossiers = append(dossiers, outlook.NewPointReport(config.Plant(), &settings, report.Faults))
			dossiers[n].Add("ledger", point.Preview(math.MaxInt64), booked[i], result.Result{})
		}
		if _, err := report.New(config.Report, dossiers, nil, report.Period{}, "a benchmark", began).Write(io.Discard, format); err != nil {
			return nil, err
		}
		figures = append(figures, figure{what: fmt.Sprintf("%d points as %s", reportedPoints, strings.ToUpper(format)), value: time.Since(began).Seconds(), unit: "s", atMost: 10})
	}
	return figures, nil
}
