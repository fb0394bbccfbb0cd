package engine

import (
	"slices"

	"github.com/pipewarden/pipewarden/internal/container/sliding"
	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// maxDelayed bounds the steps that wait for a wall. Past it, they take the wall's last known state.
const maxDelayed = 100_000

// wallDelay holds steps back until the walls have caught up with them.
// A wall knows the temperature of its bore only after the heat has reached its thermocouple.
type wallDelay struct {
	times   []int64          // of the waiting steps, oldest first
	signals []sensors.Signal // all those of the first step, then those of the second, and so on

	timeBuffer   sliding.Room[int64]
	signalBuffer sliding.Room[sensors.Signal]
}

func (d *wallDelay) add(at int64, signals []sensors.Signal) {
	d.times = d.timeBuffer.Extend(d.times, 1)
	d.times[len(d.times)-1] = at
	d.signals = d.signalBuffer.Extend(d.signals, len(signals))
	copy(d.signals[len(d.signals)-len(signals):], signals)
}

// release hands on the steps that need wait no longer.
func (d *wallDelay) release(caughtUp func(at int64) bool, take func(at int64, signals []sensors.Signal)) {
	for d.holdsSteps() && (len(d.times) > maxDelayed || caughtUp(d.times[0])) {
		perStep := len(d.signals) / len(d.times)
		take(d.times[0], d.signals[:perStep])
		d.times = d.times[1:]
		d.signals = d.signals[perStep:]
	}
}

func (d *wallDelay) holdsSteps() bool { return len(d.times) > 0 }

// endsBy reports whether steps wait, and none of them is later than a time.
func (d *wallDelay) endsBy(at int64) bool { return d.holdsSteps() && d.times[len(d.times)-1] <= at }

func (d *wallDelay) clone() wallDelay {
	return wallDelay{times: slices.Clone(d.times), signals: slices.Clone(d.signals)}
}

func (d *wallDelay) save(record *format2.PointRecord) {
	record.Course.Times = d.times
	record.Course.Signals = convertAll(d.signals, sensors.StoreSignal)
}

func (d *wallDelay) restore(record *format2.PointRecord) {
	d.times = record.Course.Times
	d.signals = convertAll(record.Course.Signals, sensors.RestoreSignal)
}
