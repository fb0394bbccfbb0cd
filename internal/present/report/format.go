package report

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/result"
)

// Name is a result's component and point.
func Name(r result.Result) string { return r.Component + "/" + r.Name }

// Percent writes a share of life, to three digits.
func Percent(share float64) string {
	size := math.Abs(share)
	switch {
	case math.IsNaN(share):
		return "unknown"
	case size == 0:
		return "0%"
	case size < 1e-7:
		return "<0.00001%"
	case size >= 1e3:
		return ">100000%"
	}
	decimals := max(0, 2-int(math.Floor(math.Log10(100*size))))
	return fmt.Sprintf("%.*f%%", decimals, 100*share)
}

// Usage writes a point's usage, in such a way that a point with no data does not look unused.
func Usage(r result.Result) string {
	switch {
	case r.Samples == 0 && r.Prior == nil:
		return "no data"
	case r.Life.Status == result.NotAssessed && r.Usage == 0:
		return string(result.NotAssessed)
	case r.Samples == 0 || r.Error != "":
		return "over " + Percent(r.Usage)
	}
	return Percent(r.Usage)
}

// Coverage writes a share of time. It rounds down, so that 100% means no gap at all.
func Coverage(share float64) string { return fmt.Sprintf("%.1f%%", math.Floor(1000*share+1e-9)/10) }

// Minute writes a time in UTC.
func Minute(t time.Time) string { return t.UTC().Format("2006-01-02 15:04") }

func date(t *time.Time, otherwise string) string {
	if t == nil {
		return otherwise
	}
	return t.UTC().Format(time.DateOnly)
}

func duration(d time.Duration) string {
	if d < 100*time.Minute {
		return fmt.Sprintf("%.0f min", math.Ceil(d.Minutes()))
	}
	return fmt.Sprintf("%.1f h", d.Hours())
}

// band writes the three dates of a forecast, or why there are none.
func band(l result.Life, d result.Dates) string {
	if d.P10 == nil {
		return l.Date(nil)
	}
	return fmt.Sprintf("P10 %s, P50 %s, P90 %s", l.Date(d.P10), l.Date(d.P50), l.Date(d.P90))
}

// byMechanism writes each mechanism's damage, as in "fatigue 1.00%, creep 2.00%".
func byMechanism(damage life.Damage, separator string) string {
	var parts []string
	for _, m := range result.Mechanisms {
		parts = append(parts, m.Name+" "+Percent(m.Of(damage)))
	}
	return strings.Join(parts, separator)
}

// inWords turns a code such as "open_circuit" into "open circuit".
func inWords[Code ~string](code Code) string { return strings.ReplaceAll(string(code), "_", " ") }

// sentence gives a text a capital and a full stop.
func sentence(text string) string {
	return strings.ToUpper(text[:1]) + strings.TrimSuffix(text[1:], ".") + "."
}
