package engine

import (
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
)

// governing is the index of the model that gives a point's result. The others are only compared with it.
const governing = 0

// mechanism is one way in which a point uses up its life. A new one is a type, and an entry in [newMechanisms].
type mechanism interface {
	// expose takes the time since the previous step, at the step's temperature and pressure.
	expose(s *step)
	// load then takes the step's strain, if it has one, and adds what has become final to the output.
	load(s *step, out *result.Output)

	// settled is the damage that is final, each kind at the spot that has most of it. It must cost next to nothing.
	settled() life.Damage
	// assess returns the mechanism's part of the result by one model, as if the record ended now. It changes nothing.
	assess(model int, t *timeline) contribution

	clone() mechanism
	save(record *format2.PointRecord) error
	restore(from *restoration) error
}

// contribution is a mechanism's part of the result by one model. It is valid until the next step.
type contribution interface {
	// damage is the damage at a spot, open cycles included. A point without spots is asked for spot 0.
	damage(spot int) life.Damage
	// report adds the details, for the spot with the most usage.
	report(spot int, f *findings)
}

// mechanisms is all that damages a point. Every total is a sum over its list.
type mechanisms struct {
	settings *plant.Point
	list     []mechanism
	prior    plant.Prior // from service before the record began
}

func newMechanisms(settings *plant.Point) (mechanisms, error) {
	hotSpots, err := newHotSpots(settings)
	if err != nil {
		return mechanisms{}, err
	}
	m := mechanisms{settings: settings, list: []mechanism{newReferenceCreep(settings), hotSpots}}
	if settings.Prior != nil {
		m.prior = *settings.Prior
	}
	return m, nil
}

func (m *mechanisms) expose(s *step) {
	for _, each := range m.list {
		each.expose(s)
	}
}

func (m *mechanisms) load(s *step, out *result.Output) {
	for _, each := range m.list {
		each.load(s, out)
	}
}

func (m *mechanisms) settled() (total life.Damage) {
	for _, each := range m.list {
		total = plus(total, each.settled())
	}
	return total
}

// assess finds the spot with the most usage by one model, as if the record ended now.
func (m *mechanisms) assess(model int, t *timeline) *assessment {
	a := &assessment{prior: m.prior}
	for _, each := range m.list {
		a.contributions = append(a.contributions, each.assess(model, t))
	}
	envelope := m.settings.Models[model].Envelope(&m.settings.Material.Material)
	for spot := range max(1, len(m.settings.Spots)) {
		total := a.total(spot)
		usage := envelope.Usage(total.Fatigue, total.Creep)
		// The creep that all spots share can round away the difference in usage. Fatigue then tells them apart.
		moreFatigue := a.counted(spot).Fatigue > a.counted(a.worst).Fatigue
		if spot == 0 || usage > a.usage || usage == a.usage && moreFatigue {
			a.worst = spot
			a.usage = usage
		}
	}
	return a
}

func (m *mechanisms) clone() mechanisms {
	c := *m
	c.list = convertAll(m.list, mechanism.clone)
	return c
}

func (m *mechanisms) save(record *format2.PointRecord) error {
	record.History.Prior = format1.PointPrior{Fatigue: m.prior.Fatigue, Creep: m.prior.Creep, Reason: m.prior.Reason}
	for _, each := range m.list {
		if err := each.save(record); err != nil {
			return err
		}
	}
	return nil
}

func (m *mechanisms) restore(from *restoration) error {
	if m.settings.Prior == nil { // prior damage that the settings do not mention stays
		stored := from.record.History.Prior
		m.prior = plant.Prior{Fatigue: stored.Fatigue, Creep: stored.Creep, Reason: stored.Reason}
	}
	for _, each := range m.list {
		if err := each.restore(from); err != nil {
			return err
		}
	}
	return nil
}

func plus(a, b life.Damage) life.Damage {
	return life.Damage{Fatigue: a.Fatigue + b.Fatigue, Creep: a.Creep + b.Creep}
}

func minus(a, b life.Damage) life.Damage {
	return life.Damage{Fatigue: a.Fatigue - b.Fatigue, Creep: a.Creep - b.Creep}
}
