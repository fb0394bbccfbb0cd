package main

import (
	"fmt"
	"sync"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

const (
	growthPoints  = 100
	growthSeconds = 30
	secondsPerDay = 24 * 3600
	// shortLateness makes trends and results flow from the first second, as nothing is held back for long.
	shortLateness = "ingest: {lateness: 1 s}\n"
)

// megabytesPerPointDay scales the bytes that some points took in some seconds to one point and one day.
func megabytesPerPointDay(bytes, points, seconds float64) float64 {
	return bytes / points / seconds * secondsPerDay / 1e6
}

// growthCase is one kind of point. Two agents follow the same messages, and one of them also writes to InfluxDB.
type growthCase struct {
	what       string
	topicRoot  string
	plant      uniformPlant
	alone      *service
	withInflux *service
}

func (c *growthCase) influxTopicRoot() string { return c.topicRoot + "-out" }

// measureGrowth follows live agents for a while, and scales what they write to a day.
func measureGrowth(h testkit.Host) []figure {
	broker := testkit.Mosquitto(h, "")
	influx := influxOutput(testkit.InfluxDB(h), time.Second)
	slow := newLivePlant(boreThermocouple, growthPoints, time.Second)
	fast := newLivePlant(boreRosette, growthPoints, sampleInterval)
	cases := []*growthCase{
		{what: "a 1 Hz thermocouple", topicRoot: "slow", plant: slow},
		{what: "a 10 Hz rosette and thermocouple", topicRoot: "fast", plant: fast},
	}
	var agents []*service
	for _, c := range cases {
		c.alone = newService(h, c.plant, shortLateness+mqttSource(broker, c.topicRoot))
		c.withInflux = newService(h, c.plant, shortLateness+mqttSource(broker, c.influxTopicRoot())+influx)
		agents = append(agents, c.alone, c.withInflux)
	}
	gateway := dial(h, broker, paho.NewClientOptions())
	atStart := map[*service]float64{}
	for _, a := range agents {
		a.start()
		atStart[a] = a.writtenBytes()
	}

	publishTogether(gateway, cases)
	written := map[*service]float64{}
	for _, a := range agents {
		a.awaitMessages(growthPoints * growthSeconds)
		written[a] = a.writtenBytes() - atStart[a]
	}

	perDay := func(what string, bytes float64, note string) figure {
		megabytes := megabytesPerPointDay(bytes, growthPoints, growthSeconds)
		return figure{what: what, value: megabytes, unit: "MB", note: note}
	}
	var figures []figure
	for _, c := range cases {
		journalBytes := c.alone.query(`SELECT sum(pgsize) FROM dbstat WHERE name = 'journal'`)
		c.alone.stop()
		c.withInflux.stop()
		figures = append(figures,
			perDay(c.what+", a day", journalBytes, "of raw samples"),
			perDay("  written, one point of 100", written[c.alone], ""),
			perDay("  the same with InfluxDB", written[c.withInflux], ""))
		figures = append(figures, measureKeptForGood(h, c.plant)...)
	}
	return figures
}

func publishTogether(gateway paho.Client, cases []*growthCase) {
	record := plantRecord(growthSeconds * stepsPerSecond)
	readings := func(_, step, steps int) []reading { return record[step:][:steps] }
	var publishers sync.WaitGroup
	for _, c := range cases {
		topicRoots := []string{c.topicRoot, c.influxTopicRoot()}
		publishers.Go(func() { c.plant.publishLive(gateway, topicRoots, growthSeconds, readings) })
	}
	publishers.Wait()
}

// measureKeptForGood imports two days for one point of a plant, and sizes the tables that are never trimmed.
func measureKeptForGood(h testkit.Host, plant uniformPlant) []figure {
	const days = 2
	const hours = 24 * days
	plant.points = 1
	plant.start = recordStart
	record := everyNth(plantRecord(days*secondsPerDay*stepsPerSecond), int(plant.interval/sampleInterval))
	stepsPerHour := len(record) / hours
	s := newService(h, plant, "")
	importPast(h, s.config(), hours, func(hour int) []ingest.Sample {
		step := hour * stepsPerHour
		return plant.samples(0, step, record[step:][:stepsPerHour])
	})
	keptBytes := s.query(`SELECT sum(pgsize - unused) FROM dbstat JOIN sqlite_schema USING (name)
		WHERE tbl_name IN ('cycles', 'gaps', 'faults', 'days', 'events', 'alerts')`)
	cycles := fmt.Sprintf("%.0f booked cycles a day", s.query(`SELECT count(*) FROM cycles`)/days)
	return []figure{
		{what: "  kept for good", value: keptBytes / days / 1000, unit: "kB", note: cycles},
		{what: "  its checkpoint", value: s.query(`SELECT length(state) FROM points`) / 1000, unit: "kB"},
	}
}

// everyNth thins a record in place.
func everyNth(record []reading, n int) []reading {
	kept := record[:len(record)/n]
	for i := range kept {
		kept[i] = record[i*n]
	}
	return kept
}
