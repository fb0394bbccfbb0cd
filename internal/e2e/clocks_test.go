package e2e

import (
	"fmt"
	"math"
	"strings"
	"syscall"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

// twoClocks is a point whose pressure comes from another device than its gauge and thermocouple.
const twoClocks = `
channels:
  g: {unit: microstrain}
  tc: {unit: degC}
  p: {unit: MPa}
components:
  - name: tee
    material: 316h
    pipe: {outer_diameter: 168.3 mm, wall: 11 mm}
    pressure: p
    points:
      - name: weld
        gauge: g
        temperature: tc
        transfer: {axial: [2, 0, 0], pressure: [2, 0, 0], thermal: [0, 0, 0]}
`

// The two devices each send at this interval, for this long, in seconds.
const (
	clockInterval = 20
	clockLength   = 3 * 3600
)

// clockError gives the seconds by which a clock is ahead at a true second of the record, which begins at a Unix time.
type clockError func(begin, second int64) int64

func rightClock(_, _ int64) int64 { return 0 }

func aheadUntil(until, by int64) clockError {
	return func(_, second int64) int64 {
		if second < until {
			return by
		}
		return 0
	}
}

// bootsAt counts from the start of a year for some seconds, from each of some true seconds.
func bootsAt(year int, unset int64, boots ...int64) clockError {
	return func(begin, second int64) int64 {
		for _, boot := range boots {
			if second >= boot && second < boot+unset {
				return time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC).Unix() - begin - boot
			}
		}
		return 0
	}
}

// clockCase is the errors of the two clocks, and a part of the warning that they must give.
type clockCase struct {
	logger, pressure clockError
	warning          string
}

// each visits what the two devices measure, with the times that their clocks show.
func (c clockCase) each(begin int64, visit func(second, loggerTime, pressureTime int64, g, tc, p float64)) {
	for second := int64(0); second < clockLength; second += clockInterval {
		s := float64(second)
		g := math.Round(500 * math.Sin(s/97))
		tc := math.Round(5600+50*math.Sin(s/900)) / 10
		visit(second, begin+second+c.logger(begin, second), begin+second+c.pressure(begin, second), g, tc, 12+g/100)
	}
}

func (c clockCase) files(t *testing.T, begin int64) []string {
	logger, pressure := "time,g,tc\n", "time,p\n"
	c.each(begin, func(_, loggerTime, pressureTime int64, g, tc, p float64) {
		logger += fmt.Sprintf("%d,%g,%g\n", loggerTime, g, tc)
		pressure += fmt.Sprintf("%d,%g\n", pressureTime, p)
	})
	dir := t.TempDir()
	return []string{testkit.WriteFile(t, dir, "logger.csv", logger), testkit.WriteFile(t, dir, "p.csv", pressure)}
}

func (c clockCase) send(begin int64, publish func(second int64, topic, body string)) {
	c.each(begin, func(second, loggerTime, pressureTime int64, g, tc, p float64) {
		publish(second, "plant/p", fmt.Sprintf(`{"time": %d, "p": %g}`, pressureTime, p))
		publish(second, "plant/logger", fmt.Sprintf(`{"time": %d, "g": %g, "tc": %g}`, loggerTime, g, tc))
	})
}

// check compares a result with that of the same measurements on true clocks, to within a share.
func (c clockCase) check(t *testing.T, got, want point, share float64) {
	t.Helper()
	testkit.Within(t, "fatigue", got.FatigueDamage, want.FatigueDamage, share)
	testkit.Within(t, "creep", got.CreepDamage, want.CreepDamage, share)
	if got.FirstTime.Sub(*want.FirstTime).Abs() > 5*time.Minute || !got.LastTime.Equal(*want.LastTime) {
		t.Errorf("the record runs from %v to %v, want %v to %v",
			got.FirstTime, got.LastTime, want.FirstTime, want.LastTime)
	}
	mustContain(t, fmt.Sprint(got.Warnings), "clock_jumped", c.warning)
}

func trueResult(t *testing.T, s *site) point {
	const anyTime = 1767607200
	return assess(t, s.config, clockCase{logger: rightClock, pressure: rightClock}.files(t, anyTime)...)
}

// awaitEnd waits until the agent has taken all of a case's messages and some more, and shows their result.
func (s *site) awaitEnd(t *testing.T, more int, want point) point {
	t.Helper()
	var r report
	testkit.Eventually(t, "the agent to reach the end of the record", func() bool {
		r = report{}
		s.decode(t, "/api/v1/points", &r)
		taken := r.Input.Messages >= 2*clockLength/clockInterval+more
		return taken && r.Points[0].LastTime != nil && !r.Points[0].LastTime.Before(*want.LastTime)
	})
	return r.Points[0]
}

func TestWrongClocksInFiles(t *testing.T) {
	t.Parallel()
	const begin = 1767607200
	s := newSite(t, twoClocks)
	want := trueResult(t, s)
	for name, c := range map[string]clockCase{
		"fast, and put right": {rightClock, aheadUntil(5400, 3600), "of p, as"},
		"a boot at the start": {bootsAt(1970, 20*60, 0), rightClock, "had not been set"},
		"boots in the middle": {bootsAt(2010, 3000, 2000, 7000), bootsAt(1980, 40, 2000), "of tc, as"},
	} {
		t.Run(name, func(t *testing.T) {
			files := c.files(t, begin)
			c.check(t, assess(t, s.config, files...), want, 1e-9)

			imported := newSite(t, twoClocks+source(testkit.Mosquitto(t, "").Address))
			succeed(t, append([]string{"import", "--config", imported.config}, files...)...)
			imported.start(t)
			c.warning = " of "
			c.check(t, imported.points(t)[0], want, 1e-9)
		})
	}
}

// publishToTopics returns a function that publishes at QoS 1.
func publishToTopics(t *testing.T, address string) func(topic, body string, retained bool) {
	client := paho.NewClient(paho.NewClientOptions().AddBroker("tcp://" + address))
	await := func(token paho.Token) {
		token.Wait()
		testkit.Must(t, token.Error())
	}
	await(client.Connect())
	t.Cleanup(func() { client.Disconnect(0) })
	return func(topic, body string, retained bool) { await(client.Publish(topic, 1, retained, body)) }
}

// The record comes as a backlog, so the time of arrival proves nothing, and the channels must be compared.
func TestWrongClocksOverMQTT(t *testing.T) {
	t.Parallel()
	const begin = 1767607200
	setBack := func(_, second int64) int64 { return -7200 * min(1, second/1800) }
	for name, c := range map[string]clockCase{
		"fast, and put right": {rightClock, aheadUntil(5400, 3600), "of p, as its clock was 1h0m0s ahead"},
		"ahead for good":      {rightClock, aheadUntil(clockLength, 7200), "of p, as its clock was 2h0m0s ahead"},
		"set back for good":   {rightClock, setBack, "of p, as its clock was 2h0m0s behind"},
		"boots": {
			bootsAt(1970, 100, 0, 5000), bootsAt(1970, 100, 0, 5000), "of tc, as its clock had not been set",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			broker := testkit.Mosquitto(t, "")
			s := newSite(t, twoClocks+source(broker.Address))
			want := trueResult(t, s)
			s.start(t)
			publish := publishToTopics(t, broker.Address)
			c.send(begin, func(_ int64, topic, body string) { publish(topic, body, false) })
			got := s.awaitEnd(t, 0, want)
			c.check(t, got, want, 0.1)

			s.process.Signal(t, syscall.SIGTERM)
			succeed(t, "recompute", "--config", s.config)
			s.start(t)
			s.awaitResult(t, got)
		})
	}
}

func TestAnOldRetainedMessageOpensNoRecord(t *testing.T) {
	t.Parallel()
	const begin = 1767607200
	broker := testkit.Mosquitto(t, "")
	s := newSite(t, twoClocks+source(broker.Address))
	want := trueResult(t, s)
	publish := publishToTopics(t, broker.Address)
	publish("plant/p", fmt.Sprintf(`{"time": %d, "p": 17}`, begin-3*365*86400), true)
	publish("plant/logger", fmt.Sprintf(`{"time": %d, "g": 0, "tc": 600}`, begin-200*86400), true)
	s.start(t)
	c := clockCase{rightClock, rightClock, "1 of tc, as its time was far older"}
	c.send(begin, func(_ int64, topic, body string) { publish(topic, body, false) })
	c.check(t, s.awaitEnd(t, 2, want), want, 1e-9)
}

// A record's time stands for its arrival, so these devices send as they measure.
func TestWrongClocksOverKafka(t *testing.T) {
	t.Parallel()
	const begin = 1767607200
	for name, c := range map[string]clockCase{
		"fast, and put right":      {rightClock, aheadUntil(5400, 3600), "of p, as"},
		"both fast, and put right": {aheadUntil(5400, 3600), aheadUntil(5400, 3600), "of g, as"},
		"behind for good": {
			rightClock, aheadUntil(clockLength, -7200), "of p, as its clock was 2h0m0s behind",
		},
		"boots for an hour": {bootsAt(2000, 3600, 0, 6000), bootsAt(2000, 3600, 0, 6000), "of tc, as"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			k := testkit.AnyKafka(t, 1)
			s := newSite(t, twoClocks+kafkaSource(k, ""))
			want := trueResult(t, s)
			c.send(begin, func(second int64, topic, body string) {
				k.Produce(t, k.Topic, time.Unix(begin+second, 0), strings.TrimPrefix(topic, "plant/"), []byte(body))
			})
			s.start(t)
			c.check(t, s.awaitEnd(t, 0, want), want, 0.1)
		})
	}
}
