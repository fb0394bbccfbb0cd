package engine

import (
	"errors"

	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// Save returns the point's state, apart from output that has not been taken.
func (p *Point) Save() ([]byte, error) {
	if p.timeline.repeating {
		return nil, errors.New("a record that repeats cannot be saved")
	}
	record, err := p.record()
	if err != nil {
		return nil, err
	}
	return format2.Encode(record)
}

// record has every stage fill in its part of the stored form.
func (p *Point) record() (*format2.PointRecord, error) {
	record := &format2.PointRecord{Version: format2.Version, Path: pathFingerprint(&p.Settings, p.wiring)}
	record.Course.Memory = p.reader.Save()
	record.Screen = p.screen.Save()
	p.delay.save(record)
	p.setAside.save(record)
	p.timeline.save(record)
	p.days.save(record)
	p.spans.save(record)
	p.conditions.save(record)
	p.creepLaw.save(record)
	p.transients.save(record)
	p.gauges.save(record)
	p.strain.save(record)
	p.sampling.save(record)
	p.trends.save(record)
	p.trace.save(record)
	p.coverage.save(record)
	p.doubts.save(record)
	return record, errors.Join(p.alignment.save(record), p.walls.save(record), p.mechanisms.save(record))
}

// restoration is a stored point on its way into the stages. Its shapes have been checked.
type restoration struct {
	record *format2.PointRecord
	// samePath is true if a reading still lands where it did in strain space. Otherwise only the history is restored.
	samePath bool

	out       *result.Output // takes the cycles of the paths that are closed
	restarted bool           // the governing model starts a new path
}

// Restore gives a new point its saved state. If the way from readings to cycles has since changed, it books the open
// cycles, starts a new path, and reports true. After an error the point must not be used.
func (p *Point) Restore(data []byte) (restarted bool, err error) {
	record, err := format2.DecodePoint(data)
	if err != nil {
		return false, err
	}
	samePath := record.Path == pathFingerprint(&p.Settings, p.wiring)
	err = checkBooks(record)
	if err == nil && samePath {
		err = checkCourse(record, &p.Settings, p.wiring)
	}
	if err != nil {
		return false, damaged(err)
	}
	from := &restoration{record: record, samePath: samePath, out: &p.output, restarted: !samePath}
	if err := p.restore(from); err != nil {
		return false, err
	}
	return from.restarted, nil
}

// restore has every stage take its part of the stored form.
func (p *Point) restore(from *restoration) error {
	record := from.record
	p.setAside.restore(record)
	p.timeline.restore(record)
	p.days.restore(record)
	p.spans.restore(record)
	p.conditions.restore(record)
	p.creepLaw.restore(record)
	p.transients.restore(record)
	p.gauges.restore(from)
	p.sampling.restore(from)
	p.trends.restore(record)
	p.trace.restore(record)
	p.coverage.restore(record)
	if from.samePath {
		p.delay.restore(record)
		if err := p.reader.Restore(record.Course.Memory); err != nil {
			return damaged(err)
		}
	} else if len(record.Course.Times)+len(record.Screen.Times) > 0 { // the steps that were held back are lost
		p.coverage.interrupted = true
	}
	err := errors.Join(
		damaged(p.screen.Restore(&record.Screen, from.samePath)),
		p.alignment.restore(record),
		p.walls.restore(from),
		p.strain.restore(from),
		p.mechanisms.restore(from),
	)
	if err != nil {
		return err
	}
	return p.doubts.restore(record, p.mechanisms.settled().Creep, p.output.Cycles)
}

// Revive returns a point on its own, with a saved state if there is one.
func Revive(config *plant.Plant, settings plant.Point, state []byte) (*Point, error) {
	p, err := newPoint(settings, config, 0)
	if err == nil && state != nil {
		_, err = p.Restore(state)
	}
	if err != nil {
		return nil, namePoint(&settings, err)
	}
	return p, nil
}

// convertAll converts each item of a slice. It returns nil for an empty one, as gob does.
func convertAll[From, To any](items []From, convert func(From) To) []To {
	if len(items) == 0 {
		return nil
	}
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}
