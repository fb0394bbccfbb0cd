package counting

import (
	"errors"
	"fmt"

	"github.com/pipewarden/pipewarden/internal/store/format1"
)

// MarshalBinary saves the Counter's history, but not its Options.
func (c *Counter) MarshalBinary() ([]byte, error) {
	return format1.Encode(format1.Counter{
		Version: format1.Version,
		Gate:    storeGate(c.gate),
		Levels:  storeCascade(c.levels),
	})
}

// UnmarshalBinary replaces the history of a Counter from [NewCounter]. With the Options
// it was saved under, it carries on bit for bit. After an error the Counter is unchanged.
func (c *Counter) UnmarshalBinary(data []byte) error {
	if c.options.BlockSize == 0 {
		return errors.New("restoring a counter: make it with NewCounter first")
	}
	stored, err := format1.DecodeCounter(data)
	if err != nil {
		return fmt.Errorf("restoring a counter: %w", err)
	}
	if err := checkStored(&stored); err != nil {
		return fmt.Errorf("restoring a counter: its state is damaged: %w", err)
	}
	c.levels = restoreCascade(stored.Levels)
	c.gate = restoreGate(stored.Gate)
	c.gate.width = c.options.Gate
	c.gate.timed = c.options.timed()
	return nil
}

// checkStored refuses a history that no Counter can have had.
func checkStored(stored *format1.Counter) error {
	if stored.Gate.Tracking != (len(stored.Levels) > 0) {
		return errors.New("its gate and its blocks disagree on whether the path has begun")
	}
	for _, point := range []format1.CounterKept{stored.Gate.Anchor, stored.Gate.Tip} {
		if !restoreVector(point.Point.Strain).usable() {
			return errors.New("its gate holds a strain that is not a usable number")
		}
	}
	for height, path := range stored.Levels {
		if len(path) == 0 {
			return fmt.Errorf("level %d is empty", height)
		}
		for _, point := range path {
			if !restoreVector(point.Point.Strain).usable() {
				return fmt.Errorf("level %d holds a strain that is not a usable number", height)
			}
		}
	}
	return nil
}

func storeCascade(levels cascade) [][]format1.CounterKept {
	stored := make([][]format1.CounterKept, len(levels))
	for height := range levels {
		stored[height] = make([]format1.CounterKept, 0, levels[height].size())
		for _, point := range levels[height].appendTo(nil) {
			stored[height] = append(stored[height], storeKept(point))
		}
	}
	return stored
}

func restoreCascade(stored [][]format1.CounterKept) cascade {
	levels := make(cascade, len(stored))
	for height, path := range stored {
		for _, point := range path {
			restored := restoreKept(point)
			levels[height].add(&restored)
		}
	}
	return levels
}

func storeGate(g gate) format1.CounterGate {
	return format1.CounterGate{
		Width:     g.width,
		Started:   g.started,
		Tracking:  g.tracking,
		Anchor:    storeKept(g.anchor),
		Tip:       storeKept(g.tip),
		Direction: storeVector(g.direction),
		Reach:     g.reach,
		Hottest:   g.hottest,
		Timed:     g.timed,
		Rest:      storeVector(g.holdAt),
		RestSince: g.holdSince,
	}
}

func restoreGate(g format1.CounterGate) gate {
	return gate{
		width:     g.Width,
		started:   g.Started,
		tracking:  g.Tracking,
		anchor:    restoreKept(g.Anchor),
		tip:       restoreKept(g.Tip),
		direction: restoreVector(g.Direction),
		reach:     g.Reach,
		hottest:   g.Hottest,
		timed:     g.Timed,
		holdAt:    restoreVector(g.Rest),
		holdSince: g.RestSince,
	}
}

func storeKept(k keptPoint) format1.CounterKept {
	return format1.CounterKept{
		Point: format1.CounterPoint{
			Time:        k.Time,
			Strain:      storeVector(k.Strain),
			Temperature: k.Temperature,
			Stress:      k.Stress,
		},
		Hottest: k.hottest,
		Before:  k.heldBefore,
		After:   k.heldAfter,
	}
}

func restoreKept(k format1.CounterKept) keptPoint {
	return keptPoint{
		Point: Point{
			Time:        k.Point.Time,
			Strain:      restoreVector(k.Point.Strain),
			Temperature: k.Point.Temperature,
			Stress:      k.Point.Stress,
		},
		hottest:    k.Hottest,
		heldBefore: k.Before,
		heldAfter:  k.After,
	}
}

func storeVector(v Vector) format1.CounterVector {
	return format1.CounterVector{X: v.X, Y: v.Y, Z: v.Z}
}

func restoreVector(v format1.CounterVector) Vector {
	return Vector{X: v.X, Y: v.Y, Z: v.Z}
}
