package engine

import (
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
	"github.com/pipewarden/pipewarden/strainrecon/wall"
)

// A trace starts with fine bins, and coarsens them until it spans about a day.
const (
	traceBins   = 300
	finestBin   = int64(time.Second)
	coarsestBin = 256 * finestBin
)

// trace keeps the extremes of a point's latest strains and temperatures, for the charts on its page.
type trace struct {
	hasThermometer bool

	width   int64        // of a bin, in nanoseconds; zero before the first step
	closed  []result.Bin // oldest first
	current result.Bin
}

// take adds a step to its bin. The profile is the first wall's, or nil.
func (t *trace) take(s *step, profile *wall.Profile) {
	if t.width <= 0 || s.time >= t.current.Time+t.width {
		t.openBin(s.time)
	}
	if t.hasThermometer {
		t.current.Temperature.Add(s.temperature.value)
	}
	if len(s.spots) == 0 {
		return
	}
	t.current.Strain.Add(s.spots[s.severest].Elastic.Mises())
	if profile != nil {
		t.current.Bore.Add(profile.Bore)
	}
}

func (t *trace) openBin(at int64) {
	if t.width > 0 {
		t.closed = append(t.closed, t.current)
	}
	t.width = max(t.width, finestBin)
	for len(t.closed) >= traceBins && t.width < coarsestBin {
		t.coarsen()
	}
	t.closed = t.closed[max(0, len(t.closed)-traceBins):]
	empty := result.Extent{Min: math.MaxFloat32, Max: -math.MaxFloat32}
	t.current = result.Bin{Time: floorTime(at, t.width), Strain: empty, Temperature: empty, Bore: empty}
}

// coarsen doubles the width of the bins, and merges those that then coincide.
func (t *trace) coarsen() {
	t.width *= 2
	var merged []result.Bin
	for _, bin := range t.closed {
		bin.Time = floorTime(bin.Time, t.width)
		if len(merged) == 0 || merged[len(merged)-1].Time != bin.Time {
			merged = append(merged, bin)
			continue
		}
		last := &merged[len(merged)-1]
		last.Strain = last.Strain.With(bin.Strain)
		last.Temperature = last.Temperature.With(bin.Temperature)
		last.Bore = last.Bore.With(bin.Bore)
	}
	t.closed = merged
}

// bins lists all the bins, with the open one last.
func (t *trace) bins() []result.Bin {
	if t.width == 0 {
		return nil
	}
	return append(slices.Clip(t.closed), t.current)
}

// clone shares the closed bins, which are never changed in place.
func (t *trace) clone() trace {
	c := *t
	c.closed = slices.Clip(t.closed)
	return c
}

func (t *trace) save(record *format2.PointRecord) {
	record.History.Trace = format1.PointTrace{
		Width:   t.width,
		Bins:    convertAll(t.closed, storeBin),
		Current: storeBin(t.current),
	}
}

func (t *trace) restore(record *format2.PointRecord) {
	stored := &record.History.Trace
	t.width = stored.Width
	t.closed = convertAll(stored.Bins, restoreBin)
	t.current = restoreBin(stored.Current)
}

func storeBin(b result.Bin) format1.PointBin {
	store := func(e result.Extent) format1.PointExtent { return format1.PointExtent{Min: e.Min, Max: e.Max} }
	return format1.PointBin{
		Time:        b.Time,
		Strain:      store(b.Strain),
		Temperature: store(b.Temperature),
		Bore:        store(b.Bore),
	}
}

func restoreBin(b format1.PointBin) result.Bin {
	restore := func(e format1.PointExtent) result.Extent { return result.Extent{Min: e.Min, Max: e.Max} }
	return result.Bin{
		Time:        b.Time,
		Strain:      restore(b.Strain),
		Temperature: restore(b.Temperature),
		Bore:        restore(b.Bore),
	}
}
