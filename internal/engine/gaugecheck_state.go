package engine

import "github.com/pipewarden/pipewarden/internal/store/format2"

// This file converts the parts of the gauge check to and from their stored form.

func storeCalibration(v calibrationWatch) format2.PointCalibration {
	return format2.PointCalibration{
		Samples:     v.samples,
		Latest:      storeTimedValue(v.latest),
		Calm:        storeServiceState(v.calm),
		Usual:       v.usual,
		Sudden:      v.sudden,
		Foot:        storeTimedValue(v.foot),
		Peak:        v.peak,
		Edges:       v.edges,
		From:        v.from,
		Before:      storeServiceState(v.before),
		Size:        v.size,
		Offset:      v.offset,
		Level:       v.level,
		Count:       v.count,
		Repetitions: v.repetitions,
		Found:       storeShunt(v.found),
		Earlier:     storeShunt(v.earlier),
		PreviousEnd: v.previousEnd,
	}
}

func restoreCalibration(v format2.PointCalibration) calibrationWatch {
	return calibrationWatch{
		samples:     v.Samples,
		latest:      restoreTimedValue(v.Latest),
		calm:        restoreServiceState(v.Calm),
		usual:       v.Usual,
		sudden:      v.Sudden,
		foot:        restoreTimedValue(v.Foot),
		peak:        v.Peak,
		edges:       v.Edges,
		from:        v.From,
		before:      restoreServiceState(v.Before),
		size:        v.Size,
		offset:      v.Offset,
		level:       v.Level,
		count:       v.Count,
		repetitions: v.Repetitions,
		found:       restoreShunt(v.Found),
		earlier:     restoreShunt(v.Earlier),
		previousEnd: v.PreviousEnd,
	}
}

func storeDrift(v *driftCheck) format2.PointDrift {
	return format2.PointDrift{
		From:   v.from,
		Steps:  v.steps,
		Sum:    storeServiceState(v.sum),
		Low:    storeServiceState(v.low),
		High:   storeServiceState(v.high),
		Latest: storeServiceState(v.latest),
		Broken: v.broken,
		States: [maxStates]format2.PointLikeState(convertAll(v.states[:], storeLikeState)),
		Gauges: convertAll(v.gauges, storeGaugeDrift),
	}
}

func restoreDrift(v *format2.PointDrift) driftCheck {
	return driftCheck{
		from:   v.From,
		steps:  v.Steps,
		sum:    restoreServiceState(v.Sum),
		low:    restoreServiceState(v.Low),
		high:   restoreServiceState(v.High),
		latest: restoreServiceState(v.Latest),
		broken: v.Broken,
		states: [maxStates]likeState(convertAll(v.States[:], restoreLikeState)),
		gauges: convertAll(v.Gauges, restoreGaugeDrift),
	}
}

func storeLikeState(v likeState) format2.PointLikeState {
	return format2.PointLikeState{
		ServiceState: storeServiceState(v.serviceState),
		Visits:       v.visits,
		Last:         v.last,
		UnlikeHours:  v.unlikeHours,
	}
}

func restoreLikeState(v format2.PointLikeState) likeState {
	return likeState{
		serviceState: restoreServiceState(v.ServiceState),
		visits:       v.Visits,
		last:         v.Last,
		unlikeHours:  v.UnlikeHours,
	}
}

func storeGaugeDrift(v gaugeDrift) format2.PointGaugeDrift {
	return format2.PointGaugeDrift{
		Sum:     v.sum,
		Steps:   v.steps,
		Series:  [maxStates]format2.PointLikeReadings(convertAll(v.series[:], storeLikeReadings)),
		Rate:    v.rate,
		Running: v.running,
		Since:   v.since,
		Removed: v.removed,
		Counted: v.counted,
		Open:    storeLikeReadings(v.open),
	}
}

func restoreGaugeDrift(v format2.PointGaugeDrift) gaugeDrift {
	return gaugeDrift{
		sum:     v.Sum,
		steps:   v.Steps,
		series:  [maxStates]likeReadings(convertAll(v.Series[:], restoreLikeReadings)),
		rate:    v.Rate,
		running: v.Running,
		since:   v.Since,
		removed: v.Removed,
		counted: v.Counted,
		open:    restoreLikeReadings(v.Open),
	}
}

func storeLikeReadings(v likeReadings) format2.PointLikeReadings {
	return format2.PointLikeReadings{
		Known:       v.known,
		From:        v.from,
		Latest:      storeTimedValue(v.latest),
		Held:        storeStrainOverTime(v.held),
		Away:        storeStrainOverTime(v.away),
		LargestHeld: v.largestHeld,
	}
}

func restoreLikeReadings(v format2.PointLikeReadings) likeReadings {
	return likeReadings{
		known:       v.Known,
		from:        v.From,
		latest:      restoreTimedValue(v.Latest),
		held:        restoreStrainOverTime(v.Held),
		away:        restoreStrainOverTime(v.Away),
		largestHeld: v.LargestHeld,
	}
}

func storeShunt(v shunt) format2.PointShunt {
	return format2.PointShunt{From: v.from, To: v.to, Size: v.size}
}

func restoreShunt(v format2.PointShunt) shunt {
	return shunt{from: v.From, to: v.To, size: v.Size}
}

func storeServiceState(v serviceState) format2.PointServiceState {
	return format2.PointServiceState{Temperature: v.temperature, Pressure: v.pressure}
}

func restoreServiceState(v format2.PointServiceState) serviceState {
	return serviceState{temperature: v.Temperature, pressure: v.Pressure}
}

func storeStrainOverTime(v strainOverTime) format2.PointStrainOverTime {
	return format2.PointStrainOverTime{Strain: v.strain, Hours: v.hours}
}

func restoreStrainOverTime(v format2.PointStrainOverTime) strainOverTime {
	return strainOverTime{strain: v.Strain, hours: v.Hours}
}
