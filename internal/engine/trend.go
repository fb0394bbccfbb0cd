package engine

import (
	"math"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// trendTemperature also opens the step's interval, so it comes before trendStrain.
func (p *Point) trendTemperature(at int64, temperature float64) {
	p.history.Trace.open(at)
	if len(p.thermometers) > 0 {
		p.history.Trace.Current.Temperature.Add(temperature)
	}
	if p.trendInterval == 0 {
		return
	}
	t := &p.history.Trend
	if start := at - (at%p.trendInterval+p.trendInterval)%p.trendInterval; start != t.Time {
		if t.Started() {
			p.output.Trends = append(p.output.Trends, *t)
		}
		*t = result.Trend{Time: start}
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
	if bin.Strain.Add(mises); len(p.walls) > 0 && p.course.Walls[0].Seen {
		bin.Bore.Add(p.course.Walls[0].Profile.Bore)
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
