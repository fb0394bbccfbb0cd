package engine

import (
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/store/format2"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// samplingCheck notices transients that were too fast for their samples, and the time in which a wall was not seen.
type samplingCheck struct {
	settings *plant.Point
	wiring   *wiring

	turns        []TurnMeter // per wall
	undersampled undersampled

	wallSeen bool // every wall has been seen at some step
	blind    bool // one was not seen at the previous step
}

// undersampled describes the transients that were too fast for their samples.
type undersampled struct {
	count  int64
	latest int64 // the time of the latest turn

	// These describe the worst.
	channel string
	turn    Turn
	needed  time.Duration // the interval that would have followed it
}

// sameTransient is the time within which sharp turns belong to one transient.
const sameTransient = int64(2 * time.Hour)

func newSamplingCheck(settings *plant.Point, wiring *wiring) samplingCheck {
	return samplingCheck{settings: settings, wiring: wiring, turns: make([]TurnMeter, len(settings.Walls))}
}

func (c *samplingCheck) take(s *step, walls *walls) {
	for i := range c.settings.Walls {
		c.followTurns(s, i)
	}
	// A wall cannot be seen for a short while at either end of a record. That is no loss of monitoring.
	unseen := walls.unseenSignal()
	if unseen != noSignal && c.wallSeen && !walls.flushed {
		s.blindWall = unseen
	}
	if unseen == noSignal && c.blind {
		s.blindWall = c.wiring.wallSensors[0][0]
	}
	c.blind = unseen != noSignal && s.blindWall != noSignal
	c.wallSeen = c.wallSeen || unseen == noSignal
}

func (c *samplingCheck) followTurns(s *step, wall int) {
	index := c.wiring.wallSensors[wall][0]
	signal := &s.signals[index]
	if signal.Gap || signal.Shifted || signal.Doubted() {
		c.turns[wall] = TurnMeter{}
	}
	if !signal.Sampled {
		return
	}
	turn, sharp := c.turns[wall].Add(s.time, signal.Value)
	if !sharp {
		return
	}
	model := &c.settings.Walls[wall].Model
	crossing := model.Pipe.Wall * model.Pipe.Wall / model.Diffusivity.At(signal.Value)
	if turn.Interval.Seconds() > coarseInterval*crossing {
		c.undersampled.add(c.wiring.name(index), turn, roundInterval(goodInterval*crossing))
	}
}

func (u *undersampled) add(channel string, turn Turn, needed time.Duration) {
	if u.count == 0 || turn.Time-u.latest > sameTransient {
		u.count++
	}
	u.latest = turn.Time
	if turn.Size > u.turn.Size {
		u.channel, u.turn, u.needed = channel, turn, needed
	}
}

// roundInterval is the longest of the usual scan intervals that is within some seconds.
func roundInterval(seconds float64) time.Duration {
	usual := []float64{0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 20, 30, 60, 120, 300}
	above, _ := slices.BinarySearch(usual, math.Nextafter(seconds, math.Inf(1)))
	return time.Duration(usual[max(0, above-1)] * float64(time.Second))
}

func (c *samplingCheck) warn(w *warnings, a *alignment) {
	for track, channel := range a.channels {
		*w = append(*w, ExportWarnings(channel, a.aligner.Export(track))...)
		level := a.aligner.LevelOpening(track)
		w.addIf(level > 0, "level_opening", "%s kept its first value for %s, which was counted as real; "+
			"its sensor may have been stuck", channel.Name, IntervalText(level))
	}
	u := &c.undersampled
	if u.count == 0 {
		return
	}
	remedy := "a sample each " + IntervalText(u.needed) + " would do"
	if track := slices.IndexFunc(a.channels, func(c *plant.Channel) bool { return c.Name == u.channel }); track >= 0 {
		if export := a.aligner.Export(track); export.Compressed || export.Interpolated || export.Band > 0 {
			remedy += ", stored to within 0.5 K"
		}
	}
	w.add("undersampled", "%s has a measurement each %s, too few to follow %d of its transients, such as that at %s; "+
		"their fatigue may be many times what was counted; %s",
		u.channel, IntervalText(u.turn.Interval), u.count, timestamp.Format(u.turn.Time), remedy)
}

func (c *samplingCheck) clone() samplingCheck {
	clone := *c
	clone.turns = slices.Clone(c.turns)
	return clone
}

func (c *samplingCheck) save(record *format2.PointRecord) {
	u := &c.undersampled
	record.Sampling = format2.PointSampling{
		Recent:   convertAll(c.turns, storeTurnMeter),
		WallSeen: c.wallSeen,
		Blind:    c.blind,
		Undersampled: format2.PointUndersampled{
			Count:    u.count,
			Latest:   u.latest,
			Channel:  u.channel,
			Time:     u.turn.Time,
			Turn:     u.turn.Size,
			Interval: int64(u.turn.Interval),
			Needed:   int64(u.needed),
		},
	}
}

func (c *samplingCheck) restore(from *restoration) {
	stored := &from.record.Sampling
	u := &stored.Undersampled
	c.undersampled = undersampled{
		count:   u.Count,
		latest:  u.Latest,
		channel: u.Channel,
		turn:    Turn{Time: u.Time, Size: u.Turn, Interval: time.Duration(u.Interval)},
		needed:  time.Duration(u.Needed),
	}
	if from.samePath && len(stored.Recent) >= len(c.turns) { // A record of format 1 has none.
		c.turns = convertAll(stored.Recent, restoreTurnMeter)
		c.wallSeen = stored.WallSeen
		c.blind = stored.Blind
	}
}

func storeTurnMeter(m TurnMeter) format2.PointReadings {
	stored := format2.PointReadings{Filled: m.filled}
	for i, v := range m.recent {
		stored.Latest[i] = storeTimedValue(v)
	}
	return stored
}

func restoreTurnMeter(stored format2.PointReadings) TurnMeter {
	m := TurnMeter{filled: stored.Filled}
	for i, v := range stored.Latest {
		m.recent[i] = restoreTimedValue(v)
	}
	return m
}
