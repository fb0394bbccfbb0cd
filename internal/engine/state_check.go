package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// damaged says that an error, if there is one, lies in a stored state and not in the settings.
func damaged(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the stored state is damaged: %w", err)
}

// checkBooks makes sure that a stored point has a governing book, and that its books, accounts and spots match.
func checkBooks(record *format2.PointRecord) error {
	books := record.History.Books
	if len(books) == 0 || len(record.Accounts) != len(books) {
		return fmt.Errorf("it has %d books, and accounts for %d", len(books), len(record.Accounts))
	}
	extensions := record.Spots.Tallies
	if len(extensions) > 0 && !slices.EqualFunc(books, extensions, sameSpots) {
		return errors.New("the two parts of its tallies do not match")
	}
	spots := len(record.Positions)
	for i, b := range books {
		accounts := len(record.Accounts[i])
		if accounts != spots || len(b.Spots) != max(1, spots) {
			return fmt.Errorf("%s has %d accounts and %d tallies for %d spots", b.Name, accounts, len(b.Spots), spots)
		}
	}
	return nil
}

func sameSpots(b format1.PointBook, extensions []format2.PointTally) bool {
	return len(b.Spots) == len(extensions)
}

// checkCourse makes sure that a stored point has the shape of the settings that its fingerprint names.
func checkCourse(record *format2.PointRecord, settings *plant.Point, w *wiring) error {
	course := &record.Course
	signals := len(w.bank.Tracks)
	walls := len(settings.Walls)
	terms := len(course.Path.Terms)
	watched := len(record.Gauges.Calibrations)
	settled := len(record.Spots.Sides.Settled)
	switch {
	case len(record.Positions) != len(settings.Spots):
		return fmt.Errorf("it has %d spots, not %d", len(record.Positions), len(settings.Spots))
	case len(record.Walls) != walls || len(course.Walls) != walls:
		return fmt.Errorf("it has %d estimators and %d profiles for %d walls", len(record.Walls), len(course.Walls),
			walls)
	case len(course.Signals) != len(course.Times)*signals:
		return fmt.Errorf("it has %d signals for %d waiting steps of %d", len(course.Signals), len(course.Times),
			signals)
	case walls == 0 && len(course.Times) > 0:
		return fmt.Errorf("%d steps wait for a wall, and there is none", len(course.Times))
	case settled != 0 && settled != len(settings.Spots):
		return fmt.Errorf("it has settled states for %d spots, not %d", settled, len(settings.Spots))
	case watched != len(record.Gauges.Drift.Gauges) || watched != 0 && watched != len(w.gauges):
		return fmt.Errorf("its checks of calibration and drift do not fit %d gauges", len(w.gauges))
	case terms != 0 && terms != len(w.terms):
		return fmt.Errorf("it has %d channels of a transfer matrix, not %d", terms, len(w.terms))
	}
	for _, signal := range course.Signals {
		if signal.StandIn < 0 || signal.StandIn > signals {
			return fmt.Errorf("a waiting step names substitute %d of %d", signal.StandIn, signals)
		}
	}
	return nil
}
