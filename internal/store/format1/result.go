package format1

import "time"

// Result is a point's latest result, stored as JSON in the ledger and in Kafka's topic of results.
// Damage and usage are shares of life, and a strain is a plain ratio.
type Result struct {
	Component     string   `json:"component"`
	Name          string   `json:"name"`
	Samples       int64    `json:"samples"`        // time steps counted
	FatigueDamage float64  `json:"fatigue_damage"` // open cycles and prior service included
	CreepDamage   *float64 `json:"creep_damage"`   // prior service included; null if unknown
	Usage         float64  `json:"usage"`          // of the creep-fatigue envelope
	FNP           float64  `json:"f_np"`           // the non-proportionality factor, from 0 to 1
	MaxRange      float64  `json:"max_range"`      // the largest strain range
	Error         string   `json:"error,omitempty"`
	Model         string   `json:"model"` // the name of the one that governs

	CreepParts    ResultCreepParts   `json:"creep_parts"`
	Holds         ResultHolds        `json:"holds"`
	CriticalPlane *ResultPlane       `json:"critical_plane,omitempty"`
	Prior         *ResultPrior       `json:"prior,omitempty"`
	Spans         []ResultSpan       `json:"spans"`           // oldest first
	Agent         string             `json:"agent,omitempty"` // the point's owner in a fleet
	Comparisons   []ResultComparison `json:"comparisons,omitempty"`

	BookedFatigueDamage float64    `json:"booked_fatigue_damage"` // of the closed cycles
	CycleCount          float64    `json:"cycle_count"`           // a half cycle counts 0.5
	FirstTime           *time.Time `json:"first_time"`            // null before the first step
	LastTime            *time.Time `json:"last_time"`             // null before the first step

	UnmonitoredHours float64        `json:"unmonitored_hours"`
	Gaps             int64          `json:"gaps"`
	Coverage         float64        `json:"coverage"` // the monitored share of the time
	Degraded         bool           `json:"degraded"`
	DegradedHours    float64        `json:"degraded_hours"`
	FaultCount       int64          `json:"fault_count"`
	Faults           []BookingFault `json:"faults"` // the latest, oldest first

	Bandwidth *float64         `json:"bandwidth_hz"` // of the wall's estimate; null without a wall
	Angle     *float64         `json:"angle"`        // of the worst spot in degrees; null if there is one spot
	Angles    []ResultAngle    `json:"angles,omitempty"`
	SetAside  map[string]int64 `json:"set_aside"` // samples, by reason
	Alert     string           `json:"alert"`     // the highest level that is firing, or empty
	Alerts    []AlertStanding  `json:"alerts,omitempty"`
	Life      ResultLife       `json:"life"`
	Lately    ResultLately     `json:"lately"`
	Duty      ResultDuty       `json:"duty"`
	Warnings  []ResultWarning  `json:"warnings"`

	// Spectrum is optional: it is left out when it is empty, and is absent in all that release 8295d63 wrote.
	// Its classes end at ranges of 50, 100, 200, 300, 500, 700, 1000, 1500, 2000, 3000, 5000, 7000, 10000 and
	// 20000 microstrain, and the last has no end.
	Spectrum [15]ResultClass `json:"spectrum,omitzero"`
}

// ResultCreepParts splits the monitored creep damage by the stress that caused it.
type ResultCreepParts struct {
	Reference   float64 `json:"reference"`   // by the reference stress
	Tension     float64 `json:"tension"`     // added by local tension
	Compression float64 `json:"compression"` // added by local compression
}

// ResultHolds sums the times in which the strain stayed put while the material could creep.
type ResultHolds struct {
	Count            int64   `json:"count"`
	TensionHours     float64 `json:"tension_hours"`
	CompressionHours float64 `json:"compression_hours"`
}

// ResultPlane is a critical plane, in degrees.
type ResultPlane struct {
	Angle       float64 `json:"angle"`       // of its normal from the pipe axis
	Inclination float64 `json:"inclination"` // to the surface
	Slip        float64 `json:"slip"`        // 0 along the surface, 90 into the wall
}

// ResultPrior is damage from service before monitoring began.
type ResultPrior struct {
	Fatigue float64 `json:"fatigue"`
	Creep   float64 `json:"creep"`
	Reason  string  `json:"reason"` // the user's words
}

// ResultSpan is a stretch of history that one version counted under one set of settings.
type ResultSpan struct {
	Start    time.Time `json:"start"`
	Hash     string    `json:"hash"`    // of the settings
	Version  string    `json:"version"` // of the program
	Settings string    `json:"settings,omitempty"`
}

// ResultComparison is the result of a model that does not govern. Its fields mean what those of [Result] do.
type ResultComparison struct {
	Model         string          `json:"model"`
	Since         *time.Time      `json:"since"` // when the model began to count
	FatigueDamage float64         `json:"fatigue_damage"`
	CreepDamage   float64         `json:"creep_damage"`
	Usage         float64         `json:"usage"`
	MaxRange      float64         `json:"max_range"`
	Angle         *float64        `json:"angle,omitempty"`
	CriticalPlane *ResultPlane    `json:"critical_plane,omitempty"`
	Warnings      []ResultWarning `json:"warnings"`
}

// ResultAngle is the damage at one angle around a section.
type ResultAngle struct {
	Angle         float64 `json:"angle"` // degrees
	FatigueDamage float64 `json:"fatigue_damage"`
	CreepDamage   float64 `json:"creep_damage"`
	MaxRange      float64 `json:"max_range"`
}

// ResultLife is a forecast.
type ResultLife struct {
	// Status is "forecast", "not enough history", "beyond the horizon" or "not assessed".
	Status     string      `json:"status"`
	AsOf       *time.Time  `json:"as_of"`      // the day from which it runs
	Envelope   ResultDates `json:"envelope"`   // when usage reaches 1
	Inspection ResultDates `json:"inspection"` // when usage reaches InspectAt
	InspectAt  float64     `json:"inspect_at"`
	Due        bool        `json:"due"`    // an inspection is
	Covers     string      `json:"covers"` // what the band covers, in words
	Pace       ResultPace  `json:"pace"`
}

// ResultDates are those by which a limit is reached with a chance of 10%, 50% and 90%. Null is no date.
type ResultDates struct {
	P10 *time.Time `json:"p10"`
	P50 *time.Time `json:"p50"`
	P90 *time.Time `json:"p90"`
}

// ResultPace is how fast damage has grown.
type ResultPace struct {
	Rate      ResultDamage `json:"per_hour"`
	Unseen    ResultDamage `json:"unseen"` // what the unmonitored time would have added at that rate
	Monitored float64      `json:"monitored_hours"`
	Spread    float64      `json:"spread"` // the standard error of the rate, as a share of it
	Skew      float64      `json:"skew"`   // of the total damage
}

// ResultDamage is a figure for fatigue and one for creep.
type ResultDamage struct {
	Fatigue float64 `json:"fatigue"`
	Creep   float64 `json:"creep"`
}

// ResultLately is a point's recent state.
type ResultLately struct {
	UsageRate   float64       `json:"usage_per_year"`  // over the last week
	Temperature *float64      `json:"temperature"`     // the latest in °C, or null
	Cycle       *BookingCycle `json:"costliest_cycle"` // of the last day, or null
}

// ResultDuty holds sums over the events of a point's history.
type ResultDuty struct {
	Starts int `json:"starts"`
	Stops  int `json:"stops"`
	Trips  int `json:"trips"`
	Shocks int `json:"shocks"`

	Cold      float64 `json:"start_from"`      // the temperatures at which starts began, in °C
	Hot       float64 `json:"start_to"`        // the temperatures at which starts ended, in °C
	StartRamp float64 `json:"start_ramp"`      // the fastest rates of starts, in K/min
	StopRamp  float64 `json:"stop_ramp"`       // the fastest rates of stops, in K/min
	Ramped    float64 `json:"ramped_fatigue"`  // the fatigue damage of starts and stops
	Tripped   float64 `json:"tripped_fatigue"` // the fatigue damage of trips

	Creep         float64 `json:"creep"`             // the creep damage by the reference stress
	CreepHeat     float64 `json:"creep_temperature"` // that damage times the temperature in °C
	CreepPressure float64 `json:"creep_pressure"`    // that damage times the pressure in MPa
}

// ResultWarning is a reason to trust a result less.
type ResultWarning struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

// ResultClass is the cycles of one class of strain range.
type ResultClass struct {
	Count  float64 `json:"count"` // a half cycle counts 0.5
	Damage float64 `json:"damage"`
}
