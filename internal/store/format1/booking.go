package format1

import "time"

// Booking is what a point booked between two checkpoints. Kafka's history holds a JSON object of them, by point key.
// Damage and usage are shares of life, and a strain is a plain ratio.
type Booking struct {
	Cycles []BookingCycle `json:"cycles"`
	Gaps   []BookingGap   `json:"gaps"`
	Faults []BookingFault `json:"faults"`
	Days   []BookingDay   `json:"days"`
	Events []BookingEvent `json:"events"`
}

// BookingCycle is a counted cycle.
type BookingCycle struct {
	Angle       *float64  `json:"angle,omitempty"` // of its spot in degrees, if the point has several
	Axis        int       `json:"axis"`            // the axis of the strain path along which it was counted
	Level       int       `json:"level"`           // the level of the cascade that counted it
	Start       time.Time `json:"start"`
	End         time.Time `json:"end"`
	Range       float64   `json:"range"`       // of strain
	Mean        float64   `json:"mean"`        // of strain
	Count       float64   `json:"count"`       // 0.5 for a half cycle
	Temperature *float64  `json:"temperature"` // °C; null if unknown
	FNP         float64   `json:"f_np"`        // the non-proportionality factor, from 0 to 1
	Damage      float64   `json:"damage"`
	Open        bool      `json:"open"` // later samples may still change it
}

// BookingGap is a time in which a point was not monitored.
type BookingGap struct {
	Start   int64  `json:"start"`   // Unix nanoseconds
	End     int64  `json:"end"`     // Unix nanoseconds
	Channel string `json:"channel"` // the first that was missed
}

// BookingFault is a time in which a channel was rejected, doubted or substituted.
type BookingFault struct {
	Channel    string    `json:"channel"`
	Reason     string    `json:"reason"`               // such as "stuck"
	Action     string    `json:"action"`               // what the point did about it, such as "interpolated"
	Substitute string    `json:"substitute,omitempty"` // the channel that stood in
	Start      time.Time `json:"start"`
	End        time.Time `json:"end"`
	Open       bool      `json:"open"` // it may yet grow
}

// BookingDay is the damage charged from the last step of one UTC day to the last of the next day with data.
type BookingDay struct {
	Start     time.Time `json:"start"`
	End       time.Time `json:"end"`
	Monitored float64   `json:"monitored_hours"`
	Fatigue   float64   `json:"fatigue"`
	Creep     float64   `json:"creep"`
	Usage     float64   `json:"usage"` // in all, at its end
}

// BookingEvent is a change of a point's temperature, with the damage that it did.
type BookingEvent struct {
	Kind    string    `json:"kind"` // "start", "stop", "trip", "shock" or "swing"
	Start   time.Time `json:"start"`
	End     time.Time `json:"end"`
	From    float64   `json:"from"`  // °C
	To      float64   `json:"to"`    // °C
	Swing   float64   `json:"swing"` // from the coldest to the hottest, in K
	Ramp    float64   `json:"ramp"`  // the fastest, in K/min
	Fatigue float64   `json:"fatigue"`
	Creep   float64   `json:"creep"`
	Cost    float64   `json:"cost"` // fatigue plus creep
	Open    bool      `json:"open"` // it has not ended
}
