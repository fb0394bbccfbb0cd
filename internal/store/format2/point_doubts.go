package format2

// PointMark is a step with both temperature and pressure. A few of them show the settled state beside a gap.
type PointMark struct {
	Time                  int64
	Rate                  float64 // of the reference creep, per hour
	Temperature, Pressure float64
	Steps                 int  // until the next mark, this one included
	AfterGap              bool // it ends a gap, which the following fields describe
	Hours                 float64
	Charged               float64 // the creep damage that the gap has been charged so far
}

// PointDoubts is the damage that rests on doubted readings and on gaps.
type PointDoubts struct {
	Causes  []PointCause
	Periods []PointDoubtPeriod // in the order of their ends
	// Undecided is the creep of the latest steps, which a doubt may yet reach back to.
	Undecided float64
}

// PointCause is one channel's gaps, or its doubts for one reason, with the final damage that rests on them.
type PointCause struct {
	Channel string
	Reason  string // empty for gaps
	Creep   float64
	Fatigue []PointAngleDamage
}

// PointAngleDamage is the damage at one angle around the section, in degrees. A point with one spot has the angle 0.
type PointAngleDamage struct{ Angle, Damage float64 }

// PointDoubtPeriod is a time in which a cycle that turns rests on a cause.
type PointDoubtPeriod struct {
	From, To int64
	Cause    int // its index
}
