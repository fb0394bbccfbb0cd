package result

import (
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/plant"
)

// Mechanism is one way in which a point uses up its life. Its functions say where its figures are kept.
type Mechanism struct {
	// Name is for running text. It is also the InfluxDB field of a day's or an event's damage.
	Name string
	// Title is for headings.
	Title string
	// Description says in a sentence what the total includes.
	Description string

	// Total finds its damage in a result, prior service included.
	Total func(*Result) *float64
	// In finds its damage in a day or an event, or its rate in a pace.
	In func(*life.Damage) *float64
	// Prior is its damage from before monitoring began.
	Prior func(*plant.Prior) float64
	// Compared is its damage by a model that does not govern.
	Compared func(*Comparison) float64
	// Assessed reports whether a point's settings allow it to be counted.
	Assessed func(*plant.Point) bool
}

// Mechanisms lists them all. The merge, the InfluxDB lines, the metrics, the pages and the reports follow this list.
var Mechanisms = []Mechanism{
	{
		Name:        "fatigue",
		Title:       "Fatigue",
		Description: "Fatigue damage, booked and open.",
		Total:       func(r *Result) *float64 { return &r.FatigueDamage },
		In:          func(d *life.Damage) *float64 { return &d.Fatigue },
		Prior:       func(p *plant.Prior) float64 { return p.Fatigue },
		Compared:    func(c *Comparison) float64 { return c.FatigueDamage },
		Assessed:    func(p *plant.Point) bool { return len(p.Spots) > 0 },
	},
	{
		Name:        "creep",
		Title:       "Creep",
		Description: "Creep damage.",
		Total:       func(r *Result) *float64 { return &r.CreepDamage },
		In:          func(d *life.Damage) *float64 { return &d.Creep },
		Prior:       func(p *plant.Prior) float64 { return p.Creep },
		Compared:    func(c *Comparison) float64 { return c.CreepDamage },
		Assessed:    plant.AssessesCreep,
	},
}

// Key names the mechanism's total in the API, in InfluxDB and in the metrics.
func (m Mechanism) Key() string { return m.Name + "_damage" }

// Of returns the mechanism's figure in some damage.
func (m Mechanism) Of(d life.Damage) float64 { return *m.In(&d) }

// Damage returns the total of each mechanism, prior service included.
func (r *Result) Damage() life.Damage {
	return byMechanism(func(m Mechanism) float64 { return *m.Total(r) })
}

// PriorDamage returns the damage from before monitoring began, which is zero if none was stated.
func (r *Result) PriorDamage() life.Damage {
	if r.Prior == nil {
		return life.Damage{}
	}
	return byMechanism(func(m Mechanism) float64 { return m.Prior(r.Prior) })
}

// MainMechanism returns the one that has done the most damage. Of equals it returns the first.
func (r *Result) MainMechanism() Mechanism {
	main := Mechanisms[0]
	for _, m := range Mechanisms[1:] {
		if *m.Total(r) > *main.Total(r) {
			main = m
		}
	}
	return main
}

// AddDamage adds mechanism by mechanism.
func AddDamage(a, b life.Damage) life.Damage {
	return byMechanism(func(m Mechanism) float64 { return m.Of(a) + m.Of(b) })
}

// Cost is the plain sum over the mechanisms, with no envelope.
func Cost(d life.Damage) (sum float64) {
	for _, m := range Mechanisms {
		sum += m.Of(d)
	}
	return sum
}

func byMechanism(figure func(Mechanism) float64) (d life.Damage) {
	for _, m := range Mechanisms {
		*m.In(&d) = figure(m)
	}
	return d
}
