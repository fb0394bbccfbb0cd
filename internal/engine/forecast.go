package engine

import (
	"slices"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
)

func (p *Point) envelope() damage.Envelope { return plant.Envelope(&p.Settings) }

func (p *Point) pace(today result.Day) life.Pace {
	return life.Estimate(append(slices.Clip(p.history.Chronicle.Periods), today.Period()), p.envelope())
}
