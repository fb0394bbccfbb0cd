package engine

import (
	"fmt"
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

const (
	// maxGatheredSteps bounds what gathers in the aligner, whatever the size of a batch.
	maxGatheredSteps = 128
	// leastRows is how many steps must have gathered for it to pay to ask for them as rows.
	leastRows = 4
	// These are the sizes of the buffers for rows, which are on the stack.
	maxRows, maxRowValues = 64, 256
)

// stepTaker takes an aligned step. The readings are valid only during the call.
type stepTaker func(at int64, readings []ingest.Reading)

// alignment turns the samples of a point's channels into steps, which have a reading for every channel.
//
// Ordinary samples gather in the aligner, and their steps are fetched as rows where they are evenly spaced. The steps
// are the same either way. On four rosettes, assess takes about 30% more processor time without rows, and 60% more
// without gathering as well.
type alignment struct {
	aligner  *ingest.Aligner
	channels []*plant.Channel // per track
	row      []ingest.Reading // a buffer for one row, in which only the values change

	untimed int64 // samples that bear the time of their arrival
	retimed int64 // samples whose source corrected their clock
}

func newAlignment(bank *sensors.Bank, tolerance ingest.Tolerance) alignment {
	a := alignment{aligner: ingest.NewAligner(bank.Tracks, tolerance)}
	for track := range bank.Tracks {
		a.channels = append(a.channels, bank.Channel(track))
		a.row = append(a.row, ingest.Reading{Sampled: true})
	}
	return a
}

// add aligns some samples and hands on every step that becomes ready. It returns how many were usable, and what it
// sets aside.
func (a *alignment) add(samples []ingest.Sample, deliveries []delivery, take stepTaker) (int, []Refusal) {
	var accepted, gathered int
	var refusals []Refusal
	for _, d := range deliveries {
		track := int(d.track)
		sample := &samples[d.sample]
		value := a.channels[track].Convert(sample.Value)
		ordinary := sample.Mark == 0 && a.channels[track].Fault(value) == ""
		appended := ordinary && a.aligner.Append(track, sample.Time, value)
		if appended {
			accepted++
			gathered++
			if gathered == maxGatheredSteps*len(a.channels) {
				a.release(gathered, take)
				gathered = 0
			}
			continue
		}
		// The aligner must have given up all its ready steps before it takes any other sample.
		a.release(gathered, take)
		gathered = 0
		usable, rejections := a.addUnusual(track, sample, value)
		if usable {
			accepted++
		}
		refusals = appendRefusals(refusals, int(d.sample), rejections)
		a.release(0, take)
	}
	a.release(gathered, take)
	return accepted, refusals
}

// addUnusual takes a sample that is marked, faulty or out of order, or any that the aligner could not simply append.
func (a *alignment) addUnusual(track int, sample *ingest.Sample, value float64) (bool, []ingest.Rejection) {
	channel := a.channels[track]
	fault := sample.Mark.Fault()
	if fault == "" {
		fault = channel.Fault(value)
	}
	if sample.Mark == ingest.Missed { // it only tells of a loss, which its source has reported
		return false, a.aligner.AddFault(track, sample.Time, fault)
	}
	if fault != "" {
		return false, append(a.aligner.AddFault(track, sample.Time, fault), rejectValue(channel, sample))
	}
	rejections := a.aligner.AddMarked(track, sample.Time, value, sample.Mark)
	if rejections != nil {
		return false, rejections
	}
	switch sample.Mark {
	case ingest.Untimed:
		a.untimed++
	case ingest.Retimed:
		a.retimed++
	}
	return true, nil
}

// rejectValue says why a sample's value cannot be used.
func rejectValue(channel *plant.Channel, sample *ingest.Sample) ingest.Rejection {
	r := ingest.Rejection{Reason: sample.Mark.Fault(), Channel: sample.Channel, Time: sample.Time}
	switch {
	case r.Reason != "":
	case math.IsNaN(sample.Value) || math.IsInf(sample.Value, 0):
		r.Reason = ingest.NotANumber
	default:
		r.Reason = ingest.Impossible
		r.Detail = fmt.Sprintf("%g %s is outside the channel's min and max", sample.Value, channel.Unit)
	}
	return r
}

// drain stops waiting for samples up to a time, hands on the steps that this makes ready,
// and returns what it sets aside.
func (a *alignment) drain(until int64, take stepTaker) []ingest.Rejection {
	rejections := a.aligner.Drain(until)
	a.release(0, take)
	return rejections
}

// release hands on every step that is ready, after some samples have gathered.
func (a *alignment) release(gathered int, take stepTaker) {
	if gathered >= leastRows*len(a.channels) {
		a.releaseRows(take)
	}
	for a.releaseOne(take) {
	}
}

// releaseOne hands on the next step, and reports whether one was ready.
func (a *alignment) releaseOne(take stepTaker) bool {
	next, ready := a.aligner.Next()
	if ready {
		take(next.Time, next.Readings)
	}
	return ready
}

// releaseRows hands on steps until none is ready, or until several in succession have not come as rows.
func (a *alignment) releaseRows(take stepTaker) {
	var times [maxRows]int64
	var values [maxRowValues]float64
	for misses := 0; misses < leastRows; {
		count := a.aligner.NextRows(times[:], values[:])
		for n, at := range times[:count] {
			for track := range a.row {
				a.row[track].Value = values[n*len(a.row)+track]
			}
			take(at, a.row)
		}
		if count > 0 {
			misses = 0
			continue
		}
		released := a.releaseOne(take)
		if !released {
			return
		}
		misses++
	}
}

func (a *alignment) warn(w *warnings) {
	w.addIf(a.untimed > 0, "arrival_time", "%d samples came with no time, and bear that of their arrival; "+
		"a delay on the way shifts them, and a repeat counts again", a.untimed)
	warnOfClocks(w, a.aligner.ClockFaults(), a.retimed+a.aligner.Retimed())
}

func (a *alignment) clone() alignment {
	c := *a
	c.aligner = a.aligner.Clone()
	c.row = slices.Clone(a.row)
	return c
}

func (a *alignment) save(record *format2.PointRecord) (err error) {
	record.History.Untimed = a.untimed
	record.History.Retimed = a.retimed
	record.Aligner, err = a.aligner.MarshalBinary()
	return err
}

func (a *alignment) restore(record *format2.PointRecord) error {
	a.untimed = record.History.Untimed
	a.retimed = record.History.Retimed
	return a.aligner.UnmarshalBinary(record.Aligner)
}
