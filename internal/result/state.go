package result

import (
	"encoding/json"
	"math"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// Encode returns a result as it is stored. The API's JSON is that of [Result.MarshalJSON], and is free to differ.
func Encode(r Result) ([]byte, error) {
	return json.Marshal(format2.Result{Result: storeResult(r), RestsOn: storeRestsOn(r.RestsOn)})
}

// Decode reads what [Encode] wrote.
func Decode(data []byte) (Result, error) {
	var stored format2.Result
	if err := json.Unmarshal(data, &stored); err != nil {
		return Result{}, err
	}
	r := restoreResult(stored.Result)
	r.RestsOn = restoreRestsOn(stored.RestsOn)
	return r, nil
}

func storeResult(r Result) format1.Result {
	return format1.Result{
		Component:           r.Component,
		Name:                r.Name,
		Samples:             r.Samples,
		FatigueDamage:       r.FatigueDamage,
		CreepDamage:         nilIfNaN(r.CreepDamage),
		Usage:               r.Usage,
		FNP:                 r.FNP,
		MaxRange:            r.MaxRange,
		Error:               r.Error,
		Model:               r.Model,
		CreepParts:          storeCreepParts(r.CreepParts),
		Holds:               storeHolds(r.Holds),
		CriticalPlane:       convertOptional(r.CriticalPlane, storePlane),
		Prior:               convertOptional(r.Prior, storePrior),
		Spans:               convertAll(r.Spans, storeSpan),
		Agent:               r.Agent,
		Comparisons:         convertAll(r.Comparisons, storeComparison),
		BookedFatigueDamage: r.BookedFatigueDamage,
		CycleCount:          r.CycleCount,
		FirstTime:           r.FirstTime,
		LastTime:            r.LastTime,
		UnmonitoredHours:    r.UnmonitoredHours,
		Gaps:                r.Gaps,
		Coverage:            r.Coverage,
		Degraded:            r.Degraded,
		DegradedHours:       r.DegradedHours,
		FaultCount:          r.FaultCount,
		Faults:              convertAll(r.Faults, storeFault),
		Bandwidth:           r.Bandwidth,
		Angle:               r.Angle,
		Angles:              convertAll(r.Angles, storeAngle),
		SetAside:            convertKeys[ingest.Reason, string](r.SetAside),
		Alert:               string(r.Alert),
		Alerts:              convertAll(r.Alerts, storeStanding),
		Life:                storeLife(r.Life),
		Lately:              storeRecent(r.Recent),
		Duty:                storeDuty(r.Duty),
		Warnings:            convertAll(r.Warnings, storeWarning),
		Spectrum:            storeSpectrum(r.Spectrum),
	}
}

func restoreResult(r format1.Result) Result {
	return Result{
		Component:           r.Component,
		Name:                r.Name,
		Samples:             r.Samples,
		FatigueDamage:       r.FatigueDamage,
		CreepDamage:         nanIfNil(r.CreepDamage),
		Usage:               r.Usage,
		FNP:                 r.FNP,
		MaxRange:            r.MaxRange,
		Error:               r.Error,
		Model:               r.Model,
		CreepParts:          restoreCreepParts(r.CreepParts),
		Holds:               restoreHolds(r.Holds),
		CriticalPlane:       convertOptional(r.CriticalPlane, restorePlane),
		Prior:               convertOptional(r.Prior, restorePrior),
		Spans:               convertAll(r.Spans, restoreSpan),
		Agent:               r.Agent,
		Comparisons:         convertAll(r.Comparisons, restoreComparison),
		BookedFatigueDamage: r.BookedFatigueDamage,
		CycleCount:          r.CycleCount,
		FirstTime:           r.FirstTime,
		LastTime:            r.LastTime,
		UnmonitoredHours:    r.UnmonitoredHours,
		Gaps:                r.Gaps,
		Coverage:            r.Coverage,
		Degraded:            r.Degraded,
		DegradedHours:       r.DegradedHours,
		FaultCount:          r.FaultCount,
		Faults:              convertAll(r.Faults, restoreFault),
		Bandwidth:           r.Bandwidth,
		Angle:               r.Angle,
		Angles:              convertAll(r.Angles, restoreAngle),
		SetAside:            convertKeys[string, ingest.Reason](r.SetAside),
		Alert:               alerts.Level(r.Alert),
		Alerts:              convertAll(r.Alerts, restoreStanding),
		Life:                restoreLife(r.Life),
		Recent:              restoreRecent(r.Lately),
		Duty:                restoreDuty(r.Duty),
		Warnings:            convertAll(r.Warnings, restoreWarning),
		Spectrum:            restoreSpectrum(r.Spectrum),
	}
}

func storeCreepParts(c CreepParts) format1.ResultCreepParts {
	return format1.ResultCreepParts{
		Reference:   c.Reference,
		Tension:     c.Tension,
		Compression: c.Compression,
	}
}

func restoreCreepParts(c format1.ResultCreepParts) CreepParts {
	return CreepParts{
		Reference:   c.Reference,
		Tension:     c.Tension,
		Compression: c.Compression,
	}
}

func storeHolds(h Holds) format1.ResultHolds {
	return format1.ResultHolds{
		Count:            h.Count,
		TensionHours:     h.TensionHours,
		CompressionHours: h.CompressionHours,
	}
}

func restoreHolds(h format1.ResultHolds) Holds {
	return Holds{
		Count:            h.Count,
		TensionHours:     h.TensionHours,
		CompressionHours: h.CompressionHours,
	}
}

func storePlane(p damage.Plane) format1.ResultPlane {
	return format1.ResultPlane{
		Angle:       p.Angle,
		Inclination: p.Inclination,
		Slip:        p.Slip,
	}
}

func restorePlane(p format1.ResultPlane) damage.Plane {
	return damage.Plane{
		Angle:       p.Angle,
		Inclination: p.Inclination,
		Slip:        p.Slip,
	}
}

func storePrior(p plant.Prior) format1.ResultPrior {
	return format1.ResultPrior{
		Fatigue: p.Fatigue,
		Creep:   p.Creep,
		Reason:  p.Reason,
	}
}

func restorePrior(p format1.ResultPrior) plant.Prior {
	return plant.Prior{
		Fatigue: p.Fatigue,
		Creep:   p.Creep,
		Reason:  p.Reason,
	}
}

func storeSpan(s Span) format1.ResultSpan {
	return format1.ResultSpan{
		Start:    s.Start,
		Hash:     s.Hash,
		Version:  s.Version,
		Settings: s.Settings,
	}
}

func restoreSpan(s format1.ResultSpan) Span {
	return Span{
		Start:    s.Start,
		Hash:     s.Hash,
		Version:  s.Version,
		Settings: s.Settings,
	}
}

func storeComparison(c Comparison) format1.ResultComparison {
	return format1.ResultComparison{
		Model:         c.Model,
		Since:         c.Since,
		FatigueDamage: c.FatigueDamage,
		CreepDamage:   c.CreepDamage,
		Usage:         c.Usage,
		MaxRange:      c.MaxRange,
		Angle:         c.Angle,
		CriticalPlane: convertOptional(c.CriticalPlane, storePlane),
		Warnings:      convertAll(c.Warnings, storeWarning),
	}
}

func restoreComparison(c format1.ResultComparison) Comparison {
	return Comparison{
		Model:         c.Model,
		Since:         c.Since,
		FatigueDamage: c.FatigueDamage,
		CreepDamage:   c.CreepDamage,
		Usage:         c.Usage,
		MaxRange:      c.MaxRange,
		Angle:         c.Angle,
		CriticalPlane: convertOptional(c.CriticalPlane, restorePlane),
		Warnings:      convertAll(c.Warnings, restoreWarning),
	}
}

func storeAngle(a AngleResult) format1.ResultAngle {
	return format1.ResultAngle{
		Angle:         a.Angle,
		FatigueDamage: a.FatigueDamage,
		CreepDamage:   a.CreepDamage,
		MaxRange:      a.MaxRange,
	}
}

func restoreAngle(a format1.ResultAngle) AngleResult {
	return AngleResult{
		Angle:         a.Angle,
		FatigueDamage: a.FatigueDamage,
		CreepDamage:   a.CreepDamage,
		MaxRange:      a.MaxRange,
	}
}

func storeLife(l Life) format1.ResultLife {
	return format1.ResultLife{
		Status:     string(l.Status),
		AsOf:       l.AsOf,
		Envelope:   storeDates(l.Envelope),
		Inspection: storeDates(l.Inspection),
		InspectAt:  l.InspectAt,
		Due:        l.Due,
		Covers:     l.Covers,
		Pace:       storePace(l.Pace),
	}
}

func restoreLife(l format1.ResultLife) Life {
	return Life{
		Status:     LifeStatus(l.Status),
		AsOf:       l.AsOf,
		Envelope:   restoreDates(l.Envelope),
		Inspection: restoreDates(l.Inspection),
		InspectAt:  l.InspectAt,
		Due:        l.Due,
		Covers:     l.Covers,
		Pace:       restorePace(l.Pace),
	}
}

func storeDates(d Dates) format1.ResultDates {
	return format1.ResultDates{
		P10: d.P10,
		P50: d.P50,
		P90: d.P90,
	}
}

func restoreDates(d format1.ResultDates) Dates {
	return Dates{
		P10: d.P10,
		P50: d.P50,
		P90: d.P90,
	}
}

func storePace(p life.Pace) format1.ResultPace {
	return format1.ResultPace{
		Rate:      storeDamage(p.Rate),
		Unseen:    storeDamage(p.Unseen),
		Monitored: p.Monitored,
		Spread:    p.Spread,
		Skew:      p.Skew,
	}
}

func restorePace(p format1.ResultPace) life.Pace {
	return life.Pace{
		Rate:      restoreDamage(p.Rate),
		Unseen:    restoreDamage(p.Unseen),
		Monitored: p.Monitored,
		Spread:    p.Spread,
		Skew:      p.Skew,
	}
}

func storeDamage(d life.Damage) format1.ResultDamage {
	return format1.ResultDamage{
		Fatigue: d.Fatigue,
		Creep:   d.Creep,
	}
}

func restoreDamage(d format1.ResultDamage) life.Damage {
	return life.Damage{
		Fatigue: d.Fatigue,
		Creep:   d.Creep,
	}
}

func storeRecent(l Recent) format1.ResultLately {
	return format1.ResultLately{
		UsageRate:   l.UsageRate,
		Temperature: l.Temperature,
		Cycle:       convertOptional(l.Cycle, storeCycle),
	}
}

func restoreRecent(l format1.ResultLately) Recent {
	return Recent{
		UsageRate:   l.UsageRate,
		Temperature: l.Temperature,
		Cycle:       convertOptional(l.Cycle, restoreCycle),
	}
}

func storeDuty(d Duty) format1.ResultDuty {
	return format1.ResultDuty{
		Starts:        d.Starts,
		Stops:         d.Stops,
		Trips:         d.Trips,
		Shocks:        d.Shocks,
		Cold:          d.StartFrom,
		Hot:           d.StartTo,
		StartRamp:     d.StartRamp,
		StopRamp:      d.StopRamp,
		Ramped:        d.Ramped,
		Tripped:       d.Tripped,
		Creep:         d.Creep,
		CreepHeat:     d.CreepTemperature,
		CreepPressure: d.CreepPressure,
	}
}

func restoreDuty(d format1.ResultDuty) Duty {
	return Duty{
		Starts:           d.Starts,
		Stops:            d.Stops,
		Trips:            d.Trips,
		Shocks:           d.Shocks,
		StartFrom:        d.Cold,
		StartTo:          d.Hot,
		StartRamp:        d.StartRamp,
		StopRamp:         d.StopRamp,
		Ramped:           d.Ramped,
		Tripped:          d.Tripped,
		Creep:            d.Creep,
		CreepTemperature: d.CreepHeat,
		CreepPressure:    d.CreepPressure,
	}
}

func storeWarning(w Warning) format1.ResultWarning {
	return format1.ResultWarning{
		Code:    w.Code,
		Message: w.Message,
	}
}

func restoreWarning(w format1.ResultWarning) Warning {
	return Warning{
		Code:    w.Code,
		Message: w.Message,
	}
}

func storeSpectrum(s Spectrum) (stored [len(SpectrumEdges)]format1.ResultClass) {
	for i, class := range s {
		stored[i] = format1.ResultClass{Count: class.Count, Damage: class.Damage}
	}
	return stored
}

func restoreSpectrum(stored [len(SpectrumEdges)]format1.ResultClass) (s Spectrum) {
	for i, class := range stored {
		s[i] = Class{Count: class.Count, Damage: class.Damage}
	}
	return s
}

func nilIfNaN(value float64) *float64 {
	if math.IsNaN(value) {
		return nil
	}
	return &value
}

func nanIfNil(value *float64) float64 {
	if value == nil {
		return math.NaN()
	}
	return *value
}

// convertAll keeps a nil list apart from an empty one, as JSON does.
func convertAll[From, To any](items []From, convert func(From) To) []To {
	if items == nil {
		return nil
	}
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

func convertOptional[From, To any](item *From, convert func(From) To) *To {
	if item == nil {
		return nil
	}
	return new(convert(*item))
}

func convertKeys[From, To ~string](counts map[From]int64) map[To]int64 {
	if counts == nil {
		return nil
	}
	converted := make(map[To]int64, len(counts))
	for key, count := range counts {
		converted[To(key)] = count
	}
	return converted
}
