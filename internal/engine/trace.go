package engine

import (
	"math"
	"slices"
	"time"
)

// A trace starts fine, and coarsens until it spans about a day.
const (
	traceBins   = 300
	finestBin   = int64(time.Second)
	coarsestBin = 256 * finestBin
)

// Extent is the least and the greatest of some values. With none, Min is above Max.
type Extent struct{ Min, Max float32 }

var noExtent = Extent{math.MaxFloat32, -math.MaxFloat32}

func (e *Extent) add(value float64) {
	if v := float32(value); v < e.Min || v > e.Max { // false for NaN
		e.Min, e.Max = min(e.Min, v), max(e.Max, v)
	}
}

func (e Extent) with(o Extent) Extent { return Extent{min(e.Min, o.Min), max(e.Max, o.Max)} }

// Bin holds the extremes from its time, in Unix nanoseconds, to the next bin's. Strain is the Mises strain.
type Bin struct {
	Time                      int64
	Strain, Temperature, Bore Extent
}

// trace keeps a point's latest readings for the page. Its slice is only appended to, so copies may share it.
type trace struct {
	Width   int64
	Bins    []Bin
	Current Bin
}

func (t *trace) open(at int64) {
	if t.Width > 0 {
		if at < t.Current.Time+t.Width {
			return
		}
		t.Bins = append(t.Bins, t.Current)
	}
	for t.Width = max(t.Width, finestBin); len(t.Bins) >= traceBins && t.Width < coarsestBin; {
		t.coarsen()
	}
	t.Bins = t.Bins[max(0, len(t.Bins)-traceBins):]
	t.Current = Bin{at - (at%t.Width+t.Width)%t.Width, noExtent, noExtent, noExtent}
}

func (t *trace) coarsen() {
	t.Width *= 2
	var bins []Bin
	for _, b := range t.Bins {
		b.Time -= (b.Time%t.Width + t.Width) % t.Width
		if n := len(bins) - 1; n >= 0 && bins[n].Time == b.Time {
			bins[n] = Bin{b.Time, bins[n].Strain.with(b.Strain), bins[n].Temperature.with(b.Temperature), bins[n].Bore.with(b.Bore)}
		} else {
			bins = append(bins, b)
		}
	}
	t.Bins = bins
}

func (t *trace) all() []Bin {
	if t.Width == 0 {
		return nil
	}
	return append(slices.Clip(t.Bins), t.Current)
}
