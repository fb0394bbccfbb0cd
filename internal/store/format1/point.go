package format1

import "time"

// PointRecord is the gob record of one point's whole state. Times in it are Unix nanoseconds unless their type says
// otherwise, temperatures are in °C, stresses and pressures in MPa, and damage is a share of life.
//
// Gob writes nothing for a zero. An empty slice or map is therefore read back as nil, and so is a pointer to zero.
type PointRecord struct {
	Version   int
	Path      string     // the fingerprint of the settings that decide where a reading lands in strain space
	Aligner   []byte     // an encoded aligner
	Walls     [][]byte   // an encoded estimator per wall
	Accounts  [][][]byte // an encoded account per book and spot
	Positions []float64  // of the spots, in degrees around the section
	Course    PointCourse
	History   PointHistory
}

// DecodePoint reads what [Encode] wrote of a [PointRecord].
func DecodePoint(data []byte) (*PointRecord, error) {
	var record PointRecord
	if err := decode(data, &record, &record.Version); err != nil {
		return nil, err
	}
	return &record, nil
}

// PointHistory is the part of a point's state that outlives any change of settings.
type PointHistory struct {
	Started       bool  // the point has taken a step
	Samples       int64 // steps with a usable reading
	Untimed       int64 // samples that bear the time of their arrival
	Retimed       int64 // samples whose source corrected their clock
	First, Last   int64 // the times of the first and the latest step
	Temperature   PointTimedValue
	Pressure      PointTimedValue
	Books         []PointBook // per model, the governing one first
	Prior         PointPrior
	Spans         []PointSpan // oldest first
	Creep         PointCreep
	Coverage      PointCoverage
	Faults        PointFaultLog
	Trend         PointTrend
	Trace         PointTrace
	Chronicle     PointChronicle
	Motion        PointMotion
	Duty          PointDuty
	Costliest     PointCycle       // of the cycles booked in the last day; its Damage is zero if there is none
	SetAside      map[string]int64 // counts by reason; see also [PointRefusedPrefix]
	Biaxial       bool             // both principal strains have had one sign under the principal basis
	BeyondRupture bool             // the reference stress or its temperature has passed the rupture law's range
	Lawless       *float64         // the hottest temperature that called for a creep law that the material lacks
	WallTooHot    bool             // a wall has been hotter than the material's tables
}

// PointRefusedPrefix starts at most one reason in [PointHistory].SetAside. That entry counts the steps whose strain a
// model refused, and the rest of the reason is the first refusal's text.
const PointRefusedPrefix = "refused by a model: "

// PointTimedValue is a temperature or a pressure with its time. The value is NaN if there has been none.
type PointTimedValue struct {
	Value float64
	Time  int64
}

// PointDamage is damage by kind.
type PointDamage struct{ Fatigue, Creep float64 }

// PointSum is a compensated sum, whose value is Rounded + Lost.
type PointSum struct{ Rounded, Lost float64 }

// PointBook is the booked damage of one model.
type PointBook struct {
	Name  string
	Since int64        // the time of its first step
	Open  bool         // it has had one
	Spots []PointTally // per spot; a point without spots has one
}

// PointRangeClasses counts the classes of strain range. Their upper ends, in microstrain, are 50, 100, 200, 300, 500,
// 700, 1000, 1500, 2000, 3000, 5000, 7000, 10000, 20000 and infinity.
const PointRangeClasses = 15

// PointMeanClasses counts the classes of mean strain. Their upper ends, in microstrain, are −3000, −1000, −300, −100,
// 100, 300, 1000, 3000 and infinity.
const PointMeanClasses = 9

// PointTally is one model's booked damage at one spot.
type PointTally struct {
	Damage             PointSum // fatigue
	BelowCurve         PointSum // the part of it from cycles smaller than the curve's data
	MaxRange           float64  // the largest strain range
	WorstDamage        float64  // of the costliest block of cycles
	WorstFNP           float64  // the non-proportionality of that block
	Spectrum           [PointRangeClasses]PointClass
	Matrix             [PointRangeClasses][PointMeanClasses]float64 // cycles by range, then by mean
	UnknownTemperature bool                                         // some cycle had no temperature
	BeyondCurve        bool                                         // some cycle lay beyond the fatigue data

	Tension, Compression           PointSum // the creep damage of the local stress, by its sign
	Holds                          int64
	TensionHours, CompressionHours float64 // spent in holds
	BeyondRupture                  bool    // the local stress has passed the rupture law's range
}

// PointClass is the number and the damage of the cycles in one class of range.
type PointClass struct{ Count, Damage float64 }

// PointPrior is the damage of service before the record began.
type PointPrior struct {
	Fatigue, Creep float64
	Reason         string // empty if none was stated
}

// PointSpan opens a part of the history that was counted under one set of settings, by one version of the program.
type PointSpan struct {
	Start    time.Time
	Hash     string // names the settings
	Version  string // of the program
	Settings string // as text
}

// PointCreep is the time fraction of the reference stress.
type PointCreep struct {
	Total PointSum // up to Since
	Seen  bool     // some step has had both temperature and pressure
	Since int64    // the time of the latest such step; until there is one, of the first step
	Rate  float64  // per hour, at that step
	Blind float64  // the damage charged so far for the time after it
}

// PointCoverage says how much of the record was monitored.
type PointCoverage struct {
	Unmonitored int64 // nanoseconds
	Degraded    int64 // nanoseconds, which include the unmonitored ones
	Gaps        int64
	InGap       bool
	Current     PointGap // the open gap, or else the latest
	Interrupted bool     // steps were lost to a change of settings, so the next one follows a gap
	Doubted     bool     // some result has rested on a doubted sample
	Split       bool     // some result has rested on gauges that disagreed
}

// PointGap is a time in which a point lacked an input.
type PointGap struct {
	Start, End int64
	Channel    string // the first that was missed
}

// PointFaultLog holds the latest sensor faults.
type PointFaultLog struct {
	Open   []PointFault
	Recent []PointFault // ended, oldest first
	Count  int64        // of all that there have been
}

// PointFault is a time in which a channel was rejected, doubted or substituted.
type PointFault struct {
	Channel    string
	Reason     string
	Action     string // what the point did about it
	Substitute string // the channel that took its place, if any
	Start, End time.Time
	Open       bool // it may yet grow
}

// PointTrend summarises the open interval of the trends. Each Has field says whether those after it hold values.
type PointTrend struct {
	Time int64 // the interval's start

	HasStrain          bool
	Strain             PointStrain // the latest, at the spot where it is largest
	MinMises, MaxMises float64     // the extremes of the Mises strain
	HasStress          bool
	Stress             float64 // the latest local Mises stress

	HasTemperature                 bool
	Temperature                    float64 // the latest
	MinTemperature, MaxTemperature float64

	HasWall          bool
	Bore             float64 // the latest temperature of the first wall's bore
	MinBore, MaxBore float64
	WallMean         float64 // that wall's latest mean temperature
}

// PointStrain is a strain in the pipe's axes. Shear is the engineering shear.
type PointStrain struct{ Axial, Hoop, Shear, Radial float64 }

// PointTrace holds the extremes of about the last day.
type PointTrace struct {
	Width   int64      // of a bin, in nanoseconds; zero before the first step
	Bins    []PointBin // closed, oldest first
	Current PointBin
}

// PointBin holds the extremes from its time to the next bin's. Strain is the Mises strain.
type PointBin struct {
	Time                      int64
	Strain, Temperature, Bore PointExtent
}

// PointExtent is the least and the greatest of some values. With none, Min is above Max.
type PointExtent struct{ Min, Max float32 }

// PointChronicle is damage over time.
type PointChronicle struct {
	Due         int64       // when the open day ends
	Since       int64       // when it began
	Counted     PointDamage // in all, when it began
	Unmonitored int64       // nanoseconds in all, when it began

	Periods []PointPeriod // the whole record, oldest first
	Width   float64       // the hours at which the last period is full
	Recent  []PointDay    // the last week, oldest first
}

// PointPeriod is the damage of one or more days.
type PointPeriod struct {
	Hours     float64
	Monitored float64 // hours
	Damage    PointDamage
}

// PointDay is the damage of one day.
type PointDay struct {
	Start, End time.Time
	Monitored  float64 // hours
	Damage     PointDamage
	Usage      float64 // in all, at its end
}

// PointMotion follows the temperature in moves of 10 K, to find starts, stops and shocks.
type PointMotion struct {
	Known  bool            // there has been a temperature
	Anchor PointTimedValue // the end of the last move
	Near   PointTimedValue // the latest value within half a move of it
	Latest float64

	Moving         bool            // a transient is under way, which the following fields describe
	From           PointTimedValue // its start
	Low, High      float64         // its extremes
	Rising, Fallen float64         // its fastest rise and fall, in K/min, both positive
	Counted        PointDamage     // in all, at its start
}

// PointDuty sums up how a point has been run.
type PointDuty struct {
	Starts, Stops, Trips, Shocks int

	Cold, Hot           float64 // the sums of the temperatures at which starts began and ended
	StartRamp, StopRamp float64 // the sums of the fastest rates of starts and of stops, in K/min
	Ramped              float64 // the fatigue damage of starts and stops
	Tripped             float64 // the fatigue damage of trips

	Creep                    float64 // the reference creep of the steps that had a temperature
	CreepHeat, CreepPressure float64 // the sums of its products with temperature and with pressure
}

// PointCycle is a counted cycle.
type PointCycle struct {
	Angle       *float64 // in degrees; nil on a point with one spot, and at exactly 0°
	Axis        int      // of the IS frame
	Level       int      // of its block in the cascade
	Start, End  time.Time
	Range, Mean float64  // of strain
	Count       float64  // 1, or 0.5 for a half cycle
	Temperature *float64 // nil if it is unknown, and at exactly 0 °C
	FNP         float64  // the non-proportionality
	Damage      float64
	Open        bool // later samples may still change it
}
