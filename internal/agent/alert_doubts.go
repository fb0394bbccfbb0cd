package agent

import (
	"fmt"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

const (
	week = 7 * 24 * time.Hour
	// peakMemory is how long after a doubted reading a peak of temperature or of ramp may still come from it.
	peakMemory = 10 * time.Minute
)

// doubtOf says what to check first if a rule's value rests on doubted readings or on gaps. Otherwise it is empty.
func doubtOf(kind alerts.Kind, r *result.Result, settings *plant.Point) string {
	const advice = "Check the sensor and its records first:"
	on := &r.RestsOn
	envelope := plant.Envelope(settings)
	switch kind {
	case alerts.Usage, alerts.RemainingLife:
		if share := r.DoubtedUsage(envelope) / r.Usage; share >= result.NotableShare {
			return fmt.Sprintf("%s %.0f%% of the usage rests on doubt, mostly on %s.", advice, 100*share, on.Cause)
		}
	case alerts.DamageRate:
		// The damage in doubt is known for the whole record only, which bounds the last week's part of it.
		weeksUsage := r.Recent.UsageRate * week.Seconds() / units.Year
		share := min(1, r.DoubtedUsage(envelope)/weeksUsage)
		f := latestFault(r, week, func(f *result.Fault) bool {
			return f.Action == result.Kept || f.Action == result.Unmonitored
		})
		if f != nil && share >= result.NotableShare {
			return fmt.Sprintf("%s up to %.0f%% of this rests on doubt, lately on %s (%s).",
				advice, 100*share, f.Channel, f.Reason)
		}
	case alerts.LargeCycle:
		if on.CycleCause != "" {
			return fmt.Sprintf("%s this cycle rests on %s.", advice, on.CycleCause)
		}
	case alerts.Temperature, alerts.RampRate:
		f := latestFault(r, peakMemory, func(f *result.Fault) bool {
			return f.Action == result.Kept && slices.Contains(settings.Thermometers, ingest.ChannelKey(f.Channel))
		})
		if f != nil {
			return fmt.Sprintf("%s this may rest on doubted readings of %s (%s).", advice, f.Channel, f.Reason)
		}
	}
	return ""
}

// latestFault returns the latest fault of some kind that lasted into a time before the last step, or nil.
func latestFault(r *result.Result, within time.Duration, ofKind func(*result.Fault) bool) *result.Fault {
	for i, f := range slices.Backward(r.Faults) {
		if ofKind(&f) && r.LastTime != nil && r.LastTime.Sub(f.End) <= within {
			return &r.Faults[i]
		}
	}
	return nil
}
