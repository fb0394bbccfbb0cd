package engine

import (
	"math"
	"slices"

	"github.com/pipewarden/pipewarden/internal/container/sliding"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/strainrecon/wall"
)

// wallProfiles lines the temperature profiles of one wall up with the steps, which have other times.
type wallProfiles struct {
	ahead     []wall.Profile // those that no step has reached
	behind    wall.Profile   // the latest that a step has reached
	hasBehind bool

	// current is the profile at the latest step. While the wall is unseen it stays as it was, so that a gap makes no
	// transient.
	current wall.Profile
	known   bool // the wall has been seen
	seen    bool // it was seen at the latest step

	buffer sliding.Room[wall.Profile]
}

func (w *wallProfiles) add(profiles []wall.Profile) {
	if len(profiles) > 0 {
		w.ahead = w.buffer.Extend(w.ahead, len(profiles))
		copy(w.ahead[len(w.ahead)-len(profiles):], profiles)
	}
}

// reach reports whether there is a profile ahead for a time, or for a later one.
func (w *wallProfiles) reach(at int64) bool {
	return len(w.ahead) > 0 && w.ahead[len(w.ahead)-1].Time >= at
}

func (w *wallProfiles) moveTo(at int64) {
	for len(w.ahead) > 0 && w.ahead[0].Time <= at {
		w.behind = w.ahead[0]
		w.hasBehind = true
		w.ahead = w.ahead[1:]
	}
	// An estimator marks a time at which it could not see the wall with a mean of NaN.
	seenBehind := w.hasBehind && !math.IsNaN(w.behind.Mean)
	seenAhead := len(w.ahead) > 0 && !math.IsNaN(w.ahead[0].Mean)
	w.seen = seenBehind && (seenAhead || w.behind.Time == at)
	switch {
	case seenBehind && seenAhead:
		w.current = interpolate(&w.behind, &w.ahead[0], at)
	case seenBehind:
		w.current = w.behind
	case seenAhead && !w.known: // the record opens with the first state that could be seen
		w.current = w.ahead[0]
	default:
		return
	}
	w.known = true
}

func interpolate(from, to *wall.Profile, at int64) wall.Profile {
	share := float64(at-from.Time) / float64(to.Time-from.Time)
	return wall.Profile{
		Time:  at,
		Bore:  from.Bore + share*(to.Bore-from.Bore),
		Mean:  from.Mean + share*(to.Mean-from.Mean),
		Outer: from.Outer + share*(to.Outer-from.Outer),
	}
}

func (w wallProfiles) clone() wallProfiles {
	w.ahead = slices.Clone(w.ahead)
	w.buffer = sliding.Room[wall.Profile]{}
	return w
}

func storeProfiles(w wallProfiles) format1.PointWall {
	return format1.PointWall{
		Ahead:   convertAll(w.ahead, storeProfile),
		Behind:  storeProfile(w.behind),
		Passed:  w.hasBehind,
		Profile: storeProfile(w.current),
		Known:   w.known,
		Seen:    w.seen,
	}
}

func restoreProfiles(w format1.PointWall) wallProfiles {
	return wallProfiles{
		ahead:     convertAll(w.Ahead, restoreProfile),
		behind:    restoreProfile(w.Behind),
		hasBehind: w.Passed,
		current:   restoreProfile(w.Profile),
		known:     w.Known,
		seen:      w.Seen,
	}
}

func storeProfile(p wall.Profile) format1.PointProfile {
	return format1.PointProfile{Time: p.Time, Bore: p.Bore, Mean: p.Mean, Outer: p.Outer}
}

func restoreProfile(p format1.PointProfile) wall.Profile {
	return wall.Profile{Time: p.Time, Bore: p.Bore, Mean: p.Mean, Outer: p.Outer}
}
