package chart

import (
	"math"
	"strconv"
	"time"
)

// The corners of a figure's plotting area.
const (
	Left   = 50
	Top    = 24
	Right  = Width - 16
	Bottom = Height - 32
)

// Scale is an axis. A Dated one runs in Unix seconds, and is labelled in UTC.
type Scale struct {
	Name     string
	Min, Max float64
	Dated    bool
	Exact    bool // its ends are not rounded outwards
}

// Over returns a scale that starts empty.
func Over(name string) Scale { return Scale{Name: name, Min: math.Inf(1), Max: math.Inf(-1)} }

// Cover widens the scale to some values.
func (s *Scale) Cover(values ...float64) {
	for _, v := range values {
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			s.Min, s.Max = min(s.Min, v), max(s.Max, v)
		}
	}
}

type tick struct {
	at    float64
	label string
}

// ticks also rounds a scale of numbers outwards.
func (s *Scale) ticks() (ticks []tick) {
	if s.Min > s.Max {
		s.Min, s.Max = 0, 1
	} else if s.Max-s.Min <= max(1e-9*math.Abs(s.Max), 1e-30) {
		s.Max = s.Min + 1
	}
	if s.Dated {
		return s.dates()
	}
	step := math.Pow(10, math.Floor(math.Log10((s.Max-s.Min)/5)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (s.Max-s.Min)/step > 6 {
			step *= factor
		}
	}
	first, last := math.Floor(s.Min/step+1e-9), math.Ceil(s.Max/step-1e-9)
	if s.Exact {
		first, last = math.Ceil(s.Min/step), math.Floor(s.Max/step)
	} else {
		s.Min, s.Max = first*step, last*step
	}
	for ; first <= last; first++ {
		ticks = append(ticks, tick{first * step, strconv.FormatFloat(first*step+0, 'g', 6, 64)})
	}
	return ticks
}

func (s *Scale) dates() (ticks []tick) {
	const most, day, month = 5, 86400, 30.5 * 86400
	start := time.Unix(int64(s.Min), 0).UTC()
	add := func(t time.Time, layout string) bool {
		if at := float64(t.Unix()); at >= s.Min && at <= s.Max {
			ticks = append(ticks, tick{at, t.Format(layout)})
		}
		return float64(t.Unix()) < s.Max
	}
	for _, seconds := range []float64{1, 5, 15, 60, 300, 900, 3600, 3 * 3600, 6 * 3600, day, 2 * day, 7 * day, 14 * day} {
		if (s.Max-s.Min)/seconds <= most {
			layout := map[bool]string{true: time.TimeOnly, false: "15:04"}[seconds < 60]
			if seconds >= day {
				layout = "2 Jan"
			}
			for step := time.Duration(seconds) * time.Second; add(start.Truncate(step), layout); {
				start = start.Add(step)
			}
			return ticks
		}
	}
	months := 1
	for _, more := range []int{3, 6, 12, 24, 60, 120, 240, 600, 1200} {
		if (s.Max-s.Min)/month/float64(months) > most {
			months = more
		}
	}
	layout := map[bool]string{true: "Jan 2006", false: "2006"}[months < 12]
	for n := start.Year() * 12 / months * months; add(time.Date(n/12, time.Month(n%12+1), 1, 0, 0, 0, 0, time.UTC), layout); {
		n += months
	}
	return ticks
}

// Plot is a figure with axes.
type Plot struct {
	*Figure
	X, Y Scale

	legend float64 // where the keys so far begin
}

// NewPlot draws the axes.
func NewPlot(title string, x, y Scale) *Plot {
	p := &Plot{Figure: &Figure{Title: title}, X: x, Y: y, legend: Right}
	across, up := p.X.ticks(), p.Y.ticks()
	for _, t := range across {
		at := p.At(XY{t.at, p.Y.Min})
		p.Draw(Pen{Colour: Grid, Width: 0.6}, at, XY{at.X, Top})
		p.Write(XY{min(at.X, Width-3*float64(len(t.label))), Bottom + 13}, 0.5, Grey, t.label)
	}
	for _, t := range up {
		at := p.At(XY{p.X.Min, t.at})
		p.Draw(Pen{Colour: Grid, Width: 0.6}, at, XY{Right, at.Y})
		p.Write(XY{Left - 5, at.Y + 3.5}, 1, Grey, t.label)
	}
	p.Write(XY{(Left + Right) / 2, Height - 4}, 0.5, Grey, x.Name)
	p.Write(XY{2, 12}, 0, Grey, y.Name)
	return p
}

// At places values in the plotting area, or at its edge.
func (p *Plot) At(v XY) XY {
	share := func(value float64, s Scale) float64 { return min(max((value-s.Min)/(s.Max-s.Min), 0), 1) }
	return XY{Left + (Right-Left)*share(v.X, p.X), Bottom - (Bottom-Top)*share(v.Y, p.Y)}
}

// Line draws values, leaving out those that are not numbers or too close together to see.
func (p *Plot) Line(pen Pen, values ...XY) {
	var points []XY
	for i, v := range values {
		at := p.At(v)
		if n := len(points); !math.IsNaN(at.X+at.Y) && (n == 0 || i == len(values)-1 || math.Abs(at.X-points[n-1].X)+math.Abs(at.Y-points[n-1].Y) > 0.7) {
			points = append(points, at)
		}
	}
	if len(points) > 1 {
		p.Draw(pen, points...)
	}
}

// Mark draws a diamond.
func (p *Plot) Mark(colour Colour, v XY) {
	if at := p.At(v); !math.IsNaN(at.X + at.Y) {
		p.Draw(Pen{Colour: colour}, XY{at.X - 4.5, at.Y}, XY{at.X, at.Y - 4.5}, XY{at.X + 4.5, at.Y}, XY{at.X, at.Y + 4.5})
	}
}

// Key adds to the legend, from the right.
func (p *Plot) Key(pen Pen, name string) {
	start := p.legend - 6.2*float64(len([]rune(name)))
	p.Write(XY{start, 12}, 0, Ink, name)
	p.Draw(pen, XY{start - 20, 8.5}, XY{start - 4, 8.5})
	p.legend = start - 28
}
