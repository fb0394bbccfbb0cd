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

// Result is a point's standing. docs/results.md describes each field.
type Result struct {
	Component           string                  `json:"component"`
	Name                string                  `json:"name"`
	Samples             int64                   `json:"samples"`
	FatigueDamage       float64                 `json:"fatigue_damage"`
	CreepDamage         float64                 `json:"creep_damage"` // NaN if Error says why it is unknown
	Usage               float64                 `json:"usage"`
	FNP                 float64                 `json:"f_np"`
	MaxRange            float64                 `json:"max_range"`
	Error               string                  `json:"error,omitempty"`
	Model               string                  `json:"model"`
	CreepParts          CreepParts              `json:"creep_parts"`
	Holds               Holds                   `json:"holds"`
	CriticalPlane       *damage.Plane           `json:"critical_plane,omitempty"`
	Prior               *plant.Prior            `json:"prior,omitempty"`
	Spans               []Span                  `json:"spans"`
	Agent               string                  `json:"agent,omitempty"` // its owner, in a fleet
	Comparisons         []Comparison            `json:"comparisons,omitempty"`
	BookedFatigueDamage float64                 `json:"booked_fatigue_damage"`
	CycleCount          float64                 `json:"cycle_count"`
	FirstTime           *time.Time              `json:"first_time"`
	LastTime            *time.Time              `json:"last_time"`
	UnmonitoredHours    float64                 `json:"unmonitored_hours"`
	Gaps                int64                   `json:"gaps"`
	Coverage            float64                 `json:"coverage"`
	Degraded            bool                    `json:"degraded"`
	DegradedHours       float64                 `json:"degraded_hours"`
	FaultCount          int64                   `json:"fault_count"`
	Faults              []Fault                 `json:"faults"`
	Bandwidth           *float64                `json:"bandwidth_hz"`
	Angle               *float64                `json:"angle"`
	Angles              []AngleResult           `json:"angles,omitempty"`
	SetAside            map[ingest.Reason]int64 `json:"set_aside"`
	Alert               alerts.Level            `json:"alert"`
	Alerts              alerts.Watch            `json:"alerts,omitempty"` // only from the running agent
	Life                Life                    `json:"life"`
	Lately              Lately                  `json:"lately"`
	Duty                Duty                    `json:"duty"`
	Warnings            []Warning               `json:"warnings"`

	Spectrum Spectrum `json:"-"`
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
	Count            int64   `json:"count"`
	TensionHours     float64 `json:"tension_hours"`
	CompressionHours float64 `json:"compression_hours"`
}

// CreepParts add up to the creep damage, but for any from prior service.
type CreepParts struct {
	Reference   float64 `json:"reference"`
	Tension     float64 `json:"tension"`
	Compression float64 `json:"compression"`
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

// DecodeResult reads what [Result.MarshalJSON] wrote.
func DecodeResult(data []byte) (Result, error) {
	r := Result{CreepDamage: math.NaN()} // null leaves it so
	err := json.Unmarshal(data, &r)
	return r, err
}

// Span is a part of a point's history that was counted under one set of settings, by one
// version of the program. It lasts until the next starts. It is part of the stored format.
type Span struct {
	Start    time.Time `json:"start"`
	Hash     string    `json:"hash"`
	Version  string    `json:"version"`
	Settings string    `json:"settings,omitempty"`
}
