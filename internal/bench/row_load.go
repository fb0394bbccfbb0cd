package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	"golang.org/x/sync/errgroup"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

const (
	loadPoints  = 1000
	loadSeconds = 52
	// The points read one record, each so many steps after the one before.
	staggerSteps = 37
	// Each point is aged by so many steps of noise, or up to four times as many. The gate keeps nearly all of them.
	leastAgeSteps = 1000
	// So many calm steps follow the noise, and are what the point still holds back when the agent starts.
	calmSteps = 45 * stepsPerSecond
)

// A few points get a sudden overload in one of the first seconds, which must raise an alert.
const (
	overloadEveryPoints   = 101
	overloadWithinSeconds = 4
	overloadMicrostrain   = 4000
	overloadRiseSteps     = 3
)

// loadSettings are what the rows load and flash differ in.
type loadSettings struct {
	mosquitto, agent string
	trendInterval    time.Duration
}

// measureLoad runs a large plant in real time, with the default settings.
func measureLoad(h testkit.Host) []figure {
	return measureLargePlant(h, loadSettings{trendInterval: time.Second})
}

// measureFlash is the same load with the settings that spare a flash disk.
func measureFlash(h testkit.Host) []figure {
	return measureLargePlant(h, loadSettings{
		mosquitto:     mosquittoSettings(1000),
		agent:         "ledger: {commit_messages: 200}\n",
		trendInterval: 10 * time.Second,
	})
}

func measureLargePlant(h testkit.Host, settings loadSettings) []figure {
	broker := testkit.Mosquitto(h, settings.mosquitto)
	influx := testkit.InfluxDB(h)
	webhook := newWebhook(h)
	plant := newLivePlant(boreRosette, loadPoints, sampleInterval)
	record := plantRecord(loadPoints*staggerSteps + calmSteps + loadSeconds*stepsPerSecond)
	alerting := fmt.Sprintf("alerts: {large_cycle: {warning: 0.00001}, notify: [webhook: {url: %q}]}\n", webhook.url)
	s := newService(h, plant, settings.agent+mqttSource(broker, "plant")+alerting)
	config := s.config()
	agePoints(h, plant, config, record)
	// InfluxDB is added after the import, or the trends of the past would be sent too.
	s.addSettings(influxOutput(influx, settings.trendInterval))
	startup := s.start()

	lateness := config.Tolerance.Lateness
	lookAhead := config.Points[0].Walls[0].Model.LookAhead(record[0].temperature)
	live := liveReadings{
		record:    record,
		heldSteps: int((lateness + lookAhead) / sampleInterval),
		released:  map[int]time.Time{},
	}
	gateway := dial(h, broker, paho.NewClientOptions())
	stopBrowsing := browse(s)
	began := time.Now()
	cpuAtStart := s.cpuSeconds()
	bytesAtStart := s.writtenBytes()
	plant.publishLive(gateway, []string{"plant"}, loadSeconds, live.next)
	cores := (s.cpuSeconds() - cpuAtStart) / time.Since(began).Seconds()
	written := megabytesPerPointDay(s.writtenBytes()-bytesAtStart, loadPoints, loadSeconds)
	testkit.Must(h, stopBrowsing())

	slowest := slowestAlert(h, webhook, live.released, began.Add(lateness))
	s.awaitMessages(loadPoints * loadSeconds)
	testkit.Eventually(h, "an empty outbox", func() bool {
		return strings.Contains(s.mustFetch("/metrics"), `waiting_bytes{target="influxdb"} 0`)
	})
	peak := s.peakMegabytes()
	s.stop()
	return []figure{
		{what: "1,000 aged points at 10 Hz, page, InfluxDB", value: cores, unit: "cores", atMost: 1},
		{what: "  most resident memory", value: peak, unit: "MB", atMost: 600},
		{
			what:   "  from a sample's release to its webhook",
			value:  slowest.Seconds(),
			unit:   "s",
			atMost: 2,
			note:   fmt.Sprintf("the slowest of %d", len(live.released)),
		},
		{what: "  written, a point a day", value: written, unit: "MB"},
		{what: "  a start", value: startup.Seconds(), unit: "s"},
	}
}

// agePoints gives each point the open cycles of one that has run for hours, and then its calm steps.
func agePoints(h testkit.Host, plant uniformPlant, config *configs.Config, record []reading) {
	noise := noiseRecord(4 * leastAgeSteps)
	importPast(h, config, plant.points, func(point int) []ingest.Sample {
		calm := record[point*staggerSteps:][:calmSteps]
		age := leastAgeSteps + 3*leastAgeSteps*point/plant.points
		// The noise is made smaller, and centred on where the calm steps begin.
		past := slices.Clone(noise[:age])
		for i := range past {
			for k := range past[i].gauges {
				past[i].gauges[k] = calm[0].gauges[k] + past[i].gauges[k]/4
			}
			past[i].temperature += calm[0].temperature - noiseTemperature
		}
		past = append(past, calm...)
		return plant.samples(point, -len(past), past)
	})
}

// liveReadings continues each point's record after its calm steps, and adds the overloads.
type liveReadings struct {
	record []reading
	// heldSteps is how long the agent must hold a step back, for late samples and for the wall's look-ahead.
	heldSteps int
	// released is when each overloaded point was sent the message that lets the agent count its overload.
	released map[int]time.Time
}

// next is a [readingsFunc] for messages of one second.
func (l *liveReadings) next(point, step, steps int) []reading {
	readings := slices.Clone(l.record[point*staggerSteps+calmSteps+step:][:steps])
	overloadStep := (1 + point%overloadWithinSeconds) * steps
	if point%overloadEveryPoints != 0 || step < overloadStep {
		return readings
	}
	for i := range readings {
		risen := min(1, float64(step+i-overloadStep)/overloadRiseSteps)
		readings[i].gauges[0] += overloadMicrostrain * risen
	}
	releasingStep := overloadStep + overloadRiseSteps + l.heldSteps
	if step <= releasingStep && releasingStep < step+steps {
		l.released[point] = time.Now()
	}
	return readings
}

// slowestAlert is the longest time from an overload's release to its alert. No alert may come before earliest.
func slowestAlert(h testkit.Host, w *webhook, released map[int]time.Time, earliest time.Time) time.Duration {
	var delays []time.Duration
	for point, releasedAt := range released {
		alertedAt := w.firstAlert(componentName(point))
		if alertedAt.Before(earliest) {
			h.Fatalf("the alert of %s did not come, or came before its cause", componentName(point))
		}
		delays = append(delays, alertedAt.Sub(releasedAt))
	}
	if len(delays) == 0 {
		h.Fatalf("the run ended before any overload was released")
	}
	return slices.Max(delays)
}

// browse asks for the fleet's page and a point's each second, as ten open browsers would, until it is stopped.
func browse(s *service) (stop func() error) {
	done := make(chan struct{})
	var browser errgroup.Group
	browser.Go(func() error {
		for point := 0; ; point++ {
			select {
			case <-done:
				return nil
			case <-time.After(time.Second):
			}
			for _, path := range []string{"/", pointPage(point)} {
				if _, err := s.fetch(path); err != nil {
					return err
				}
			}
		}
	})
	return func() error {
		close(done)
		return browser.Wait()
	}
}
