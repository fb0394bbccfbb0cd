package engine

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/strainrecon"
	"github.com/pipewarden/pipewarden/strainrecon/wall"
)

type warnings []result.Warning

func (w *warnings) add(applies bool, code, format string, args ...any) {
	if applies {
		*w = append(*w, result.Warning{Code: code, Message: fmt.Sprintf(format, args...)})
	}
}

func (p *Point) warnings(total *tally) []result.Warning {
	w := warnings{}
	p.warnOfData(&w)
	w = append(w, BlindSpots(&p.Settings)...)
	if sight, ok := p.Sight(); ok {
		w = append(w, SightWarnings(&p.Settings, sight)...)
	}
	h := &p.history
	w.add(p.creepObstacle == "" && h.Samples > 0 && !h.Creep.Seen, "creep_not_assessed", "creep is not assessed: temperature and pressure have never been known together")
	w.add(h.Lawless != nil && !p.Settings.LacksCreepLaw(*h.Lawless), "creep_missed", "the point was once in the creep range with no creep law; that time's creep is not counted")
	w = append(w, p.rangeWarnings(total)...)
	w.add(h.WallTooHot, "beyond_properties", "the wall was hotter than the material's tables of expansion and diffusivity; their last rows were used")
	w.add(h.Biaxial, "biaxial", "both principal strains had one sign, where the principal basis can invent or hide cycles; use basis: mises")
	return w
}

// rangeWarnings say where a model has used the material beyond its data.
func (p *Point) rangeWarnings(t *tally) []result.Warning {
	// Cycles below a curve's data are everywhere, and worth a word only once they count.
	const notableShare, notableDamage = 0.1, 1e-6
	w := warnings{}
	_, byTemperature := p.Settings.Material.Fatigue.Curve.(damage.Bands)
	below := t.BelowCurve.value()
	w.add(byTemperature && t.UnknownTemperature, "temperature_unknown", "cycles of unknown temperature are rated on the material's worst curve")
	w.add(t.BeyondCurve, "beyond_fatigue_curve", "cycles lie beyond the temperature, range or period of the material's fatigue data; their damage may be too low")
	w.add(below > max(notableDamage, notableShare*t.Damage.value()), "below_fatigue_curve",
		"%.0f%% of the fatigue damage comes from cycles smaller than the curve's data, where it is extrapolated", 100*below/t.Damage.value())
	w.add(p.history.BeyondRupture || t.BeyondRupture, "beyond_creep_law", "the temperature or the stress passed the creep law's limit; creep there is extrapolated")
	return w
}

func (p *Point) warnOfData(w *warnings) {
	h, c := &p.history, &p.history.Coverage
	lost := maps.Clone(h.SetAside)
	delete(lost, ingest.Duplicate)
	span := func(nanoseconds int64) time.Duration { return time.Duration(nanoseconds).Round(time.Millisecond) }

	w.add(h.Samples == 0, "no_data", "no usable sample has come from %s; zero damage here means unknown", strings.Join(p.Channels(), ", "))
	w.add(c.Gaps > 0, "unmonitored", "%s went unmonitored, in %d gaps, the latest on %s; cycles in a gap are counted only as far as other sensors show them, and creep is charged at its worse end",
		span(c.Unmonitored), c.Gaps, c.Current.Channel)
	w.add(c.Degraded > c.Unmonitored, "degraded", "for %s the result rests on substituted or doubted sensors; see its faults", span(c.Degraded-c.Unmonitored))
	w.add(len(lost) > 0, "set_aside", "samples were set aside (%s); any load in them is not counted", result.DescribeCounts(lost))
	w.add(h.Untimed > 0, "arrival_time", "%d samples came with no time, and bear that of their arrival; a delay on the way shifts them, and a repeat counts again", h.Untimed)
	retimed := h.Retimed + p.aligner.Retimed()
	w.add(retimed > 0, "clock_jumped", "a device's clock jumped; %d samples were moved to the times that it would otherwise have shown", retimed)
	w.add(c.Doubted, "sensor_doubted", "a value that looks stuck, or like a spike, was counted as real because nothing refutes it; see the faults")
	w.add(c.Split, "gauges_disagree", "the gauges disagreed and none could be blamed; one may be faulty, or at another angle than configured")
	for _, fault := range h.Faults.Open {
		if fault.Action == result.NotNeeded && fault.End.UnixNano() == h.Last {
			w.add(true, "backup_failed", "the backup %s is not working (%s)", fault.Channel, fault.Reason)
			break
		}
	}
	neverSeen := slices.ContainsFunc(p.course.Walls, func(w wallCourse) bool { return !w.Known })
	w.add(h.Samples > 0 && neverSeen, "wall_unseen", "the temperature record is too short or too broken to show the wall's thermal stress, which is not counted")
}

// BlindSpots are the warnings that follow from a point's settings alone.
func BlindSpots(s *plant.Point) []result.Warning {
	var w warnings
	obstacle, local := plant.ReferenceObstacle(s), plant.LocalCreep(s, &s.Models[0])
	w.add(s.NoFatigue != "", "fatigue_not_assessed", "fatigue is not assessed: %s", s.NoFatigue)
	w.add(obstacle != "" && !local, "creep_not_assessed", "creep is not assessed: %s", obstacle)
	w.add(obstacle != "" && local && s.IsLoaded(), "creep_not_assessed", "creep under the steady load is not assessed: %s", obstacle)
	w.add(obstacle == "" && !local, "local_creep_not_assessed", "creep is assessed on the reference stress alone: the local stress needs youngs_modulus and cyclic in the material, and fatigue to be assessed")
	w.add(s.Inner && len(s.Walls) == 0, "thermal_not_assessed", "the bore's thermal stress is not assessed: the point has no thermocouple")
	if g := s.Gauges; g != nil && g.Kind == "section" {
		var unseen []string
		for load, name := range []string{strainrecon.Axial: "axial force", strainrecon.Torsion: "torsion", strainrecon.Bending0: "bending towards 0°", strainrecon.Bending90: "bending towards 90°"} {
			if name != "" && !g.Layout.Sees(strainrecon.Load(load)) {
				unseen = append(unseen, name)
			}
		}
		w.add(len(unseen) > 0, "loads_unseen", "the gauges around the section cannot measure %s", strings.Join(unseen, " or "))
	}
	return w
}

// SightWarnings are those on what a point's thermocouples cannot see.
func SightWarnings(s *plant.Point, sight wall.Sight) []result.Warning {
	var w warnings
	limit, remedy := "the wall and the sensor hide", "a thermocouple nearer the bore would see more"
	switch {
	case sight.BySampling:
		limit, remedy = "the sample rate hides", "faster sampling would see more"
	case s.Walls[0].Model.Film > 0:
		limit, remedy = "the sensor hides", "a quicker or quieter one would see more"
	}
	w.add(s.Inner && sight.Bandwidth < s.Striping, "striping_hidden", "%s temperature swings faster than %.2g Hz, so striping from there to %g Hz is under-counted; %s",
		limit, sight.Bandwidth, s.Striping, remedy)
	stated := s.Walls[0].Model.Sensors[0].Noise
	w.add(s.Inner && stated > 0 && sight.Noise > 2*stated, "sensor_noisy", "the thermocouple's noise is %.2g K, not the stated %.2g K; the excess is counted as cycles", sight.Noise, stated)
	return w
}
