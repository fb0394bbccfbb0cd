package engine

import (
	"fmt"
	"strings"

	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/strainrecon"
	"github.com/pipewarden/pipewarden/strainrecon/wall"
)

type warnings []result.Warning

func (w *warnings) add(code, format string, args ...any) {
	*w = append(*w, result.Warning{Code: code, Message: fmt.Sprintf(format, args...)})
}

func (w *warnings) addIf(applies bool, code, format string, args ...any) {
	if applies {
		w.add(code, format, args...)
	}
}

// BlindSpots are the warnings that follow from a point's settings alone.
func BlindSpots(settings *plant.Point) []result.Warning {
	var w warnings
	w.addIf(settings.NoFatigue != "", "fatigue_not_assessed", "fatigue is not assessed: %s", settings.NoFatigue)

	obstacle := plant.ReferenceObstacle(settings)
	localCreep := plant.LocalCreep(settings, &settings.Models[governing])
	switch {
	case obstacle != "" && !localCreep:
		w.add("creep_not_assessed", "creep is not assessed: %s", obstacle)
	case obstacle != "" && settings.IsLoaded():
		w.add("creep_not_assessed", "creep under the steady load is not assessed: %s", obstacle)
	case !localCreep:
		w.add("local_creep_not_assessed", "creep is assessed on the reference stress alone: "+
			"the local stress needs youngs_modulus and cyclic in the material, and fatigue to be assessed")
	}

	w.addIf(settings.OverlooksBore(), "bore_not_assessed",
		"only the outer face is assessed, and pressure and changes of temperature strain the bore more; "+
			"write surface: inner for the bore, or surface: outer if you mean the outer face")
	w.addIf(settings.Inner && len(settings.Walls) == 0, "thermal_not_assessed",
		"the bore's thermal stress is not assessed: the point has no thermocouple")
	if gauges := settings.Gauges; gauges != nil && gauges.Kind == "section" {
		unseen := unseenLoads(&gauges.Layout)
		w.addIf(len(unseen) > 0, "loads_unseen",
			"the gauges around the section cannot measure %s", strings.Join(unseen, " or "))
	}
	return w
}

// unseenLoads names the loads on a section that a layout of gauges cannot measure.
func unseenLoads(layout *strainrecon.Gauges) (names []string) {
	for _, each := range []struct {
		load strainrecon.Load
		name string
	}{
		{strainrecon.Axial, "axial force"},
		{strainrecon.Torsion, "torsion"},
		{strainrecon.Bending0, "bending towards 0°"},
		{strainrecon.Bending90, "bending towards 90°"},
	} {
		if !layout.Sees(each.load) {
			names = append(names, each.name)
		}
	}
	return names
}

// SightWarnings are the warnings on what a point's thermocouples cannot see of its bore.
func SightWarnings(settings *plant.Point, sight wall.Sight) []result.Warning {
	if !settings.Inner {
		return nil
	}
	model := &settings.Walls[0].Model
	limit, remedy := "the wall and the sensor hide", "a thermocouple nearer the bore would see more"
	switch {
	case sight.BySampling:
		limit, remedy = "the sample rate hides", "faster sampling would see more"
	case model.Film > 0:
		limit, remedy = "the sensor hides", "a quicker or quieter one would see more"
	}
	var w warnings
	w.addIf(sight.Bandwidth < settings.Striping, "striping_hidden",
		"%s temperature swings faster than %.2g Hz, so striping from there to %g Hz is under-counted; %s",
		limit, sight.Bandwidth, settings.Striping, remedy)
	statedNoise := model.Sensors[0].Noise
	w.addIf(statedNoise > 0 && sight.Noise > 2*statedNoise, "sensor_noisy",
		"the thermocouple's noise is %.2g K, not the stated %.2g K; the excess is counted as cycles",
		sight.Noise, statedNoise)
	return w
}
