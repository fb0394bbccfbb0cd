package engine

import (
	"math"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// Trend summarises one interval of event time. The extremes keep peaks visible
// that a thinned series would hide.
type Trend struct {
	Time int64 // the interval's start, in Unix nanoseconds

	HasStrain          bool
	Strain             strainrecon.Strain // the latest, at the spot where it is largest
	MinMises, MaxMises float64
	HasStress          bool
	Stress             float64 // the latest local Mises stress, by the governing model

	HasTemperature                              bool
	Temperature, MinTemperature, MaxTemperature float64

	HasWall                          bool
	Bore, MinBore, MaxBore, WallMean float64 // of the point's first wall
}

func (t *Trend) started() bool { return t.HasStrain || t.HasTemperature }

// trendTemperature also opens the step's interval, so it comes before trendStrain.
func (p *Point) trendTemperature(at int64, temperature float64) {
	p.history.Trace.open(at)
	if len(p.thermometers) > 0 {
		p.history.Trace.Current.Temperature.add(temperature)
	}
	if p.trendInterval == 0 {
		return
	}
	t := &p.history.Trend
	if start := at - (at%p.trendInterval+p.trendInterval)%p.trendInterval; start != t.Time {
		if t.started() {
			p.output.Trends = append(p.output.Trends, *t)
		}
		*t = Trend{Time: start}
	}
	if math.IsNaN(temperature) || len(p.thermometers) == 0 {
		return
	}
	if !t.HasTemperature {
		t.HasTemperature, t.MinTemperature, t.MaxTemperature = true, temperature, temperature
	}
	t.Temperature, t.MinTemperature, t.MaxTemperature = temperature, min(t.MinTemperature, temperature), max(t.MaxTemperature, temperature)
}

func (p *Point) trendStrain(elastic strainrecon.Stress, account *damage.Account) {
	mises, bin := elastic.Mises(), &p.history.Trace.Current
	if bin.Strain.add(mises); len(p.walls) > 0 && p.course.Walls[0].Seen {
		bin.Bore.add(p.course.Walls[0].Profile.Bore)
	}
	if p.trendInterval == 0 {
		return
	}
	t, strain := &p.history.Trend, elastic.Strain(*p.Settings.Material.Poisson)
	if stress, ok := account.Stress(); ok {
		t.HasStress, t.Stress = true, stress.Mises()
	}
	if !t.HasStrain {
		t.HasStrain, t.MinMises, t.MaxMises = true, mises, mises
	}
	t.Strain, t.MinMises, t.MaxMises = strain, min(t.MinMises, mises), max(t.MaxMises, mises)
	if len(p.walls) == 0 || !p.course.Walls[0].Seen {
		return
	}
	profile := &p.course.Walls[0].Profile
	if !t.HasWall {
		t.HasWall, t.MinBore, t.MaxBore = true, profile.Bore, profile.Bore
	}
	t.Bore, t.MinBore, t.MaxBore, t.WallMean = profile.Bore, min(t.MinBore, profile.Bore), max(t.MaxBore, profile.Bore), profile.Mean
}
