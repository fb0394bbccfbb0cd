package main

import (
	"fmt"
	"math"
	"os"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

const (
	historyInterval    = 10 * time.Minute
	historyStepsPerDay = int(24 * time.Hour / historyInterval)
	// nearlyFlat is how much more may be needed for ten times the history.
	nearlyFlat = 1.5
)

// measureHistory compares an agent that has ten years in its ledger with one that has one year.
func measureHistory(h testkit.Host) []figure {
	broker := testkit.Mosquitto(h, "")
	one := newAgedAgent(h, broker, 1)
	ten := newAgedAgent(h, broker, 10)
	for range rounds {
		one.measureOnce()
		ten.measureOnce()
	}
	growth := func(what string, afterOne, afterTen float64, unit string, atMost float64) figure {
		note := fmt.Sprintf("%s %s, against %s", threeDigits(afterTen), unit, threeDigits(afterOne))
		return figure{what: what, value: afterTen / afterOne, unit: ratio, atMost: atMost, note: note}
	}
	return []figure{
		growth("ten years against one: importing", one.importSeconds, ten.importSeconds, "s", 12),
		growth("  memory", slices.Min(one.megabytes), slices.Min(ten.megabytes), "MB", nearlyFlat),
		growth("  a start", leastMilliseconds(one.starts), leastMilliseconds(ten.starts), "ms", nearlyFlat),
		growth("  the fleet's page",
			leastMilliseconds(one.fleetPages), leastMilliseconds(ten.fleetPages), "ms", nearlyFlat),
		growth("  the point's page",
			leastMilliseconds(one.pointPages), leastMilliseconds(ten.pointPages), "ms", nearlyFlat),
		growth("  the ledger, with every sample kept", one.ledgerMegabytes(), ten.ledgerMegabytes(), "MB", 0),
	}
}

func leastMilliseconds(times []time.Duration) float64 { return 1000 * slices.Min(times).Seconds() }

// twoShiftDay is a unit that starts each morning and stops each night, so that every day leaves two events.
func twoShiftDay() []reading {
	day := plantRecord(historyStepsPerDay)
	for i := range day {
		load := min(1, max(0, 2*math.Sin(math.Pi*float64(i)/float64(historyStepsPerDay))-0.4))
		day[i].temperature -= 300 * (1 - load)
		day[i].gauges[0] += 500 * load
	}
	return day
}

// agedAgent has one point with years of history, and keeps what was measured of it.
type agedAgent struct {
	*service
	importSeconds                  float64 // It is CPU time.
	starts, fleetPages, pointPages []time.Duration
	megabytes                      []float64
}

func newAgedAgent(h testkit.Host, broker *testkit.Server, years int) *agedAgent {
	days := 365 * years
	day := twoShiftDay()
	plant := uniformPlant{
		instrumentation: boreRosette,
		points:          1,
		interval:        historyInterval,
		start:           time.Now().AddDate(0, 0, -days).UnixNano(),
	}
	s := newService(h, plant, mqttSource(broker, fmt.Sprint("years-", years)))
	importing := timed(func() {
		importPast(h, s.config(), days, func(i int) []ingest.Sample {
			return plant.samples(0, i*historyStepsPerDay, day)
		})
	})
	return &agedAgent{service: s, importSeconds: importing.cpu.Seconds()}
}

// measureOnce starts the agent, asks for its pages several times, and stops it.
func (a *agedAgent) measureOnce() {
	timeToFetch := func(path string) time.Duration { return timed(func() { a.mustFetch(path) }).wall }
	a.starts = append(a.starts, a.start())
	for range 2 * rounds {
		a.fleetPages = append(a.fleetPages, timeToFetch("/"))
		a.pointPages = append(a.pointPages, timeToFetch(pointPage(0)))
	}
	a.megabytes = append(a.megabytes, a.peakMegabytes())
	a.stop()
}

func (a *agedAgent) ledgerMegabytes() float64 {
	info, err := os.Stat(a.ledgerPath())
	testkit.Must(a.host, err)
	return float64(info.Size()) / 1e6
}
