package report

import (
	"bytes"
	"encoding/json"
	"slices"

	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/present/describe"
	"github.com/pipewarden/pipewarden/internal/result"
)

const listedEvents = 10

// Point is what a report says of one point over a period. Its result and forecast stay those of the whole history.
type Point struct {
	*outlook.PointReport
	detail

	period Period
	before life.Damage // at the start of the period
}

// detail is what the JSON report adds to a point's result.
type detail struct {
	Rank     int             `json:"rank"`
	Material string          `json:"material"`
	Hash     string          `json:"settings_hash"`
	InPeriod Accrual         `json:"in_period"`
	Ranked   []result.Event  `json:"events"` // the costliest of the period
	Daily    []result.Day    `json:"days"`   // those that end in the period
	Methods  []describe.Line `json:"methods"`
}

// Accrual is the damage and the time that a period added.
type Accrual struct {
	life.Damage
	Hours     float64 `json:"hours"`
	Monitored float64 `json:"monitored_hours"`
}

func (a *Accrual) add(day result.Day) {
	a.Damage = result.AddDamage(a.Damage, day.Damage)
	a.Hours += day.Period().Hours
	a.Monitored += day.Monitored
}

// NewPoint cuts a point's history to a period.
func NewPoint(whole *outlook.PointReport, period Period) *Point {
	p := &Point{
		PointReport: whole,
		detail:      detail{Material: whole.Settings.Material.Name, Hash: whole.Settings.Hash, Daily: []result.Day{}},
		period:      period,
		before:      whole.Result.PriorDamage(),
	}
	p.Methods, _ = describe.Point(whole.Plant, *whole.Settings) // the result has the warnings already
	for _, day := range whole.Days {
		if period.contains(day.End) {
			p.InPeriod.add(day)
			p.Daily = append(p.Daily, day)
		} else if period.startsAfter(day.End) {
			p.before = result.AddDamage(p.before, day.Damage)
		}
	}
	p.Ranked = result.Costliest(p.eventsInPeriod(), listedEvents)
	return p
}

func (p *Point) eventsInPeriod() []result.Event {
	return slices.DeleteFunc(slices.Clone(p.Events), func(e result.Event) bool { return !p.period.contains(e.Start) })
}

// Title is the point's full name.
func (p *Point) Title() string { return Name(p.Result) }

// MarshalJSON writes one object: the fields of the result, as the API has them, followed by the report's own.
func (p *Point) MarshalJSON() ([]byte, error) {
	first, err := json.Marshal(p.Result)
	if err != nil {
		return nil, err
	}
	second, err := json.Marshal(p.detail)
	if err != nil {
		return nil, err
	}
	first = bytes.TrimSuffix(first, []byte("}"))
	second = bytes.TrimPrefix(second, []byte("{"))
	return slices.Concat(first, []byte(","), second), nil
}
