package engine

import (
	"cmp"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// These thresholds are our own.
const (
	// markInterval is the least time from one mark to the next.
	markInterval = int64(time.Minute)
	// settlingTime is how long a state must last to be a settled one.
	settlingTime = 4 * markInterval
	// maxMarks is how many marks it takes for most of them to span that time.
	maxMarks = 9
	// leastSteps is how many steps show a state at the start of a record, when there are few marks.
	leastSteps = 3
)

// gapCharge charges each gap with the creep rate of the worse of the settled states on its two sides.
//
// A side's state is the median of the nearest few marks, which are samples at least a minute apart. So a test message,
// or the last readings of a failing sensor, are outvoted. The charge rises as the far side's marks come,
// and never falls.
type gapCharge struct {
	marks []mark // the latest, oldest first
}

// mark is a step that has both temperature and pressure.
type mark struct {
	time                        int64
	rate, temperature, pressure float64
	steps                       int  // until the next mark, this one included
	afterGap                    bool // it ends a gap, which the following fields describe
	hours                       float64
	charged                     float64 // the damage that the gap has been charged so far
}

// raise brings the charge of a mark's gap up to a rate, and returns what that adds.
func (m *mark) raise(rate float64) (more float64) {
	charge := max(m.charged, rate*m.hours)
	more, m.charged = charge-m.charged, charge
	return more
}

// take notes a complete step. It returns what the latest gaps must be charged further, now that it is known.
func (g *gapCharge) take(next mark) (more float64) {
	count := len(g.marks)
	if count > 0 && !next.afterGap && next.time-g.marks[count-1].time < markInterval {
		latest := &g.marks[count-1]
		latest.steps++
		if count == 1 && latest.afterGap && latest.steps == leastSteps { // the record opens with this gap
			return latest.raise(latest.rate)
		}
		return 0
	}
	if count == maxMarks {
		g.marks = slices.Delete(g.marks, 0, 1)
	}
	next.steps = 1
	g.marks = append(g.marks, next)
	for i := range g.marks {
		gap := &g.marks[i]
		if !gap.afterGap {
			continue
		}
		majority := g.majority()
		if after := g.marks[i:]; len(after) >= majority && len(after) < 2*majority {
			more += gap.raise(nthWorst(after, majority).rate)
		}
	}
	return more
}

// before is the settled state up to the latest complete step. It is zero if there is none.
func (g *gapCharge) before() mark {
	majority := g.majority()
	side := g.marks[max(0, len(g.marks)+1-2*majority):]
	var steps int
	for _, m := range side {
		steps += m.steps
	}
	if len(side) < majority && steps < leastSteps {
		return mark{}
	}
	return nthWorst(side, len(side)/2+1)
}

// majority is how many marks must show a state: enough to span the settling time, and more than one.
func (g *gapCharge) majority() int {
	spacing := settlingTime
	for i := 1; i < len(g.marks); i++ {
		if !g.marks[i].afterGap {
			spacing = min(spacing, max(markInterval, g.marks[i].time-g.marks[i-1].time))
		}
	}
	return int((settlingTime+spacing-1)/spacing) + 1
}

// nthWorst returns the mark with the nth highest rate, counting from 1.
func nthWorst(marks []mark, n int) mark {
	var buffer [maxMarks]mark
	sorted := append(buffer[:0], marks...)
	slices.SortStableFunc(sorted, func(a, b mark) int { return cmp.Compare(b.rate, a.rate) })
	return sorted[n-1]
}

func (g *gapCharge) stored() (stored []format2.PointMark) {
	for _, m := range g.marks {
		stored = append(stored, format2.PointMark{
			Time: m.time, Rate: m.rate, Temperature: m.temperature, Pressure: m.pressure,
			Steps: m.steps, AfterGap: m.afterGap, Hours: m.hours, Charged: m.charged,
		})
	}
	return stored
}

func (g *gapCharge) restore(stored []format2.PointMark) {
	for _, m := range stored[max(0, len(stored)-maxMarks):] {
		g.marks = append(g.marks, mark{
			time: m.Time, rate: m.Rate, temperature: m.Temperature, pressure: m.Pressure,
			steps: m.Steps, afterGap: m.AfterGap, hours: m.Hours, charged: m.Charged,
		})
	}
}
