package engine

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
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
	Prior               *configs.Prior          `json:"prior,omitempty"`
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
	Faults              []sensors.Stretch       `json:"faults"`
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

// standing is a model's booked and open damage.
type standing struct {
	spots []tally
	worst int // by usage
	usage float64
	open  []damage.Block // at the worst spot
	plane *damage.Plane
	err   error
}

// damageOf adds to a tally what all spots and models share.
func (p *Point) damageOf(t *tally) (fatigue, creep float64) {
	h := &p.history
	return t.Damage.value() + h.Prior.Fatigue, h.Creep.value() + t.localCreep() + h.Prior.Creep
}

func (p *Point) standing(model int) standing {
	s := standing{spots: slices.Clone(p.history.Books[model].Spots)}
	envelope := p.Settings.Models[model].Envelope(&p.Settings.Material.Material)
	for i := range s.spots {
		var open []damage.Block
		var plane *damage.Plane
		if t := &s.spots[i]; i < len(p.spots) {
			var creep damage.Creep
			var err error
			open, creep, plane, err = p.open(model, i)
			s.err = cmp.Or(s.err, err)
			t.addBlocks(open)
			t.addCreep(creep)
		}
		// The spots share the reference creep, which must not drown what tells them apart.
		t, w := &s.spots[i], &s.spots[s.worst]
		usage := envelope.Usage(p.damageOf(t))
		if i == 0 || usage > s.usage || usage == s.usage && t.Damage.value() > w.Damage.value() {
			s.worst, s.usage, s.open, s.plane = i, usage, open, plane
		}
	}
	return s
}

// Result returns the point's standing and its open cycles, the residue as half
// cycles. Of several angles, both are those of the worst.
func (p *Point) Result() (Result, []Cycle) {
	s := p.standing(0)
	return p.resultOf(&s)
}

func (p *Point) resultOf(s *standing) (Result, []Cycle) {
	h, total := &p.history, &s.spots[s.worst]
	r := Result{
		Component: p.Settings.Component, Name: p.Settings.Name, Samples: h.Samples, Model: p.Settings.Models[0].Name,
		Spans: append([]Span{}, h.Spans...), Usage: s.usage, BookedFatigueDamage: p.Booked(),
		CreepParts: CreepParts{h.Creep.value(), total.Tension.value(), total.Compression.value()},
		Holds:      Holds{total.Holds, total.TensionHours, total.CompressionHours},
		FNP:        total.WorstFNP, MaxRange: total.MaxRange, Spectrum: total.Spectrum, CriticalPlane: s.plane,
		UnmonitoredHours: time.Duration(h.Coverage.Unmonitored).Hours(), Gaps: h.Coverage.Gaps,
		Degraded: h.Coverage.Degraded > 0, DegradedHours: time.Duration(h.Coverage.Degraded).Hours(),
		FaultCount: h.Faults.Count, Faults: h.Faults.Latest(), Angle: angle(p.positions, s.worst),
		SetAside: map[ingest.Reason]int64{}, Alert: p.Settings.Rules.Level(alerts.Usage, s.usage), Duty: h.Duty, Warnings: p.warnings(total),
	}
	r.FatigueDamage, r.CreepDamage = p.damageOf(total)
	if h.Prior.Reason != "" {
		r.Prior = new(h.Prior)
	}
	for i := range r.Spans {
		r.Spans[i].Settings = ""
	}
	maps.Copy(r.SetAside, h.SetAside)
	for i := 0; r.Angle != nil && i < len(s.spots); i++ {
		fatigue, creep := p.damageOf(&s.spots[i])
		r.Angles = append(r.Angles, AngleResult{p.positions[i], fatigue, creep, s.spots[i].MaxRange})
	}
	if sight, ok := p.Sight(); ok {
		r.Bandwidth = &sight.Bandwidth
	}
	for _, class := range total.Spectrum {
		r.CycleCount += class.Count
	}
	if h.Samples > 0 {
		r.FirstTime, r.LastTime = new(timestamp.Time(h.First)), new(timestamp.Time(h.Last))
		r.Coverage = 1 - float64(h.Coverage.Unmonitored)/float64(max(1, h.Last-h.First))
	}
	if err := cmp.Or(s.err, p.compare(&r)); err != nil {
		r.Error = err.Error()
	}
	if h.Lawless != nil && p.Settings.LacksCreepLaw(*h.Lawless) {
		r.CreepDamage, r.Alert = math.NaN(), alerts.Critical
		r.Error = fmt.Sprintf("creep is unknown: the point reached %.0f °C, above the creep threshold of %g °C, and the material %s has no creep law; give it one",
			*h.Lawless, *p.Settings.Material.CreepThreshold, p.Settings.Material.Name)
	}
	open, today := listCycles(s.open, r.Angle, true), p.openDay(s)
	r.Lately, r.Life = p.lately(today, open), forecast(&p.Settings, &r, p.pace(today))
	return r, open
}

func (p *Point) compare(r *Result) (err error) {
	for model := 1; model < len(p.accounts); model++ {
		s, b := p.standing(model), &p.history.Books[model]
		t := &s.spots[s.worst]
		c := Comparison{
			Model: b.Name, Usage: s.usage,
			MaxRange: t.MaxRange, Angle: angle(p.positions, s.worst), CriticalPlane: s.plane, Warnings: p.rangeWarnings(t),
		}
		if c.FatigueDamage, c.CreepDamage = p.damageOf(t); b.Open {
			c.Since = new(timestamp.Time(b.Since))
		}
		r.Comparisons, err = append(r.Comparisons, c), cmp.Or(err, s.err)
	}
	return err
}
