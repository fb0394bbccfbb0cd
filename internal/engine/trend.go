package engine

import (
	"math"

	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
	"github.com/pipewarden/pipewarden/strainrecon"
	"github.com/pipewarden/pipewarden/strainrecon/wall"
)

// trends summarises strain and temperature once per interval of event time.
type trends struct {
	settings *plant.Point
	interval int64 // nanoseconds, or zero for no trends
	current  result.Trend
}

// take adds a step to its interval. The profile is the first wall's, or nil.
func (t *trends) take(s *step, profile *wall.Profile, out *result.Output) {
	if t.interval == 0 {
		return
	}
	start := floorTime(s.time, t.interval)
	if start != t.current.Time {
		t.emit(out)
		t.current = result.Trend{Time: start}
	}
	if len(t.settings.Thermometers) > 0 && !math.IsNaN(s.temperature.value) {
		t.addTemperature(s.temperature.value)
	}
	if len(s.spots) == 0 {
		return
	}
	t.addStrain(s.spots[s.severest].Elastic)
	if stress, ok := s.account.Stress(); ok {
		t.current.HasStress = true
		t.current.Stress = stress.Mises()
	}
	if profile != nil {
		t.addWall(profile)
	}
}

// emit adds the open interval to the output, unless it is empty.
func (t *trends) emit(out *result.Output) {
	if t.current.Started() {
		out.Trends = append(out.Trends, t.current)
	}
}

func (t *trends) addTemperature(temperature float64) {
	c := &t.current
	if !c.HasTemperature {
		c.HasTemperature = true
		c.MinTemperature, c.MaxTemperature = temperature, temperature
	}
	c.Temperature = temperature
	c.MinTemperature, c.MaxTemperature = min(c.MinTemperature, temperature), max(c.MaxTemperature, temperature)
}

func (t *trends) addStrain(elastic strainrecon.Stress) {
	c := &t.current
	mises := elastic.Mises()
	if !c.HasStrain {
		c.HasStrain = true
		c.MinMises, c.MaxMises = mises, mises
	}
	c.Strain = elastic.Strain(*t.settings.Material.Poisson)
	c.MinMises, c.MaxMises = min(c.MinMises, mises), max(c.MaxMises, mises)
}

func (t *trends) addWall(profile *wall.Profile) {
	c := &t.current
	if !c.HasWall {
		c.HasWall = true
		c.MinBore, c.MaxBore = profile.Bore, profile.Bore
	}
	c.Bore = profile.Bore
	c.WallMean = profile.Mean
	c.MinBore, c.MaxBore = min(c.MinBore, profile.Bore), max(c.MaxBore, profile.Bore)
}

func (t *trends) save(record *format2.PointRecord) {
	c := &t.current
	strain := c.Strain
	record.History.Trend = format1.PointTrend{
		Time:      c.Time,
		HasStrain: c.HasStrain,
		Strain: format1.PointStrain{
			Axial:  strain.Axial,
			Hoop:   strain.Hoop,
			Shear:  strain.Shear,
			Radial: strain.Radial,
		},
		MinMises:       c.MinMises,
		MaxMises:       c.MaxMises,
		HasStress:      c.HasStress,
		Stress:         c.Stress,
		HasTemperature: c.HasTemperature,
		Temperature:    c.Temperature,
		MinTemperature: c.MinTemperature,
		MaxTemperature: c.MaxTemperature,
		HasWall:        c.HasWall,
		Bore:           c.Bore,
		MinBore:        c.MinBore,
		MaxBore:        c.MaxBore,
		WallMean:       c.WallMean,
	}
}

func (t *trends) restore(record *format2.PointRecord) {
	c := &record.History.Trend
	strain := c.Strain
	t.current = result.Trend{
		Time:      c.Time,
		HasStrain: c.HasStrain,
		Strain: strainrecon.Strain{
			Axial:  strain.Axial,
			Hoop:   strain.Hoop,
			Shear:  strain.Shear,
			Radial: strain.Radial,
		},
		MinMises:       c.MinMises,
		MaxMises:       c.MaxMises,
		HasStress:      c.HasStress,
		Stress:         c.Stress,
		HasTemperature: c.HasTemperature,
		Temperature:    c.Temperature,
		MinTemperature: c.MinTemperature,
		MaxTemperature: c.MaxTemperature,
		HasWall:        c.HasWall,
		Bore:           c.Bore,
		MinBore:        c.MinBore,
		MaxBore:        c.MaxBore,
		WallMean:       c.WallMean,
	}
}
