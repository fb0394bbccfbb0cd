package recording

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
)

// rebootIntervals is the pause that is left for a reboot of unknown length, in the channel's own intervals.
// It is long enough to be a gap, so that no line is drawn across it.
const rebootIntervals = 10

// repair moves a channel's samples in some lines of a file, or sets them aside.
type repair struct {
	from, to int // the first line, and the one after the last
	shift    int64
	setAside bool
}

type repairs []repair

// shiftAt is the sum of the shifts that a line has.
func (r repairs) shiftAt(line int) (shift int64, setAside bool) {
	for i := range r {
		if line >= r[i].from && line < r[i].to {
			shift += r[i].shift
			setAside = setAside || r[i].setAside
		}
	}
	return shift, setAside
}

// apply corrects a sample, and reports whether it is kept.
func (r repairs) apply(line int, s *ingest.Sample) bool {
	shift, setAside := r.shiftAt(line)
	s.Time += shift
	if shift != 0 && s.Mark == 0 {
		s.Mark = ingest.Retimed
	}
	return !setAside
}

// noteRepair records a repair once, though each of the file's channels makes it.
func (f *File) noteRepair(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); len(f.repairs) < maxDoubts && !slices.Contains(f.repairs, note) {
		f.repairs = append(f.repairs, note)
	}
}

// reportRepairs lists them with the doubts. It follows the last row, as a doubt that is known before the first
// asks the user for an option, and a repair needs none.
func (s *Set) reportRepairs() {
	for _, f := range s.Files {
		for _, note := range f.repairs {
			f.addDoubt("clock_jumped", "%s", note)
		}
	}
}

// series is one channel of one file.
type series struct {
	file    *File
	channel string
	survey  clockSurvey
	repairs repairs
}

// planRepairs works out the true times of every series, and reports whether any of them changes.
func planRepairs(all []*series) (needed bool) {
	for _, s := range all {
		if s.survey.isOrdered() {
			s.repairSetbacks(all)
			s.repairLastingAdvance(all)
			s.placeBoots()
			needed = needed || len(s.repairs) > 0
		}
	}
	return needed
}

// repairSetbacks undoes each step back that a clock has made. If the clock also made an equal step ahead, it was wrong
// between the two.
func (s *series) repairSetbacks(all []*series) {
	c := &s.survey
	for i := range c.setbacks {
		back := &c.setbacks[i]
		differs, continuity := s.evidenceAt(all, back.line)
		if !back.fromNewest && !back.met() || back.met() && !differs {
			continue
		}
		// Only data that runs through the same times again shows that the rows before the setback were ahead.
		from, to := back.line, math.MaxInt
		if back.met() {
			from = 0
		}
		if i+1 < len(c.setbacks) && !back.met() {
			to = c.setbacks[i+1].line
		}
		advance, paired := c.takeAdvance(back, from, to)
		switch {
		case paired && advance.line < back.line:
			s.move(advance.line, back.line, -back.size)
		case paired:
			s.move(back.line, advance.line, back.size)
		case back.met() && continuity > 0:
			s.repairLoneSetback(all, back)
		}
	}
}

// evidenceAt joins what a file's channels say of a setback at a line, as they share its clock.
func (s *series) evidenceAt(all []*series, line int) (differs bool, continuity int) {
	for _, other := range all {
		if other.file != s.file {
			continue
		}
		setbacks := other.survey.setbacks
		i, found := slices.BinarySearchFunc(setbacks, line, func(b setback, line int) int { return b.line - line })
		if found && setbacks[i].met() {
			differs = differs || !setbacks[i].isRepeat()
			continuity += setbacks[i].continuity()
		}
	}
	return differs, continuity
}

// takeAdvance removes and returns the step ahead, between two lines, that best matches a setback.
func (c *clockSurvey) takeAdvance(back *setback, from, to int) (clockStep, bool) {
	best := -1
	var bestMiss, bestDistance int64
	for i, advance := range c.advances {
		miss := abs(advance.size - back.size)
		distance := abs(int64(advance.line - back.line))
		matches := miss <= min(back.interval, back.size/10) && advance.line > from && advance.line < to
		isRun := abs(int64(advance.sample-back.sample)) >= tailLength
		if matches && isRun && (best < 0 || miss < bestMiss || miss == bestMiss && distance < bestDistance) {
			best, bestMiss, bestDistance = i, miss, distance
		}
	}
	if best < 0 {
		return clockStep{}, false
	}
	advance := c.advances[best]
	c.advances = slices.Delete(c.advances, best, best+1)
	return advance, true
}

// repairLoneSetback is for a clock that was wrong on one side of a setback. It is taken to have been put right there,
// unless the other files begin and end as if it had gone wrong.
func (s *series) repairLoneSetback(all []*series, back *setback) {
	c := &s.survey
	var putRight, wentWrong int64 // how far each reading leaves its ends from those of the other files
	for _, other := range all {
		switch o := &other.survey; {
		case other.file == s.file || !o.dated:
		case other.channel == s.channel:
			s.setAsideOverlap(back) // Either side would be moved onto another file's samples.
			return
		default:
			putRight += min(abs(c.first.time-back.size-o.first.time), back.size)
			putRight += min(abs(c.last.time-o.last.time), back.size)
			wentWrong += min(abs(c.first.time-o.first.time), back.size)
			wentWrong += min(abs(c.last.time+back.size-o.last.time), back.size)
		}
	}
	if wentWrong < putRight {
		s.move(back.line, math.MaxInt, back.size)
	} else {
		s.move(c.first.line, back.line, -back.size)
	}
}

// repairLastingAdvance undoes a step ahead that a file of other channels shows to be no gap.
func (s *series) repairLastingAdvance(all []*series) {
	for _, other := range all {
		if other.file == s.file || other.channel == s.channel {
			continue
		}
		if advance, found := s.survey.lastingAdvance(&other.survey); found {
			s.move(advance.line, math.MaxInt, -advance.size)
			return
		}
	}
}

func (s *series) move(from, to int, shift int64) {
	// The boots between those lines are placed by the dated samples around them, and must not be moved twice.
	start := from
	for _, b := range s.survey.boots {
		if b.first.line >= start && b.first.line < to {
			s.repairs = append(s.repairs, repair{from: start, to: b.first.line, shift: shift})
			start = b.last.line + 1
		}
	}
	s.repairs = append(s.repairs, repair{from: start, to: to, shift: shift})
	way := "behind"
	if shift < 0 {
		way = "ahead"
	}
	s.file.noteRepair("from line %d the clock was %v %s, so those rows were moved to their true times",
		from, time.Duration(abs(shift)).Round(time.Second), way)
}

func (s *series) setAsideOverlap(back *setback) {
	end := back.endLine
	if end == 0 {
		end = math.MaxInt
	}
	s.repairs = append(s.repairs, repair{from: back.line, to: end, setAside: true})
	s.file.noteRepair("at line %d the clock of %s was set back by %v; "+
		"its samples are set aside until their times are new again",
		back.line, s.channel, time.Duration(back.size).Round(time.Second))
}

// placeBoots dates the samples that a logger took before its clock was set.
func (s *series) placeBoots() {
	for boots := s.survey.boots; len(boots) > 0; {
		n := 1
		for n < len(boots) && boots[n].previous.line == boots[0].previous.line {
			n++
		}
		s.placeBetweenDates(boots[:n])
		boots = boots[n:]
	}
}

// placeBetweenDates takes boots that no dated sample parts. A logger goes on measuring while its clock is set, so
// they end just before the next date. If there is none, they follow the last. Those that do not fit keep their times.
func (s *series) placeBetweenDates(boots []boot) {
	interval := max(s.survey.interval, 1)
	var length int64
	for _, b := range boots {
		if b.samples > 1 {
			interval = max((b.last.time-b.first.time)/int64(b.samples-1), 1)
		}
		length += b.last.time - b.first.time
	}
	pause := rebootIntervals * max(interval, int64(time.Second))
	previous, next := boots[0].previous, boots[0].next
	pauses := int64(len(boots) - 1)
	at := s.trueTime(previous) + pause
	if next.line != 0 && previous.line != 0 {
		spare := s.trueTime(next) - s.trueTime(previous) - length
		if spare < pauses+2 {
			return
		}
		interval = min(interval, spare/(pauses+2))
		pause = min(pause, (spare-interval)/(pauses+1))
	}
	if next.line != 0 {
		at = s.trueTime(next) - interval - length - pauses*pause
	}
	for _, b := range boots {
		s.repairs = append(s.repairs, repair{from: b.first.line, to: b.last.line + 1, shift: at - b.first.time})
		at += b.last.time - b.first.time + pause
	}
	s.file.noteRepair("from line %d the clock had not been set, so those rows were dated by the others",
		boots[0].first.line)
}

func (s *series) trueTime(e entry) int64 {
	shift, _ := s.repairs.shiftAt(e.line)
	return e.time + shift
}
