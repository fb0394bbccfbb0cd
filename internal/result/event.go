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
	From  float64   `json:"from"`
	To    float64   `json:"to"`
	Swing float64   `json:"swing"` // from the coldest to the hottest, in K
	Ramp  float64   `json:"ramp"`  // the fastest, in K/min
	life.Damage
	Cost float64 `json:"cost"` // fatigue plus creep
	Open bool    `json:"open"`
}

// Duty sums up how a point has been run. Its fields are sums over the events that they name.
type Duty struct {
	Starts int `json:"starts"`
	Stops  int `json:"stops"`
	Trips  int `json:"trips"`
	Shocks int `json:"shocks"`

	Cold      float64 `json:"start_from"`
	Hot       float64 `json:"start_to"`
	StartRamp float64 `json:"start_ramp"`
	StopRamp  float64 `json:"stop_ramp"`
	// Ramped is the fatigue of starts and stops, and Tripped that of trips.
	Ramped  float64 `json:"ramped_fatigue"`
	Tripped float64 `json:"tripped_fatigue"`

	// The reference creep, and its products with temperature and pressure.
	Creep         float64 `json:"creep"`
	CreepHeat     float64 `json:"creep_temperature"`
	CreepPressure float64 `json:"creep_pressure"`
}

// EventSum stands for some events of one kind.
type EventSum struct {
	Count int
	Cost  float64
}

// EventSums stands for events that are too many to list.
type EventSums map[EventKind]EventSum

// Costliest returns up to limit of some events, by the life that each cost.
func Costliest(events []Event, limit int) []Event {
	ranked := append([]Event{}, events...)
	slices.SortStableFunc(ranked, func(a, b Event) int { return cmp.Compare(b.Cost, a.Cost) })
	return ranked[:min(len(ranked), limit)]
}
