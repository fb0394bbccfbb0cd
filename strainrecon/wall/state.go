package wall

import (
	"errors"
	"fmt"

	"github.com/pipewarden/pipewarden/internal/store/format1"
)

// MarshalBinary saves the Estimator's history, but not its Model.
func (e *Estimator) MarshalBinary() ([]byte, error) {
	return format1.Encode(format1.Wall{
		Version: format1.Version,
		State:   storeState(&e.state),
		Ready:   storeProfiles(e.ready),
	})
}

// UnmarshalBinary replaces the history of an Estimator from [New]. With the Model it
// was saved under, it carries on bit for bit. After an error the Estimator is unchanged.
func (e *Estimator) UnmarshalBinary(data []byte) error {
	if e.layout.sensors == 0 {
		return errors.New("restoring a wall: make its estimator with New first")
	}
	stored, err := format1.DecodeWall(data)
	if err != nil {
		return fmt.Errorf("restoring a wall: %w", err)
	}
	if size := len(stored.State.Smoother.Mean); size != 0 && size != e.layout.size() {
		return errors.New("restoring a wall: it was saved with other sensors")
	}
	if err := checkStored(&stored.State); err != nil {
		return fmt.Errorf("restoring a wall: its state is damaged: %w", err)
	}
	e.state = restoreState(&stored.State)
	e.ready = restoreProfiles(stored.Ready)
	return nil
}

// checkStored refuses a history that no Estimator can have had.
func checkStored(s *format1.WallState) error {
	const maxBiotClass = 5000 // a Biot number of 10²¹
	if s.BiotClass < -maxBiotClass || s.BiotClass > maxBiotClass {
		return errors.New("its Biot number is impossible")
	}
	for _, meter := range s.Meters {
		if meter.Filled < 0 || meter.Filled > len(meter.Times) || meter.Count < 0 {
			return errors.New("a noise meter has an impossible count")
		}
	}
	return checkStoredSmoother(&s.Smoother)
}

func checkStoredSmoother(s *format1.WallSmoother) error {
	rows := len(s.Mean)
	columns := rows + len(s.Values)
	if s.Links.Width != columns || len(s.Links.Data) != rows*columns || rows == 0 && columns > 0 {
		return errors.New("its covariances do not match its state in size")
	}
	slots := len(s.Values) / format1.WallOutputs
	whole := len(s.Values) == slots*format1.WallOutputs
	if !whole || len(s.Drafts) > slots || s.Oldest < 0 || s.Oldest >= max(slots, 1) {
		return errors.New("its unfinished profiles do not fit their ring")
	}
	return nil
}

// Arrays are assigned whole below, so that the build fails if a live one changes its size.

func storeState(s *state) format1.WallState {
	stored := format1.WallState{
		Cell:        storeCell(s.cell),
		Opened:      s.opened,
		Silent:      s.missing,
		Heard:       s.latestReading,
		Smoother:    storeSmoother(&s.smoother),
		Start:       s.start,
		Now:         s.now,
		Temperature: s.temperature,
		BiotClass:   s.biotClass,
		Sampling:    format1.WallSampling{Interval: s.sampling.interval, Readings: s.sampling.readings},
	}
	for _, c := range s.opening {
		stored.Opening = append(stored.Opening, storeCell(c))
	}
	for i := range s.meters {
		stored.Meters[i] = storeMeter(&s.meters[i])
	}
	return stored
}

func restoreState(s *format1.WallState) state {
	live := state{
		cell:          restoreCell(s.Cell),
		opened:        s.Opened,
		missing:       s.Silent,
		latestReading: s.Heard,
		smoother:      restoreSmoother(&s.Smoother),
		start:         s.Start,
		now:           s.Now,
		temperature:   s.Temperature,
		biotClass:     s.BiotClass,
		sampling:      sampling{interval: s.Sampling.Interval, readings: s.Sampling.Readings},
	}
	for _, c := range s.Opening {
		live.opening = append(live.opening, restoreCell(c))
	}
	for i := range s.Meters {
		live.meters[i] = restoreMeter(&s.Meters[i])
	}
	return live
}

func storeCell(c cell) format1.WallCell {
	return format1.WallCell{First: c.first, Delays: c.delays, Sums: c.sums, Counts: c.counts}
}

func restoreCell(c format1.WallCell) cell {
	return cell{first: c.First, delays: c.Delays, sums: c.Sums, counts: c.Counts}
}

func storeMeter(m *noiseMeter) format1.WallNoiseMeter {
	return format1.WallNoiseMeter{
		Times:      m.times,
		Values:     m.values,
		Filled:     m.filled,
		Count:      m.differences,
		Variance:   m.cellVariance,
		Last:       m.last,
		Repeated:   m.repeated,
		Resolution: m.resolution,
	}
}

func restoreMeter(m *format1.WallNoiseMeter) noiseMeter {
	return noiseMeter{
		times:        m.Times,
		values:       m.Values,
		filled:       m.Filled,
		differences:  m.Count,
		cellVariance: m.Variance,
		last:         m.Last,
		repeated:     m.Repeated,
		resolution:   m.Resolution,
	}
}

func storeSmoother(s *smoother) format1.WallSmoother {
	return format1.WallSmoother{
		Mean:   s.mean,
		Links:  format1.WallLinks{Width: s.covariances.width, Data: s.covariances.data},
		Values: s.ring,
		Oldest: s.oldest,
		Drafts: s.pending,
	}
}

func restoreSmoother(s *format1.WallSmoother) smoother {
	return smoother{
		mean:        s.Mean,
		covariances: covariances{width: s.Links.Width, data: s.Links.Data},
		ring:        s.Values,
		oldest:      s.Oldest,
		pending:     s.Drafts,
	}
}

func storeProfiles(profiles []Profile) (stored []format1.WallProfile) {
	for _, p := range profiles {
		stored = append(stored, format1.WallProfile{Time: p.Time, Bore: p.Bore, Mean: p.Mean, Outer: p.Outer})
	}
	return stored
}

func restoreProfiles(stored []format1.WallProfile) (profiles []Profile) {
	for _, p := range stored {
		profiles = append(profiles, Profile{Time: p.Time, Bore: p.Bore, Mean: p.Mean, Outer: p.Outer})
	}
	return profiles
}
