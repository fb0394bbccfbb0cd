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
	// sideMarks is how many marks on one side of a gap show the state there.
	sideMarks = 9
	// leastSteps is how many steps a side needs to show a state at all.
	leastSteps = 3
)

// gapCharge charges each gap with the creep rate of the worse of the settled states on its two sides.
//
// A side's state is the median of the nearest few marks, which are steps at least a minute apart. So a test message,
// or the last readings of a failing sensor, are outvoted. A gap's charge is final once its far side has all its marks.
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

// take notes a complete step. It returns what an earlier gap, whose far side is now known, must be charged further.
func (g *gapCharge) take(m mark) (more float64) {
	count := len(g.marks)
	if count > 0 && !m.afterGap && m.time-g.marks[count-1].time < markInterval {
		g.marks[count-1].steps++
		return 0
	}
	if count == sideMarks {
		more = g.shortfall(0)
		g.marks = slices.Delete(g.marks, 0, 1)
	}
	m.steps = 1
	g.marks = append(g.marks, m)
	return more
}

// open is what the gaps whose far sides are not yet complete would be charged further if the record ended now.
func (g *gapCharge) open() (more float64) {
	for i := range g.marks {
		more += g.shortfall(i)
	}
	return more
}

// shortfall is by how much the state after a mark's gap would cost more than the gap has been charged.
func (g *gapCharge) shortfall(index int) float64 {
	m := &g.marks[index]
	if !m.afterGap || m.hours == 0 {
		return 0
	}
	after := g.state(g.marks[index:], m)
	return max(0, after.rate*m.hours-m.charged)
}

// before is the settled state up to the latest complete step. It is zero if there is none.
func (g *gapCharge) before() mark {
	if len(g.marks) == 0 {
		return mark{}
	}
	return g.state(g.marks, &g.marks[len(g.marks)-1])
}

// state is the settled state that the latest marks show, of which one is next to a gap, or else zero.
func (g *gapCharge) state(side []mark, nearest *mark) mark {
	if g.allLone() {
		return *nearest
	}
	var steps int
	for _, m := range side {
		steps += m.steps
	}
	if steps < leastSteps {
		return mark{}
	}
	sorted := slices.SortedStableFunc(slices.Values(side), func(a, b mark) int { return cmp.Compare(a.rate, b.rate) })
	return sorted[(len(sorted)-1)/2]
}

// allLone reports whether the record has lately been nothing but lone samples, each of which must then stand for a
// state. Readings that are taken once a day are like that.
func (g *gapCharge) allLone() bool {
	for i, m := range g.marks {
		if m.steps > 1 || i > 0 && !m.afterGap {
			return false
		}
	}
	return len(g.marks) >= leastSteps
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

func restoreGapCharge(stored []format2.PointMark) (g gapCharge) {
	for _, m := range stored[max(0, len(stored)-sideMarks):] {
		g.marks = append(g.marks, mark{
			time: m.Time, rate: m.Rate, temperature: m.Temperature, pressure: m.Pressure,
			steps: m.Steps, afterGap: m.AfterGap, hours: m.Hours, charged: m.Charged,
		})
	}
	return g
}
