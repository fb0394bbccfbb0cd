package result

import (
	"encoding/json"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
)

// Result is a point's damage so far, with its forecast and the reasons to doubt it. docs/results.md describes each
// field, and the package comment explains the tags.
type Result struct {
	Component string `json:"component" merge:"latest" influx:"-"` // a tag of every line, as Name is
	Name      string `json:"name" merge:"latest" influx:"-"`
	Samples   int64  `json:"samples" merge:"sum" influx:"samples"` // time steps

	// Each of the [Mechanisms] has its damage here, prior service included. CreepDamage is NaN if Error says why.
	FatigueDamage float64 `json:"fatigue_damage" merge:"mechanism" influx:"fatigue_damage"`
	CreepDamage   float64 `json:"creep_damage" merge:"mechanism" influx:"creep_damage"`

	// Usage is 1 on the envelope. The outlook works it out again from the merged damage, where that is known.
	Usage    float64 `json:"usage" merge:"max" influx:"usage"`
	FNP      float64 `json:"f_np" merge:"most_fatigue" influx:"f_np"`
	MaxRange float64 `json:"max_range" merge:"max" influx:"max_range"`
	Error    string  `json:"error,omitempty" merge:"any" influx:"error"`
	Model    string  `json:"model" merge:"latest" influx:"model"`

	CreepParts    CreepParts    `json:"creep_parts" merge:"fields" influx:"-"`
	Holds         Holds         `json:"holds" merge:"fields" influx:"-"`
	CriticalPlane *damage.Plane `json:"critical_plane,omitempty" merge:"most_fatigue" influx:"-"`
	Prior         *plant.Prior  `json:"prior,omitempty" merge:"latest" influx:"-"`
	Spans         []Span        `json:"spans" merge:"spans" influx:"-"`            // oldest first
	Agent         string        `json:"agent,omitempty" merge:"latest" influx:"-"` // the point's owner in a fleet

	// Comparisons have a measurement of their own. They do not merge, as each may cover another time.
	Comparisons []Comparison `json:"comparisons,omitempty" merge:"drop" influx:"-"`

	BookedFatigueDamage float64 `json:"booked_fatigue_damage" merge:"sum" influx:"booked_fatigue_damage"`
	CycleCount          float64 `json:"cycle_count" merge:"sum" influx:"cycle_count"`

	// Both times are nil until the first step.
	FirstTime *time.Time `json:"first_time" merge:"first_time" influx:"-"`
	LastTime  *time.Time `json:"last_time" merge:"latest" influx:"-"`

	UnmonitoredHours float64 `json:"unmonitored_hours" merge:"unmonitored" influx:"unmonitored_hours"`
	Gaps             int64   `json:"gaps" merge:"sum" influx:"-"`
	Coverage         float64 `json:"coverage" merge:"coverage" influx:"coverage"`
	Degraded         bool    `json:"degraded" merge:"any" influx:"-"`
	DegradedHours    float64 `json:"degraded_hours" merge:"sum" influx:"degraded_hours"`
	FaultCount       int64   `json:"fault_count" merge:"sum" influx:"-"`
	Faults           []Fault `json:"faults" merge:"faults" influx:"open_faults"` // oldest first
	RestsOn          RestsOn `json:"rests_on" merge:"fields" influx:",inline"`

	Bandwidth *float64 `json:"bandwidth_hz" merge:"min" influx:"bandwidth_hz"`
	Angle     *float64 `json:"angle" merge:"most_usage" influx:"angle"`
	// Angles do not merge. The merged damage adds each part's worst angle, and so need not be that of any one angle.
	Angles []AngleResult `json:"angles,omitempty" merge:"drop" influx:"-"`

	SetAside map[ingest.Reason]int64 `json:"set_aside" merge:"sum" influx:"-"`

	// Only the running agent has Alerts. The owner of the latest part judges them, on the merged result.
	Alert  alerts.Level `json:"alert" merge:"latest" influx:"alert"`
	Alerts alerts.Watch `json:"alerts,omitempty" merge:"latest" influx:"alerts"`

	Life     Life      `json:"life" merge:"fields" influx:"-"` // the damage line has its dates in words
	Recent   Recent    `json:"lately" merge:"fields" influx:",inline"`
	Duty     Duty      `json:"duty" merge:"fields" influx:"-"`
	Warnings []Warning `json:"warnings" merge:"warnings" influx:"warnings"`
	Spectrum Spectrum  `json:"-" merge:"fields" influx:"-"` // it has a measurement of its own
}

// OpenFaults counts the faults that have not ended.
func (r Result) OpenFaults() (count int) {
	for _, fault := range r.Faults {
		if fault.Open {
			count++
		}
	}
	return count
}

// AngleResult is the damage at one angle around a section.
type AngleResult struct {
	Angle         float64 `json:"angle"`
	FatigueDamage float64 `json:"fatigue_damage"`
	CreepDamage   float64 `json:"creep_damage"`
	MaxRange      float64 `json:"max_range"`
}

// Holds are the times in which a hot spot's strain stayed put while it could creep.
type Holds struct {
	Count            int64   `json:"count" merge:"sum"`
	TensionHours     float64 `json:"tension_hours" merge:"sum"`
	CompressionHours float64 `json:"compression_hours" merge:"sum"`
}

// CreepParts split the creep damage, but for any from prior service, by its cause: the reference stress, and what
// local tension and compression added to that.
type CreepParts struct {
	Reference   float64 `json:"reference" merge:"sum"`
	Tension     float64 `json:"tension" merge:"sum"`
	Compression float64 `json:"compression" merge:"sum"`
}

// Comparison is the result of a model that does not govern.
type Comparison struct {
	Model         string        `json:"model"`
	Since         *time.Time    `json:"since"`
	FatigueDamage float64       `json:"fatigue_damage"`
	CreepDamage   float64       `json:"creep_damage"`
	Usage         float64       `json:"usage"`
	MaxRange      float64       `json:"max_range"`
	Angle         *float64      `json:"angle,omitempty"`
	CriticalPlane *damage.Plane `json:"critical_plane,omitempty"`
	Warnings      []Warning     `json:"warnings"`
}

// MarshalJSON writes a creep damage that is unknown as null.
func (r Result) MarshalJSON() ([]byte, error) {
	type plain Result
	if !math.IsNaN(r.CreepDamage) {
		return json.Marshal(plain(r))
	}
	return json.Marshal(struct {
		plain
		CreepDamage *float64 `json:"creep_damage"`
	}{plain: plain(r)})
}

// Span is a part of a point's history that was counted under one set of settings, by one
// version of the program. It lasts until the next starts.
type Span struct {
	Start    time.Time `json:"start"`
	Hash     string    `json:"hash"`
	Version  string    `json:"version"`
	Settings string    `json:"settings,omitempty"`
}
