package ingest

import (
	"math"
	"math/bits"
	"time"
)

// A held channel changes only in the first row after each scan. This file finds the scan's period and phase from the
// times of the changes. The period need not be a whole number of rows.

const (
	// leastScanChanges is the fewest changes in which a scan is looked for.
	leastScanChanges = 6
	// scanEvidence is the log-likelihood ratio, against changes in random rows, at which a scan is recognised.
	// The search tries thousands of periods, and is made thousands of times a year.
	scanEvidence = 24
	// leastRatio is the shortest scan that is recognised, in rows.
	leastRatio = 1.1
	// maxFitScans bounds the time that a fit looks back over, and so its work.
	maxFitScans = 160
	// phaseBins is the number of parts into which a period is divided: one for each bit of a word.
	phaseBins = 64
	// maxMisses is how many changes may fall between scans, with few hits among them, before a form is given up.
	maxMisses = 3
	// hitsPerMiss is how many hits make up for a miss.
	hitsPerMiss = 8
)

// scanGrid is the times at which a held channel is measured.
type scanGrid struct {
	period int64
	time   int64 // of a recent scan
	misses float64
}

func (g *scanGrid) periodOr(other int64) int64 {
	if g.period == 0 {
		return other
	}
	return g.period
}

// jitter is the share of its period by which a scan may be early or late. Only many rows to a scan can show much.
func jitter(period, row float64) float64 {
	if period < 6*row {
		return 1.0 / 24
	}
	return 1.0 / 6
}

// latest is the time of the last scan up to a time.
func (g *scanGrid) latest(at int64) int64 {
	return at - ((at-g.time)%g.period+g.period)%g.period
}

// scanOf returns the time at which a value was measured that first shows in a row, given the time of the row before.
// If no scan lies between the two, it returns the row's own time and false.
func (g *scanGrid) scanOf(previous, row int64) (at int64, hit bool) {
	slack := int64(float64(g.period) * jitter(float64(g.period), float64(row-previous)))
	at = g.latest(row + slack)
	if at < previous-slack || at == previous && g.period%(row-previous) == 0 {
		return row, false
	}
	return min(max(at, previous+(row-previous)/64+1), row), true
}

// follow moves the grid as little as a change needs, and reports whether that was by a small part of a row.
func (g *scanGrid) follow(previous, row int64) bool {
	at, hit := g.scanOf(previous, row)
	moved := at - g.latest(at+g.period/2)
	g.time = at
	g.misses = countMiss(g.misses, !hit)
	return hit && 4*max(moved, -moved) < row-previous
}

func countMiss(misses float64, missed bool) float64 {
	if missed {
		return misses + 1
	}
	return max(0, misses-1.0/hitsPerMiss)
}

// fitScan returns the scan that explains the latest changes, or the zero value.
// A short history is tried too, as the older changes may be from another export.
func (t *track) fitScan() scanGrid {
	history := &t.recovery.changes
	for _, limit := range [...]int{len(history.ring), 24, 12} {
		fit := scanFit{history: history, row: float64(t.recovery.rows.median)}
		fit.choose(history.known(limit))
		if fit.count < leastScanChanges || !t.looksMeasured(fit.count) {
			continue
		}
		if grid := fit.search(); grid.period > 0 {
			return grid
		}
	}
	return scanGrid{}
}

// looksMeasured reports whether the latest n changes are like those of a sensor that is scanned. Other signals change
// at even times too: a ramp that is rounded or has a dead band, by like amounts, and real steps, by large ones.
func (t *track) looksMeasured(n int) bool {
	history := &t.recovery.changes
	floor := t.options.Watch.Floor
	var telling int
	for i := range n {
		size := math.Abs(history.back(i).step)
		continues := history.continues(i)
		isCreep := continues && size < widestBand*floor && isNear(size, math.Abs(history.back(i+1).step))
		isRealStep := size > floor && (!t.options.Gradual || !continues)
		if !isCreep && !isRealStep {
			telling++
		}
	}
	return 3*telling >= n && !history.isWave(n)
}

// scanFit is one search for a scan. Its times are nanoseconds before the latest change.
type scanFit struct {
	history *changeHistory
	row     float64

	count             int     // the number of changes that it uses
	span              float64 // from the earliest of them
	shortest, longest float64 // the bounds on the period
}

func (f *scanFit) age(n int) float64 { return float64(f.history.latest - f.history.back(n).time) }

// choose picks up to so many of the latest changes, and bounds the period by them.
func (f *scanFit) choose(limit int) {
	closest := math.Inf(1)
	for f.count = min(1, limit); f.count < limit; f.count++ {
		nearer := min(closest, f.age(f.count)-f.age(f.count-1))
		if f.age(f.count) > maxFitScans*nearer {
			break
		}
		closest = nearer
		f.span = f.age(f.count)
	}
	// Some two changes are taken to be from successive scans. Each change needs a scan of its own.
	f.shortest = max(leastRatio*f.row, 0.95*closest-f.row)
	f.longest = 1.01 * float64(longestScan)
	slack := closest * jitter(closest, f.row)
	if closest < 4*f.row {
		slack = f.row / 100
	}
	for _, scans := range [...]int{1, 2, 4, 7, 11} {
		for i := scans; i < f.count; i++ {
			f.longest = min(f.longest, (f.age(i)-f.age(i-scans)+f.row+slack)/float64(scans))
		}
	}
}

// search tries frequencies so close together that the earliest change moves by one bin from each to the next.
func (f *scanFit) search() scanGrid {
	if f.row == 0 || f.evidence(f.span/f.longest+1) < scanEvidence {
		return scanGrid{}
	}
	// The period with most evidence is taken, or a round number near it. Among equals, the tightest fit decides.
	var best, bestScore float64
	step := 1 / (phaseBins * f.span)
	for frequency := 1 / f.longest; frequency <= 1/f.shortest; frequency += step {
		if _, score := f.gridAt(1 / frequency); score > bestScore {
			best, bestScore = 1/frequency, score
		}
	}
	if best == 0 {
		return scanGrid{}
	}
	for _, unit := range [...]float64{f.row, float64(5 * time.Second), float64(time.Second)} {
		round := math.Round(best/unit) * unit
		if math.Abs(round-best)*f.span/best >= f.row || round < f.shortest {
			continue
		}
		if grid, score := f.gridAt(round); score > 0.8*bestScore {
			return grid
		}
	}
	grid, _ := f.gridAt(best)
	return grid
}

// window is the number of bins within which a row follows its scan, with some to spare for rounding and jitter.
func (f *scanFit) window(period float64) int {
	return int(phaseBins*(f.row/period+jitter(period, f.row))) + 1
}

// bin is the part of the period in which a time lies. Later times have higher bins, and the latest change has zero.
func bin(age, period float64) int {
	return -int(age/period*phaseBins+0.5) & (phaseBins - 1)
}

// phases has a bit for each bin at which the window may end, so that it holds all the changes.
func (f *scanFit) phases(period float64) uint64 {
	window := uint64(1)<<f.window(period) - 1
	possible := window
	for i := 1; i < f.count && possible != 0; i++ {
		possible &= bits.RotateLeft64(window, bin(f.age(i), period))
	}
	return possible
}

// gridAt returns the scan of a period and a score for it, or zeros if its evidence is not enough.
func (f *scanFit) gridAt(period float64) (grid scanGrid, score float64) {
	possible := f.phases(period)
	if possible == 0 {
		return scanGrid{}, 0
	}
	// The changes lie in the bins from first to last, counted from the latest change.
	last := bits.TrailingZeros64(possible)
	width := f.window(period) - bits.TrailingZeros64(^(possible >> last))
	first := last - width
	open := (f.span/period + 1) * max(1, float64(width)*period/phaseBins/f.row)
	if period < 8*f.row {
		open = 0
		for age := 0.0; age < f.span+f.row/2; age += f.row {
			if (bin(age, period)-first)&(phaseBins-1) <= width {
				open++
			}
		}
	}
	// Every scan opens a row. That tells a period from its alias, which puts the changes in the same bins.
	evidence := f.evidence(max(open, f.span/period+1))
	if evidence < scanEvidence {
		return scanGrid{}, 0
	}
	grid = scanGrid{period: int64(math.Round(period)), time: f.history.latest + int64(float64(first)*period/phaseBins)}
	return grid, evidence - float64(width)/phaseBins
}

// evidence is the log-likelihood ratio for changes that all fell in so many open rows, against any rows.
func (f *scanFit) evidence(open float64) float64 {
	changes := float64(f.count)
	logWays := func(rows float64) float64 {
		all, _ := math.Lgamma(max(rows, changes) + 1)
		rest, _ := math.Lgamma(max(rows, changes) - changes + 1)
		return all - rest
	}
	return logWays(f.span/f.row+1) - logWays(open)
}
