package engine

import (
	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

func warnOfRuledOut(w *warnings, f sensors.Failures) {
	w.addIf(f.Count > 0, "ruled_out", "readings that were not the pipe's were left out as gaps, with the run-up to "+
		"them (%d in all); the latest were of %s at %s: %s", f.Count, f.Channel, timestamp.Format(f.Time), f.Cause)
}
