package chart

import (
	"math"
	"strconv"
	"time"
)

// Scale is an axis. A Dated one runs in Unix seconds, and is labelled in UTC.
type Scale struct {
	Name     string
	Min, Max float64
	Dated    bool
	Exact    bool // its ends are not rounded outwards
}

// EmptyScale returns a scale that covers no value yet.
func EmptyScale(name string) Scale { return Scale{Name: name, Min: math.Inf(1), Max: math.Inf(-1)} }

// Cover widens the scale to those of some values that are finite.
func (s *Scale) Cover(values ...float64) {
	for _, v := range values {
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			s.Min = min(s.Min, v)
			s.Max = max(s.Max, v)
		}
	}
}

// share is how far along the scale a value lies, held to between 0 and 1.
func (s *Scale) share(value float64) float64 { return min(max((value-s.Min)/(s.Max-s.Min), 0), 1) }

type tick struct {
	at    float64
	label string
}

// layOut settles the ends of the scale, and returns its ticks.
func (s *Scale) layOut() []tick {
	if s.Min > s.Max {
		s.Min, s.Max = 0, 1
	} else if s.Max-s.Min <= max(1e-9*math.Abs(s.Max), 1e-30) {
		s.Max = s.Min + 1
	}
	if s.Dated {
		return s.dateTicks()
	}
	return s.layOutNumbers()
}

// layOutNumbers puts ticks at 1, 2 or 5 times a power of ten.
func (s *Scale) layOutNumbers() (ticks []tick) {
	const mostSteps, rounding = 6, 1e-9
	step := math.Pow(10, math.Floor(math.Log10((s.Max-s.Min)/5)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (s.Max-s.Min)/step > mostSteps {
			step *= factor
		}
	}
	var first, last float64
	if s.Exact {
		first = math.Ceil(s.Min / step)
		last = math.Floor(s.Max / step)
	} else {
		first = math.Floor(s.Min/step + rounding)
		last = math.Ceil(s.Max/step - rounding)
		s.Min, s.Max = first*step, last*step
	}
	for n := first; n <= last; n++ {
		label := strconv.FormatFloat(n*step+0, 'g', 6, 64) // adding 0 turns −0 into 0
		ticks = append(ticks, tick{n * step, label})
	}
	return ticks
}

const (
	mostDateSteps = 5
	day           = 24 * time.Hour
	meanMonth     = 30.5 * 86400 // seconds
)

// The steps between the ticks of a dated scale. Months are apart, as they differ in length.
var (
	clockSteps = []time.Duration{
		time.Second, 5 * time.Second, 15 * time.Second,
		time.Minute, 5 * time.Minute, 15 * time.Minute,
		time.Hour, 3 * time.Hour, 6 * time.Hour,
		day, 2 * day, 7 * day, 14 * day,
	}
	monthSteps = []int{1, 3, 6, 12, 24, 60, 120, 240, 600, 1200}
)

func (s *Scale) dateTicks() []tick {
	start := time.Unix(int64(s.Min), 0).UTC()
	for _, step := range clockSteps {
		if (s.Max-s.Min)/step.Seconds() <= mostDateSteps {
			next := func(t time.Time) time.Time { return t.Add(step) }
			return s.ticksFrom(start.Truncate(step), next, clockLayout(step))
		}
	}
	var months int
	for _, months = range monthSteps {
		if (s.Max-s.Min)/meanMonth/float64(months) <= mostDateSteps {
			break
		}
	}
	layout := "2006"
	if months < 12 {
		layout = "Jan 2006"
	}
	firstMonth := start.Year() * 12 / months * months // since the year 0
	first := time.Date(firstMonth/12, time.Month(firstMonth%12+1), 1, 0, 0, 0, 0, time.UTC)
	return s.ticksFrom(first, func(t time.Time) time.Time { return t.AddDate(0, months, 0) }, layout)
}

func clockLayout(step time.Duration) string {
	switch {
	case step < time.Minute:
		return time.TimeOnly
	case step < day:
		return "15:04"
	}
	return "2 Jan"
}

// ticksFrom keeps those of a row of times that lie on the scale.
func (s *Scale) ticksFrom(first time.Time, next func(time.Time) time.Time, layout string) (ticks []tick) {
	for t := first; float64(t.Unix()) <= s.Max; t = next(t) {
		if at := float64(t.Unix()); at >= s.Min {
			ticks = append(ticks, tick{at, t.Format(layout)})
		}
	}
	return ticks
}
