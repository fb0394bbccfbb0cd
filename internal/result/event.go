package result

import (
	"cmp"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/damage/life"
)

// EventKind is what the plant did.
type EventKind string

// The kinds of event.
const (
	Start EventKind = "start"
	Stop  EventKind = "stop"
	Trip  EventKind = "trip"  // a fast stop
	Shock EventKind = "shock" // a fast change that is neither
	Swing EventKind = "swing" // a slow one, there and back
)

// Event is a change of a point's temperature, with the life that it cost.
type Event struct {
	Kind  EventKind `json:"kind"`
	Start time.Time `json:"start"`
	End   time.Time `json:"end"`
	From  float64   `json:"from"`  // °C
	To    float64   `json:"to"`    // °C
	Swing float64   `json:"swing"` // from the coldest to the hottest, in K
	Ramp  float64   `json:"ramp"`  // the fastest, in K/min
	life.Damage
	Cost float64 `json:"cost"` // fatigue plus creep
	Open bool    `json:"open"` // it has not ended
}

// Duty sums up how a point has been run. Its fields are sums over the events that they name.
type Duty struct {
	Starts int `json:"starts" merge:"sum"`
	Stops  int `json:"stops" merge:"sum"`
	Trips  int `json:"trips" merge:"sum"`
	Shocks int `json:"shocks" merge:"sum"`

	// Cold and Hot are the temperatures between which starts ran, in °C. The ramps are the fastest rates, in K/min.
	StartFrom float64 `json:"start_from" merge:"sum"`
	StartTo   float64 `json:"start_to" merge:"sum"`
	StartRamp float64 `json:"start_ramp" merge:"sum"`
	StopRamp  float64 `json:"stop_ramp" merge:"sum"`
	// Ramped is the fatigue of starts and stops, and Tripped that of trips.
	Ramped  float64 `json:"ramped_fatigue" merge:"sum"`
	Tripped float64 `json:"tripped_fatigue" merge:"sum"`

	// Creep is the damage by the reference stress. The other two weigh it by temperature in °C and by pressure in
	// MPa, so that dividing them by it gives the conditions in which the point typically creeps.
	Creep            float64 `json:"creep" merge:"sum"`
	CreepTemperature float64 `json:"creep_temperature" merge:"sum"`
	CreepPressure    float64 `json:"creep_pressure" merge:"sum"`
}

// EventSum is the number and the total cost of some events of one kind.
type EventSum struct {
	Count int
	Cost  float64
}

// EventSums sums up events that are too many to list.
type EventSums map[EventKind]EventSum

// Costliest returns up to limit of some events, by the life that each cost.
func Costliest(events []Event, limit int) []Event {
	ranked := append([]Event{}, events...)
	slices.SortStableFunc(ranked, func(a, b Event) int { return cmp.Compare(b.Cost, a.Cost) })
	return ranked[:min(len(ranked), limit)]
}
