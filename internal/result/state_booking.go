package result

import (
	"encoding/json"

	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/store/format1"
)

// EncodeBookings returns the bookings of some points, by point key, as Kafka's history stores them.
func EncodeBookings(bookings map[string]Booking) ([]byte, error) {
	stored := make(map[string]format1.Booking, len(bookings))
	for key, booking := range bookings {
		stored[key] = storeBooking(booking)
	}
	return json.Marshal(stored)
}

// DecodeBookings reads what [EncodeBookings] wrote.
func DecodeBookings(data []byte) (map[string]Booking, error) {
	var stored map[string]format1.Booking
	if err := json.Unmarshal(data, &stored); err != nil {
		return nil, err
	}
	bookings := make(map[string]Booking, len(stored))
	for key, booking := range stored {
		bookings[key] = restoreBooking(booking)
	}
	return bookings, nil
}

func storeBooking(b Booking) format1.Booking {
	return format1.Booking{
		Cycles: convertAll(b.Cycles, storeCycle),
		Gaps:   convertAll(b.Gaps, storeGap),
		Faults: convertAll(b.Faults, storeFault),
		Days:   convertAll(b.Days, storeDay),
		Events: convertAll(b.Events, storeEvent),
	}
}

func restoreBooking(b format1.Booking) Booking {
	return Booking{
		Cycles: convertAll(b.Cycles, restoreCycle),
		Gaps:   convertAll(b.Gaps, restoreGap),
		Faults: convertAll(b.Faults, restoreFault),
		Days:   convertAll(b.Days, restoreDay),
		Events: convertAll(b.Events, restoreEvent),
	}
}

func storeCycle(c Cycle) format1.BookingCycle {
	return format1.BookingCycle{
		Angle:       c.Angle,
		Axis:        c.Axis,
		Level:       c.Level,
		Start:       c.Start,
		End:         c.End,
		Range:       c.Range,
		Mean:        c.Mean,
		Count:       c.Count,
		Temperature: c.Temperature,
		FNP:         c.FNP,
		Damage:      c.Damage,
		Open:        c.Open,
	}
}

func restoreCycle(c format1.BookingCycle) Cycle {
	return Cycle{
		Angle:       c.Angle,
		Axis:        c.Axis,
		Level:       c.Level,
		Start:       c.Start,
		End:         c.End,
		Range:       c.Range,
		Mean:        c.Mean,
		Count:       c.Count,
		Temperature: c.Temperature,
		FNP:         c.FNP,
		Damage:      c.Damage,
		Open:        c.Open,
	}
}

func storeGap(g Gap) format1.BookingGap {
	return format1.BookingGap{
		Start:   g.Start,
		End:     g.End,
		Channel: g.Channel,
	}
}

func restoreGap(g format1.BookingGap) Gap {
	return Gap{
		Start:   g.Start,
		End:     g.End,
		Channel: g.Channel,
	}
}

func storeFault(f Fault) format1.BookingFault {
	return format1.BookingFault{
		Channel:    f.Channel,
		Reason:     string(f.Reason),
		Action:     string(f.Action),
		Substitute: f.Substitute,
		Start:      f.Start,
		End:        f.End,
		Open:       f.Open,
	}
}

func restoreFault(f format1.BookingFault) Fault {
	return Fault{
		Channel:    f.Channel,
		Reason:     ingest.Reason(f.Reason),
		Action:     Action(f.Action),
		Substitute: f.Substitute,
		Start:      f.Start,
		End:        f.End,
		Open:       f.Open,
	}
}

func storeDay(d Day) format1.BookingDay {
	return format1.BookingDay{
		Start:     d.Start,
		End:       d.End,
		Monitored: d.Monitored,
		Fatigue:   d.Fatigue,
		Creep:     d.Creep,
		Usage:     d.Usage,
	}
}

func restoreDay(d format1.BookingDay) Day {
	return Day{
		Start:     d.Start,
		End:       d.End,
		Monitored: d.Monitored,
		Damage:    life.Damage{Fatigue: d.Fatigue, Creep: d.Creep},
		Usage:     d.Usage,
	}
}

func storeEvent(e Event) format1.BookingEvent {
	return format1.BookingEvent{
		Kind:    string(e.Kind),
		Start:   e.Start,
		End:     e.End,
		From:    e.From,
		To:      e.To,
		Swing:   e.Swing,
		Ramp:    e.Ramp,
		Fatigue: e.Fatigue,
		Creep:   e.Creep,
		Cost:    e.Cost,
		Open:    e.Open,
	}
}

func restoreEvent(e format1.BookingEvent) Event {
	return Event{
		Kind:   EventKind(e.Kind),
		Start:  e.Start,
		End:    e.End,
		From:   e.From,
		To:     e.To,
		Swing:  e.Swing,
		Ramp:   e.Ramp,
		Damage: life.Damage{Fatigue: e.Fatigue, Creep: e.Creep},
		Cost:   e.Cost,
		Open:   e.Open,
	}
}
