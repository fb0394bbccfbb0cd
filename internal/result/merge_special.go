package result

import (
	"fmt"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/damage/life"
)

// The functions in this file are given parts that each have a step, the latest first.

// The times before the last step that [Recent] covers.
const (
	usageRateWindow      = 7 * 24 * time.Hour
	costliestCycleWindow = 24 * time.Hour
)

// passingWarnings describe the present, on which only the latest part can speak.
var passingWarnings = []string{"silent", "backup_failed"}

// mergeMechanism adds a mechanism's damage. Every part includes the prior service, which must count only once.
func mergeMechanism(f field) {
	address := f.values[0].Addr().Interface()
	index := slices.IndexFunc(Mechanisms, func(m Mechanism) bool { return address == m.Total(&f.parts[0]) })
	if index < 0 {
		panic(fmt.Sprintf("%s needs an entry in Mechanisms", f.name))
	}
	m := Mechanisms[index]
	total := *m.Total(&f.parts[0])
	for _, part := range f.parts[1:] {
		total += *m.Total(&part) - m.Of(part.PriorDamage())
	}
	f.whole.SetFloat(total)
}

// countedFatigue leaves out the prior service.
func countedFatigue(r Result) float64 { return r.FatigueDamage - r.PriorDamage().Fatigue }

func firstTime(parts []Result) time.Time {
	return *slices.MinFunc(parts, func(a, b Result) int { return a.FirstTime.Compare(*b.FirstTime) }).FirstTime
}

// elapsedHours runs from the first step of any part to the last.
func elapsedHours(parts ...Result) float64 { return parts[0].LastTime.Sub(firstTime(parts)).Hours() }

// monitoredHours exceeds the elapsed time if parts ran side by side.
func monitoredHours(parts []Result) (hours float64) {
	for _, part := range parts {
		hours += part.Coverage * elapsedHours(part)
	}
	return hours
}

func mergeCoverage(parts []Result) float64 {
	elapsed := elapsedHours(parts...)
	if elapsed == 0 {
		return parts[0].Coverage
	}
	return min(1, monitoredHours(parts)/elapsed)
}

// mergeUnmonitored includes the time between parts, and leaves out a gap in one part that another fills.
func mergeUnmonitored(parts []Result) float64 {
	return max(0, elapsedHours(parts...)-monitoredHours(parts))
}

// mergePace gives the rates that one count of all the parts would have found. The monitored time is at most the
// elapsed time, so the rates of parts that ran side by side add up, as their damage does. The spread and the skew
// cannot be recovered without the days behind them, and the largest of each errs on the early side.
func mergePace(parts []Result) life.Pace {
	pace := life.Pace{Spread: parts[0].Life.Pace.Spread, Skew: parts[0].Life.Pace.Skew}
	for _, part := range parts {
		pace.Monitored += part.Life.Pace.Monitored
		pace.Spread = max(pace.Spread, part.Life.Pace.Spread)
		pace.Skew = max(pace.Skew, part.Life.Pace.Skew)
	}
	elapsed := elapsedHours(parts...)
	pace.Monitored = min(pace.Monitored, elapsed)
	if pace.Monitored == 0 {
		return pace
	}
	for _, m := range Mechanisms {
		// A pace's unseen damage is its rate times the elapsed time, less the damage that was charged.
		var monitored, charged float64
		for _, part := range parts {
			own := part.Life.Pace
			monitored += m.Of(own.Rate) * own.Monitored
			charged += m.Of(own.Rate)*elapsedHours(part) - m.Of(own.Unseen)
		}
		rate := monitored / pace.Monitored
		*m.In(&pace.Rate) = rate
		*m.In(&pace.Unseen) = max(0, rate*elapsed-charged)
	}
	return pace
}

func mergeSpans(parts []Result) []Span {
	spans := []Span{}
	for _, part := range slices.Backward(parts) {
		spans = append(spans, part.Spans...)
	}
	slices.SortStableFunc(spans, func(a, b Span) int { return a.Start.Compare(b.Start) })
	return spans
}

// mergeFaults keeps the open faults and the latest of the ended ones.
func mergeFaults(parts []Result) []Fault {
	var open, ended []Fault
	for _, part := range slices.Backward(parts) {
		for _, fault := range endQuietFaults(part.Faults, part, parts[0]) {
			if fault.Open {
				open = append(open, fault)
			} else {
				ended = append(ended, fault)
			}
		}
	}
	slices.SortStableFunc(ended, func(a, b Fault) int { return a.End.Compare(b.End) })
	faults := append([]Fault{}, ended[max(0, len(ended)-EndedFaultsShown):]...)
	return SortFaults(append(faults, open...))
}

// endQuietFaults returns some faults of a part as they stand at the latest part's last step. An origin that is fed
// no more never ends its own faults, which would keep the point's sensor alert firing for good.
func endQuietFaults(faults []Fault, part, latest Result) []Fault {
	if part.LastTime == nil || part.LastTime.Equal(*latest.LastTime) {
		return faults
	}
	faults = slices.Clone(faults)
	for i, fault := range faults {
		faults[i].Open = fault.Open && latest.LastTime.Sub(fault.End) < FaultQuiet
	}
	return faults
}

// mergeWarnings keeps each code once, with the message of the latest part that has it.
func mergeWarnings(parts []Result) []Warning {
	warnings := append([]Warning{}, parts[0].Warnings...)
	for _, part := range parts[1:] {
		for _, w := range part.Warnings {
			if !slices.Contains(passingWarnings, w.Code) && !HasWarning(warnings, w.Code) {
				warnings = append(warnings, w)
			}
		}
	}
	return warnings
}

// mergeUsageRate takes from each part the share of its own last week that lies in the last week of the whole.
// It assumes that the part's usage was spread evenly over that time.
func mergeUsageRate(parts []Result) (rate float64) {
	weekStart := parts[0].LastTime.Add(-usageRateWindow)
	for _, part := range parts {
		covered := min(usageRateWindow, part.LastTime.Sub(*part.FirstTime))
		shared := part.LastTime.Sub(weekStart)
		switch {
		case shared >= covered:
			rate += part.Recent.UsageRate
		case shared > 0:
			rate += part.Recent.UsageRate * shared.Hours() / covered.Hours()
		}
	}
	return rate
}

func mergeCostliestCycle(parts []Result) *Cycle {
	dayStart := parts[0].LastTime.Add(-costliestCycleWindow)
	costliest := parts[0].Recent.Cycle
	for _, part := range parts[1:] {
		cycle := part.Recent.Cycle
		if cycle != nil && !cycle.End.Before(dayStart) && (costliest == nil || cycle.Damage > costliest.Damage) {
			costliest = cycle
		}
	}
	return costliest
}
