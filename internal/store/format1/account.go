package format1

// Account is the history of one damage model at one spot, with the settings that are needed to rate its open cycles.
type Account struct {
	Version int
	Model   AccountModel
	Site    AccountSite
	// Path is the fingerprint of the settings that decide where a sample lands on the counted path.
	Path    string
	State   AccountState
	Solid   *AccountSolid // nil if the model does not follow the stress
	Counter []byte        // an encoded [Counter]; empty for Fatemi-Socie
}

// DecodeAccount reads what [Encode] wrote of an Account.
func DecodeAccount(data []byte) (Account, error) {
	var record Account
	err := decode(data, &record, &record.Version)
	return record, err
}

// AccountModel is the choice of damage models.
type AccountModel struct {
	// Criterion is itoh-sakane, fatemi-socie, mises-strain, mises-stress, tresca, rankine,
	// gough, lee, modified-lee, brown-miller-peak or brown-miller-amplitude.
	Criterion       string
	Basis           int // 0 is mises, and 1 principal
	Counting        AccountCounting
	PlasticTermOnly bool // non-proportional load weakens only the plastic term of the fatigue curve
	StressPath      bool // Itoh-Sakane counts the local stress
	Notch           AccountNotch
	MeanStress      bool    // Goodman's correction applies
	StrainFactor    float64 // the design factor on strain
	LifeFactor      float64 // the design factor on life
	Creep           string  // time-fraction, nmcfl or mod-nmcfl
	Compression     float64 // the weight of creep under compression, from 0 to 1
	ShortestHold    int64   // nanoseconds
	HoldBand        float64 // the strain within which a hold stays
	Linear          bool    // fatigue and creep add up, whatever the material's envelope
}

// AccountCounting is the options of the cycle counter.
type AccountCounting struct {
	Method    int     // 0 is improved, and 1 conventional
	Gate      float64 // the largest strain range that is dropped as noise
	BlockSize int     // kept points in a block; 0 means 4096
	FNP       int     // f_NP is averaged 0 by length, 1 for each cycle, or 2 by time
	Timing    bool    // periods and covariances are measured
}

// AccountNotch is the treatment of a notch.
type AccountNotch struct {
	Method       int // 0 is kt, 1 neuber, 2 profile-mean, and 3 peak-over-kt
	Profile      []AccountProfileRow
	FatigueLimit float64 // a strain amplitude
}

// AccountProfileRow is one row of a finite-element strain profile.
type AccountProfileRow struct {
	Depth float64 // mm below the notch's root
	Ratio float64 // the Mises strain there, over the nominal strain
}

// AccountSite is what the spot adds to the model.
type AccountSite struct {
	Constraint   AccountConstraint
	Kt           float64 // the concentration of the normal strains, above zero
	Ks           float64 // the concentration of shear, above zero
	Heated       bool    // samples bring a temperature
	Proportional bool    // the path is a line
}

// AccountConstraint says which strains are imposed.
type AccountConstraint struct {
	Kind      int     // 0 is biaxial, 1 tube, and 2 uniaxial
	Direction float64 // of a uniaxial one, in degrees from the pipe axis
}

// AccountState is what an account remembers beside its counter and its solid.
type AccountState struct {
	Started bool  // it has had a sample
	Time    int64 // of the latest sample, in Unix nanoseconds
	Hold    AccountHold
	Planes  AccountPlaneSearch
}

// AccountHold is the time for which the strain has stayed in one place.
type AccountHold struct {
	Anchor     CounterVector // that place, as elastic Mises stress over Young's modulus
	Since      int64         // Unix nanoseconds
	Hours      float64       // that have been accounted for; zero until it is long enough to be a hold
	Stress     float64       // MPa, the Mises stress when it became a hold
	Compressed bool          // that stress was compressive
	Blind      bool          // the temperature was unknown at the latest sample
}

// AccountPlanes is the number of planes that Fatemi-Socie searches. The first 36 are square to the surface, at angles
// of 0° to 175° in steps of 5°. The rest are ordered by inclination (45°, 50° and 65°), then by angle (0° to 170° in
// steps of 10°), then by the direction of slip (0°, 45°, 90° and 135°).
const AccountPlanes = 252

// AccountPlaneSearch is the Fatemi-Socie count. It is zero for other criteria, and before the first sample.
type AccountPlaneSearch struct {
	Counts  []AccountStream // for each of the [AccountPlanes]
	Booked  []float64       // the damage of each plane's closed cycles
	Leader  int             // the plane with the most of it
	Pending []AccountCycle  // closed cycles that have not yet been handed out in a block
	Last    CounterVector   // the latest strain that was counted
	Hottest float64         // °C, of the samples passed over since then; NaN if there are none
}

// AccountStream is the rainflow count of the shear strain on one plane.
type AccountStream struct {
	Residue []AccountReversal
}

// AccountReversal is a turning point of the shear strain on a plane.
type AccountReversal struct {
	Time  int64      // Unix nanoseconds
	Value float64    // the engineering shear strain
	Own   [2]float64 // the normal stress in MPa, and the temperature in °C, at this point
	Since [2]float64 // the highest of each since the reversal before it
}

// AccountCycle is a counted cycle with its damage.
type AccountCycle struct {
	Cycle  AccountCountedCycle
	Damage float64 // a fraction of life
	Beyond bool    // it is too large, hot or slow for the material's data
	Below  bool    // it is too small for them
}

// AccountCountedCycle is a cycle or half cycle before it is rated.
type AccountCountedCycle struct {
	Axis        int     // 1 to 3
	Start       int64   // Unix nanoseconds of its first reversal
	End         int64   // and of its second
	Range       float64 // strain
	Mean        float64 // strain
	Count       float64 // 1 or 0.5
	Temperature float64 // °C, the highest; NaN or +Inf if unknown
	MeanStress  float64 // MPa
	FNP         float64 // the non-proportionality factor
	Period      float64 // seconds
}

// AccountSurfaces is the number of nested yield surfaces. Surface i, from 0, carries the
// cyclic curve up to a plastic strain of 10⁻⁵ × 1.6^(i+1).
const AccountSurfaces = 22

// AccountSolid is the state of the plasticity law. Its stresses are divided by Young's modulus.
type AccountSolid struct {
	Elastic     AccountDeviator                  // what the stress would be without inelastic strain
	Stress      AccountDeviator                  // what it is
	Radial      float64                          // the stress through the wall
	Plastic     [AccountSurfaces]AccountDeviator // the plastic strain of each surface, the innermost first
	Yielded     int                              // the surfaces from this one outwards have never moved
	Creep       AccountDeviator                  // the creep strain
	Temperature float64                          // °C
}

// AccountDeviator is a deviator in coordinates in which its length is the Mises value.
type AccountDeviator struct {
	X float64 // √3/2 (axial − hoop)
	Y float64 // √3 shear
	Z float64 // (axial + hoop)/2 − radial
}
