package e2e

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

// This file makes the samples of the plant in internal/compat/testdata. Each component's log is cut at a moment when
// some part of its state is in use. Bear in mind that the agent holds back the last 30 s before the cut.

// fixtureEpoch is the Unix time of 2024-05-20, from which the logs count their seconds.
const fixtureEpoch = 1716163200

const (
	secondsPerHour = 3600
	secondsPerDay  = 24 * secondsPerHour
	// openCircuit is beyond the range of any sensor, in any unit.
	openCircuit = 999_999
)

// readings are by channel, without the component's prefix.
type readings map[string]float64

type logRow struct {
	second float64
	values readings
}

// componentLog is a component's rows, in order of arrival.
type componentLog struct {
	prefix  string
	earlier []logRow // counted under the earlier settings
	stored  []logRow // counted before the record is taken
	later   []logRow // counted after it is opened again
}

// sentMessage is an MQTT message, or a Kafka record with the topic for its key.
type sentMessage struct {
	Topic string
	Body  []byte
}

// fleetLogs are enough to fill every field of a fleet's records. The states in them have the same format as a ledger's.
func fleetLogs() []componentLog { return []componentLog{headerLog(), shakenLog(), hotLog(), rawLog()} }

func ledgerLogs() []componentLog {
	noise := rand.New(rand.NewPCG(11, 1)).NormFloat64
	return []componentLog{
		headerLog(), modelsLog(), shakenLog(), votingLog(noise), thickLog(noise), stalledLog(), leapingLog(),
		nozzleLog(), hotLog(), rawLog(),
	}
}

// everySecond returns the rows of the seconds from one up to, but not including, another.
func everySecond(from, to float64, read func(second float64) readings) (rows []logRow) {
	for second := from; second < to; second++ {
		rows = append(rows, logRow{second, read(second)})
	}
	return rows
}

// cutAt returns a log with a row each second, which goes on for two minutes after the cut.
func cutAt(cut float64, prefix string, read func(second float64) readings) componentLog {
	return componentLog{prefix: prefix, stored: everySecond(0, cut, read), later: everySecond(cut, cut+120, read)}
}

func wave(second, period float64) float64 { return math.Sin(2 * math.Pi * second / period) }

// failing returns a reading, or an open circuit within a span of seconds.
func failing(value, second, from, to float64) float64 {
	if second >= from && second < to {
		return openCircuit
	}
	return value
}

// headerLog has 36 runs of four days. Each has a start, a hold with a shock in it, and a stop or a trip. One run has
// a gap. The cut falls in the last start.
func headerLog() componentLog {
	var rows []logRow
	second, temperature := -140.0*secondsPerDay, 80.0
	move := func(to float64, steps int, stepSeconds, bending float64) {
		rise := (to - temperature) / float64(steps)
		for range steps {
			second += stepSeconds
			temperature += rise
			values := readings{"tc": temperature, "p": temperature / 80, "g": bending * (temperature - 80)}
			rows = append(rows, logRow{second, values})
		}
	}
	var earlier, stored int
	for run := range 36 {
		hot, bending := 560+float64(run%5)*6, []float64{1.7, 2.1, -1.6}[run%3]
		if run == 30 {
			earlier = len(rows)
		}
		stored = len(rows) + 9
		move(hot, 12, 900, bending)
		move(hot, 6, 6*secondsPerHour, bending)
		move(hot-60, 2, 60, bending)
		move(hot, 2, 60, bending)
		if run == 20 {
			second += secondsPerDay
		}
		move(hot, 4, 6*secondsPerHour, bending)
		move(80, 12, []float64{900, 1200, 1000, 90}[run%4], bending)
		move(80, 5, 6*secondsPerHour, bending)
	}
	return componentLog{"header", rows[:earlier], rows[earlier:stored], rows[stored:]}
}

// modelsLog has a few large cycles out of phase, with a small one in each. The cut falls in a hold in compression.
func modelsLog() componentLog {
	return cutAt(260, "models", func(second float64) readings {
		phase := min(second, 129) + max(0, second-290)
		ripple := 900 * wave(phase, 12)
		return readings{
			"a":  2600*wave(phase, 48) + ripple - 200,
			"b":  2000*wave(phase+5, 48) + ripple,
			"c":  1700*wave(phase-3, 48) + ripple,
			"tc": 600 + second/50,
		}
	})
}

// shakenLog bends towards 90°. It dies away over two blocks, so that no cycle closes and many points pass to the next
// level. A third block fills that level, and has a swing that closes the costliest cycle there.
func shakenLog() componentLog {
	return cutAt(12400, "shaken", func(second float64) readings {
		side := 1 - 2*math.Mod(second, 2)
		bending := 100 * side
		switch {
		case second < 4:
			bending = (9000 - 600*second) * side
		case second < 8300:
			bending = (4300 - math.Floor(second/2)) * side
		case second < 8305:
			bending = 9500
		}
		return readings{"a": 0, "b": bending, "c": -bending, "tc": failing(300+wave(second, 4), second, 9000, 11000)}
	})
}

// votingLog has a gauge that leaps and returns shortly before the cut, and another that drifts.
func votingLog(noise func() float64) componentLog {
	return cutAt(300, "voting", func(second float64) readings {
		axial, hoop, shear := 400*wave(second, 90), 150*wave(second+20, 90), 200*wave(second, 70)
		gauge := func(degrees float64) float64 {
			sine, cosine := math.Sincos(degrees * math.Pi / 180)
			return axial*cosine*cosine + hoop*sine*sine + shear*sine*cosine + noise()
		}
		values := readings{"a": gauge(0), "b": gauge(45), "c": gauge(90), "d": gauge(135) + 8, "e": gauge(30)}
		values["drifting"] = gauge(135) + second
		if second >= 150 && second < 240 {
			values["e"] += 600
		}
		return values
	})
}

// thickLog has its faults among the steps that wait for the walls at the cut.
func thickLog(noise func() float64) componentLog {
	return cutAt(900, "thick", func(second float64) readings {
		skin := func(swing float64) float64 { return math.Round(10*(450+swing*wave(second, 1100))+noise()) / 10 }
		values := readings{
			"a": 300*wave(second, 200) + noise(), "b": 200*wave(second, 170) + noise(), "c": 250 * wave(second, 140),
			"tc": failing(skin(10), second, 600, 950), "spare": skin(10) + 3,
			"skin": skin(12), "deep": failing(skin(15), second, 820, 950), "fluid": skin(60),
			"top": skin(20), "side": failing(skin(10), second, 600, 950), "bottom": skin(40),
		}
		values["b"] = failing(values["b"], second, 810, 825)
		if second == 830 {
			values["a"] += 9000
		}
		if second >= 840 {
			values["c"] += 700
		}
		if second == 0 || math.Mod(second, 120) == 59 {
			values["p"] = 10 + second/200
		}
		return values
	})
}

// stalledLog has slow gauges with faults at 600 s. Their thermocouple's samples from 626 s on come after the cut.
func stalledLog() componentLog {
	log := cutAt(720, "stalled", func(second float64) readings {
		values := readings{"tc": 300} // A value that never changes is doubted, but kept.
		if math.Mod(second, 10) == 0 {
			values["spiking"] = 100 * wave(second, 900)
			values["replaced"] = 100 * wave(second, 800)
			if second == 600 {
				values["spiking"] += 9000
			}
			if second >= 600 {
				values["replaced"] += 700
			}
		}
		return values
	})
	var lagging []logRow
	for _, row := range log.stored[626:] {
		lagging = append(lagging, logRow{row.second, readings{"tc": row.values["tc"]}})
		delete(row.values, "tc")
	}
	log.later = append(lagging, log.later...)
	return log
}

// leapingLog has five rows whose clock is ahead and that fill their own hole. Just before the cut come rows from the
// future that do not, and so wait as suspects.
func leapingLog() componentLog {
	read := func(second float64) readings {
		return readings{"g": 500 * wave(second, 60), "tc": 300 + 5*wave(second, 200)}
	}
	log := cutAt(200, "leaping", read)
	for i := 100; i < 105; i++ {
		log.stored[i].second += 2 * secondsPerHour
	}
	const future = 5 * secondsPerHour
	suspects := everySecond(future, future+4, read)
	suspects[1].values["tc"] = openCircuit
	log.stored = slices.Insert(log.stored, 194, suspects...)
	log.stored = append(log.stored, logRow{future + 0.5, read(future)})
	return log
}

func nozzleLog() componentLog {
	return cutAt(300, "nozzle", func(second float64) readings {
		return readings{
			"p":  failing(8+wave(second, 100), second, 0, 60),
			"g":  failing(150+80*wave(second, 50), second, 0, 60),
			"tc": 400 + 6*wave(second, 400),
		}
	})
}

// hotLog has a thermocouple that is too hot for the material's data and whose backup stands in for a while. Of the
// others, one starts just before the cut, one fails, one never works, and one ends before the settings change.
func hotLog() componentLog {
	log := cutAt(300, "hot", func(second float64) readings {
		values := readings{
			"g":       400 * wave(second, 80),
			"tc":      failing(1050+5*wave(second, 300), second, 60, 80),
			"spare":   1048 + 5*wave(second, 300),
			"failing": failing(600+wave(second, 50), second, 200, 330),
			"dead":    failing(600+wave(second, 50), second, 0, 330),
		}
		if second >= 255 {
			values["brief"] = 500 + 3*wave(second, 90)
		}
		if second >= 300 {
			values["ended"] = 500 + 3*wave(second, 90)
		}
		return values
	})
	log.earlier = everySecond(0, 200, func(second float64) readings {
		return readings{"ended": 500 + 30*wave(second, 90)}
	})
	return log
}

// rawLog is in mV/V and mV. The thermocouple is at about 550 °C.
func rawLog() componentLog {
	return cutAt(200, "raw", func(second float64) readings {
		return readings{"g": 1.2 + 0.4*wave(second, 40), "tc": 21.8 + 0.2*wave(second, 150), "terminals": 25 + second/100}
	})
}

// messages returns some of the log's rows as JSON, a hundred to a message.
func (l componentLog) messages(rows []logRow) (messages []sentMessage) {
	for chunk := range slices.Chunk(rows, 100) {
		var records []string
		for _, row := range chunk {
			record := fmt.Sprintf(`{"time":%.1f`, fixtureEpoch+row.second)
			for _, name := range slices.Sorted(maps.Keys(row.values)) {
				record += fmt.Sprintf(`,"%s.%s":%.2f`, l.prefix, name, row.values[name])
			}
			records = append(records, record+"}")
		}
		messages = append(messages, sentMessage{"plant/" + l.prefix, []byte("[" + strings.Join(records, ",") + "]")})
	}
	return messages
}

// earlierFile returns the earlier rows as a historian's export.
func (l componentLog) earlierFile() string {
	names := slices.Sorted(maps.Keys(l.earlier[0].values))
	var text strings.Builder
	text.WriteString("time")
	for _, name := range names {
		fmt.Fprintf(&text, ",%s.%s", l.prefix, name)
	}
	for _, row := range l.earlier {
		fmt.Fprintf(&text, "\n%.0f", fixtureEpoch+row.second)
		for _, name := range names {
			fmt.Fprintf(&text, ",%.2f", row.values[name])
		}
	}
	return text.String() + "\n"
}

// fixtureMessages returns the three parts of some logs. The stored part ends in messages that are set aside.
func fixtureMessages(logs []componentLog) (earlier, stored, later []sentMessage) {
	for _, log := range logs {
		earlier = append(earlier, log.messages(log.earlier)...)
		stored = append(stored, log.messages(log.stored)...)
		later = append(later, log.messages(log.later)...)
	}
	stored = append(stored,
		sentMessage{"plant/broken", []byte(`{"time": 17`)},
		sentMessage{"plant/raw", fmt.Appendf(nil, `{"time":%d.5,"raw.g":1,"unknown":2}`, fixtureEpoch)},
	)
	return earlier, stored, later
}

// liveSeconds is how many messages [liveMessage] has.
const liveSeconds = 16

// liveMessage is sent at a given second by a device whose clock keeps pace for 13 s, and then jumps an hour ahead.
// It has a sample with no time too.
func liveMessage(second int, now time.Time) sentMessage {
	clock := now.Add(300 * time.Millisecond)
	if second >= 13 {
		clock = clock.Add(time.Hour)
	}
	const format = `[{"time":%d,"live.timed":%d},{"live.untimed":%[2]d}]`
	return sentMessage{"plant/live", fmt.Appendf(nil, format, clock.UnixMilli(), 300*(second%3))}
}

// bulkMessages give enough trends to be thinned in the outbox.
func bulkMessages() []sentMessage {
	log := cutAt(1000, "live", func(second float64) readings { return readings{"bulk": 300 * wave(second, 200)} })
	messages := log.messages(log.stored)
	for i := range messages {
		messages[i].Topic = "plant/bulk"
	}
	return messages
}

// sparkplugMessages come from a node that dies and is born again with other aliases. They include a bad quality and a
// lost message. The later ones can be read only with the stored births.
func sparkplugMessages() (stored, later []sentMessage) {
	const double, qualityBad = 10, 500
	var seq int
	var all []sentMessage
	add := func(kind, device string, second int, metrics ...testkit.Proto) {
		body := testkit.Sparkplug(int64(fixtureEpoch+second)*1000, seq, metrics...)
		all = append(all, sentMessage{"spBv1.0/plant/" + kind + "/edge" + device, body})
		seq++
	}
	property := func(metric testkit.Proto, key string, value testkit.Proto) testkit.Proto {
		return metric.Bytes(9, testkit.Proto{}.Bytes(1, []byte(key)).Bytes(2, value))
	}
	session := func(bdSeq uint64, from, to int) {
		gauge, thermocouple := 10*bdSeq, 10*bdSeq+1
		declare := func(name string, alias uint64, unit string) testkit.Proto {
			return property(testkit.Declared(name, alias, double), "engUnit", testkit.Proto{}.Bytes(8, []byte(unit)))
		}
		seq = 0
		add("NBIRTH", "", from, testkit.BdSeq(bdSeq), declare("edge.tc", thermocouple, "degC").Double(300))
		add("DBIRTH", "/logger", from, declare("edge.g", gauge, "microstrain").Double(0))
		for second := from + 1; second < to; second++ {
			metric := testkit.Aliased(gauge).Double(math.Round(600 * wave(float64(second), 20)))
			switch second {
			case 10:
				metric = property(metric, "Quality", testkit.Proto{}.Varint(3, qualityBad))
			case 20:
				seq++
			}
			add("DDATA", "/logger", second, metric)
		}
	}
	session(1, 0, 40)
	add("DDEATH", "/logger", 40)
	add("NDEATH", "", 41, testkit.BdSeq(1))
	session(2, 50, 130)
	return all[:len(all)-40], all[len(all)-40:]
}
