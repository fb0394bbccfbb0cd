package engine

import (
	"fmt"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
)

// ExportWarnings say what was recognised of how a historian exported a channel, and what was done about it.
func ExportWarnings(channel *plant.Channel, e ingest.Export) []result.Warning {
	var w warnings
	scan := IntervalText(e.Scan)
	w.addIf(e.Held, "held",
		"%s is measured each %s, and repeated in faster rows; each measurement is used once", channel.Name, scan)
	w.addIf(e.Interpolated, "interpolated",
		"%s is drawn on straight lines between measurements %s or more apart; only those are used", channel.Name, scan)

	var silence string
	if e.Sparse && channel.MaxGap == 0 {
		silence = fmt.Sprintf("; a silence of up to %s is taken for no gap, so set max_gap to the longest "+
			"that the historian goes without storing a value", IntervalText(e.Silence))
	}
	w.addIf(e.Band > 0, "dead_band",
		"%s is stored only when it has changed by about %s, so smaller swings are unseen%s",
		channel.Name, channel.DifferenceText(e.Band), silence)
	w.addIf(e.Compressed, "compressed",
		"%s is compressed to the samples at which it bends, and is taken to go straight between them%s",
		channel.Name, silence)
	return w
}

// IntervalText writes an interval to three digits, in the unit that suits it.
func IntervalText(interval time.Duration) string {
	seconds := interval.Seconds()
	switch {
	case seconds >= 7200:
		return fmt.Sprintf("%.3g h", seconds/3600)
	case seconds >= 600 || seconds >= 120 && math.Mod(math.Round(seconds), 60) == 0:
		return fmt.Sprintf("%.3g min", seconds/60)
	}
	return fmt.Sprintf("%.3g s", seconds)
}
