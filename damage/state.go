package damage

import (
	"time"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage/plasticity"
	"github.com/pipewarden/pipewarden/internal/rainflow"
	"github.com/pipewarden/pipewarden/internal/store/format1"
)

// This file converts an Account's parts to and from their stored form. Enumerations
// are stored by value, and a test pins each value to its meaning in the format.

func storeModel(m *Model) format1.AccountModel {
	return format1.AccountModel{
		Criterion: string(m.Criterion),
		Basis:     int(m.Basis),
		Counting: format1.AccountCounting{
			Method:    int(m.Counting.Method),
			Gate:      m.Counting.Gate,
			BlockSize: m.Counting.BlockSize,
			FNP:       int(m.Counting.FNP),
			Timing:    m.Counting.Timing,
		},
		PlasticTermOnly: m.PlasticTermOnly,
		StressPath:      m.StressPath,
		Notch:           storeNotch(m.Notch),
		MeanStress:      m.MeanStress,
		StrainFactor:    m.StrainFactor,
		LifeFactor:      m.LifeFactor,
		Creep:           string(m.Creep),
		Compression:     m.Compression,
		ShortestHold:    int64(m.ShortestHold),
		HoldBand:        m.HoldBand,
		Linear:          m.Linear,
	}
}

func restoreModel(m *format1.AccountModel) Model {
	return Model{
		Criterion: Criterion(m.Criterion),
		Basis:     counting.Basis(m.Basis),
		Counting: counting.Options{
			Method:    counting.Method(m.Counting.Method),
			Gate:      m.Counting.Gate,
			BlockSize: m.Counting.BlockSize,
			FNP:       counting.Weighting(m.Counting.FNP),
			Timing:    m.Counting.Timing,
		},
		PlasticTermOnly: m.PlasticTermOnly,
		StressPath:      m.StressPath,
		Notch:           restoreNotch(m.Notch),
		MeanStress:      m.MeanStress,
		StrainFactor:    m.StrainFactor,
		LifeFactor:      m.LifeFactor,
		Creep:           CreepRule(m.Creep),
		Compression:     m.Compression,
		ShortestHold:    time.Duration(m.ShortestHold),
		HoldBand:        m.HoldBand,
		Linear:          m.Linear,
	}
}

func storeNotch(n Notch) format1.AccountNotch {
	stored := format1.AccountNotch{Method: int(n.Method), FatigueLimit: n.FatigueLimit}
	for _, row := range n.Profile {
		stored.Profile = append(stored.Profile, format1.AccountProfileRow{Depth: row.Depth, Ratio: row.Ratio})
	}
	return stored
}

func restoreNotch(n format1.AccountNotch) Notch {
	live := Notch{Method: NotchMethod(n.Method), FatigueLimit: n.FatigueLimit}
	for _, row := range n.Profile {
		live.Profile = append(live.Profile, ProfileRow{Depth: row.Depth, Ratio: row.Ratio})
	}
	return live
}

func storeSite(s Site) format1.AccountSite {
	return format1.AccountSite{
		Constraint: format1.AccountConstraint{
			Kind:      int(s.Constraint.Kind),
			Direction: s.Constraint.Direction,
		},
		Kt:           s.Kt,
		Ks:           s.Ks,
		Heated:       s.Heated,
		Proportional: s.Proportional,
	}
}

func restoreSite(s format1.AccountSite) Site {
	return Site{
		Constraint: plasticity.Constraint{
			Kind:      plasticity.ConstraintKind(s.Constraint.Kind),
			Direction: s.Constraint.Direction,
		},
		Kt:           s.Kt,
		Ks:           s.Ks,
		Heated:       s.Heated,
		Proportional: s.Proportional,
	}
}

func storeState(s *accountState) format1.AccountState {
	return format1.AccountState{
		Started: s.started,
		Time:    s.time,
		Hold: format1.AccountHold{
			Anchor:     storeVector(s.hold.anchor),
			Since:      s.hold.since,
			Hours:      s.hold.hours,
			Stress:     s.hold.stress,
			Compressed: s.hold.compressed,
			Blind:      s.hold.noTemperature,
		},
		Planes: storePlaneSearch(&s.planes),
	}
}

func restoreState(s *format1.AccountState) accountState {
	return accountState{
		started: s.Started,
		time:    s.Time,
		hold: hold{
			anchor:        restoreVector(s.Hold.Anchor),
			since:         s.Hold.Since,
			hours:         s.Hold.Hours,
			stress:        s.Hold.Stress,
			compressed:    s.Hold.Compressed,
			noTemperature: s.Hold.Blind,
		},
		planes: restorePlaneSearch(&s.Planes),
	}
}

func storePlaneSearch(s *planeSearch) format1.AccountPlaneSearch {
	stored := format1.AccountPlaneSearch{
		Booked:  s.damage,
		Leader:  s.critical,
		Last:    storeVector(s.last),
		Hottest: s.hottest,
	}
	for _, stream := range s.streams {
		stored.Counts = append(stored.Counts, storeStream(stream))
	}
	for _, cycle := range s.pending {
		stored.Pending = append(stored.Pending, storeCycle(cycle))
	}
	return stored
}

func restorePlaneSearch(s *format1.AccountPlaneSearch) planeSearch {
	live := planeSearch{
		damage:   s.Booked,
		critical: s.Leader,
		last:     restoreVector(s.Last),
		hottest:  s.Hottest,
	}
	for _, stream := range s.Counts {
		live.streams = append(live.streams, restoreStream(stream))
	}
	for _, cycle := range s.Pending {
		live.pending = append(live.pending, restoreCycle(cycle))
	}
	return live
}

func storeStream(s rainflow.Stream) format1.AccountStream {
	residue := make([]format1.AccountReversal, len(s.Residue))
	for i, r := range s.Residue {
		residue[i] = format1.AccountReversal{Time: r.Time, Value: r.Value, Own: r.Own, Since: r.Since}
	}
	return format1.AccountStream{Residue: residue}
}

func restoreStream(s format1.AccountStream) rainflow.Stream {
	residue := make([]rainflow.Reversal, len(s.Residue))
	for i, r := range s.Residue {
		residue[i] = rainflow.Reversal{Time: r.Time, Value: r.Value, Own: r.Own, Since: r.Since}
	}
	return rainflow.Stream{Residue: residue}
}

func storeCycle(c Cycle) format1.AccountCycle {
	return format1.AccountCycle{
		Cycle: format1.AccountCountedCycle{
			Axis:        c.Axis,
			Start:       c.Start,
			End:         c.End,
			Range:       c.Range,
			Mean:        c.Mean,
			Count:       c.Count,
			Temperature: c.Temperature,
			MeanStress:  c.MeanStress,
			FNP:         c.FNP,
			Period:      c.Period,
		},
		Damage: c.Damage,
		Beyond: c.Beyond,
		Below:  c.Below,
	}
}

func restoreCycle(c format1.AccountCycle) Cycle {
	return Cycle{
		Cycle: counting.Cycle{
			Axis:        c.Cycle.Axis,
			Start:       c.Cycle.Start,
			End:         c.Cycle.End,
			Range:       c.Cycle.Range,
			Mean:        c.Cycle.Mean,
			Count:       c.Cycle.Count,
			Temperature: c.Cycle.Temperature,
			MeanStress:  c.Cycle.MeanStress,
			FNP:         c.Cycle.FNP,
			Period:      c.Cycle.Period,
		},
		Damage: c.Damage,
		Beyond: c.Beyond,
		Below:  c.Below,
	}
}

// The build fails here if the plasticity law changes its number of surfaces.
var _ [format1.AccountSurfaces]bool = [len(plasticity.State{}.Plastic)]bool{}

func storeSolid(s *plasticity.State) *format1.AccountSolid {
	stored := &format1.AccountSolid{
		Elastic:     storeDeviator(s.Elastic),
		Stress:      storeDeviator(s.Stress),
		Radial:      s.Radial,
		Yielded:     s.Yielded,
		Creep:       storeDeviator(s.Creep),
		Temperature: s.Temperature,
	}
	for i, strain := range s.Plastic {
		stored.Plastic[i] = storeDeviator(strain)
	}
	return stored
}

func restoreSolid(s *format1.AccountSolid) plasticity.State {
	live := plasticity.State{
		Elastic:     restoreDeviator(s.Elastic),
		Stress:      restoreDeviator(s.Stress),
		Radial:      s.Radial,
		Yielded:     s.Yielded,
		Creep:       restoreDeviator(s.Creep),
		Temperature: s.Temperature,
	}
	for i, strain := range s.Plastic {
		live.Plastic[i] = restoreDeviator(strain)
	}
	return live
}

// deviator is assignable to and from the vectors of a [plasticity.State], whose type is not exported.
type deviator = struct{ X, Y, Z float64 }

func storeDeviator(v deviator) format1.AccountDeviator {
	return format1.AccountDeviator{X: v.X, Y: v.Y, Z: v.Z}
}

func restoreDeviator(v format1.AccountDeviator) deviator {
	return deviator{X: v.X, Y: v.Y, Z: v.Z}
}

func storeVector(v counting.Vector) format1.CounterVector {
	return format1.CounterVector{X: v.X, Y: v.Y, Z: v.Z}
}

func restoreVector(v format1.CounterVector) counting.Vector {
	return counting.Vector{X: v.X, Y: v.Y, Z: v.Z}
}
