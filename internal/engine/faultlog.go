package engine

import (
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// faultLog joins the steps at which a sensor has the same fault into one entry.
type faultLog struct {
	open   []result.Fault
	recent []result.Fault // ended, oldest first; it is never changed in place, so copies may share it
	count  int64          // of all that there have been
}

// note records a fault from the previous step to this one.
func (l *faultLog) note(fault result.Fault, s *step) {
	for i := range l.open {
		open := &l.open[i]
		sameFault := open.Channel == fault.Channel && open.Reason == fault.Reason
		if sameFault && open.Action == fault.Action && open.Substitute == fault.Substitute {
			open.End = timestamp.Time(s.time)
			return
		}
	}
	fault.Start, fault.End = timestamp.Time(s.previous), timestamp.Time(s.time)
	fault.Open = true
	l.open = append(l.open, fault)
	l.count++
}

// closeQuiet ends and returns the faults that have stayed away for long enough by a time.
func (l *faultLog) closeQuiet(at int64) (ended []result.Fault) {
	stillOpen := l.open[:0]
	for _, fault := range l.open {
		fault.Open = at-fault.End.UnixNano() < int64(result.FaultQuiet)
		if fault.Open {
			stillOpen = append(stillOpen, fault)
		} else {
			ended = append(ended, fault)
		}
	}
	l.open = stillOpen
	if len(ended) > 0 {
		l.recent = slices.Concat(l.recent, ended)
		l.recent = l.recent[max(0, len(l.recent)-result.EndedFaultsShown):]
	}
	return ended
}

// latest lists the recent and the open faults, by their starts. The list is not nil, so that JSON shows it as empty.
func (l *faultLog) latest() []result.Fault {
	faults := append([]result.Fault{}, l.recent...)
	return result.SortFaults(append(faults, l.open...))
}

func storeFaultLog(l faultLog) format1.PointFaultLog {
	return format1.PointFaultLog{
		Open:   convertAll(l.open, storeFault),
		Recent: convertAll(l.recent, storeFault),
		Count:  l.count,
	}
}

func restoreFaultLog(l format1.PointFaultLog) faultLog {
	return faultLog{
		open:   convertAll(l.Open, restoreFault),
		recent: convertAll(l.Recent, restoreFault),
		count:  l.Count,
	}
}

func storeFault(f result.Fault) format1.PointFault {
	return format1.PointFault{
		Channel:    f.Channel,
		Reason:     string(f.Reason),
		Action:     string(f.Action),
		Substitute: f.Substitute,
		Start:      f.Start,
		End:        f.End,
		Open:       f.Open,
	}
}

func restoreFault(f format1.PointFault) result.Fault {
	return result.Fault{
		Channel:    f.Channel,
		Reason:     ingest.Reason(f.Reason),
		Action:     result.Action(f.Action),
		Substitute: f.Substitute,
		Start:      f.Start,
		End:        f.End,
		Open:       f.Open,
	}
}
