package engine

import (
	"fmt"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
)

// warnOfClocks says which channels had wrong times, and why. Retimed is the number of all samples that were moved.
// It includes those of a format-1 record, which does not say whose they were.
func warnOfClocks(w *warnings, faults []ingest.ClockFault, retimed int64) {
	var moved, setAside []string
	for _, f := range faults {
		cause := describeClock(f)
		if f.Moved > 0 {
			moved = append(moved, fmt.Sprintf("%d of %s, as %s", f.Moved, f.Channel, cause))
			retimed -= f.Moved
		}
		if f.SetAside > 0 {
			setAside = append(setAside, fmt.Sprintf("%d of %s, as %s", f.SetAside, f.Channel, cause))
		}
	}
	if retimed > 0 {
		moved = append(moved, fmt.Sprintf("%d, as a device's clock jumped", retimed))
	}
	var parts []string
	if len(moved) > 0 {
		parts = append(parts, "samples were moved in time: "+strings.Join(moved, "; "))
	}
	if len(setAside) > 0 {
		parts = append(parts, "samples were set aside for their time: "+strings.Join(setAside, "; "))
	}
	w.addIf(len(parts) > 0, "clock_jumped", "%s", strings.Join(parts, "; and "))
}

func describeClock(f ingest.ClockFault) string {
	switch f.Cause {
	case ingest.ClockCorrected:
		return "its clock was unset, ran ahead or had jumped"
	case ingest.ClockOffset:
		return "its clock was " + describeOffset(f.Shift) + " the other channels'"
	case ingest.ClockUnset:
		return "its clock had not been set"
	case ingest.ClockOld:
		return "its time was far older than the data that came with it"
	case ingest.UndatedRecord:
		return "the record began on a clock that was not set, and keeps to that clock"
	}
	return "its clock jumped ahead"
}

func describeOffset(shift time.Duration) string {
	switch {
	case shift < 0:
		return (-shift).Round(time.Second).String() + " ahead of"
	case shift > 0:
		return shift.Round(time.Second).String() + " behind"
	}
	return "far from"
}
