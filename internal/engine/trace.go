package engine

import (
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/internal/result"
)

// A trace starts fine, and coarsens until it spans about a day.
const (
	traceBins   = 300
	finestBin   = int64(time.Second)
	coarsestBin = 256 * finestBin
)

var noExtent = result.Extent{Min: math.MaxFloat32, Max: -math.MaxFloat32}

// trace keeps a point's latest readings for the page. Its slice is only appended to, so copies may share it.
type trace struct {
	Width   int64
	Bins    []result.Bin
	Current result.Bin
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
	t.Current = result.Bin{Time: at - (at%t.Width+t.Width)%t.Width, Strain: noExtent, Temperature: noExtent, Bore: noExtent}
}

func (t *trace) coarsen() {
	t.Width *= 2
	var bins []result.Bin
	for _, b := range t.Bins {
		b.Time -= (b.Time%t.Width + t.Width) % t.Width
		if n := len(bins) - 1; n >= 0 && bins[n].Time == b.Time {
			bins[n] = result.Bin{Time: b.Time, Strain: bins[n].Strain.With(b.Strain), Temperature: bins[n].Temperature.With(b.Temperature), Bore: bins[n].Bore.With(b.Bore)}
		} else {
			bins = append(bins, b)
		}
	}
	t.Bins = bins
}

func (t *trace) all() []result.Bin {
	if t.Width == 0 {
		return nil
	}
	return append(slices.Clip(t.Bins), t.Current)
}
