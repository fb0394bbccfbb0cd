// Package describe says in words what a point computes.
package describe

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/strainrecon"
	"github.com/pipewarden/pipewarden/strainrecon/wall"
)

// A bandwidth is foreseen for these, unless the channel states its interval.
const (
	assumedInterval    = time.Second
	assumedTemperature = 300 // °C
)

// Line is one fact. With no label, it goes on from the line before.
type Line struct {
	Label string `json:"label"`
	Text  string `json:"text"`
}

type description struct {
	lines  *[]Line
	point  plant.Point
	config *plant.Plant
}

func (d description) line(label, format string, args ...any) {
	*d.lines = append(*d.lines, Line{label, fmt.Sprintf(format, args...)})
}

// Count writes a number with its noun.
func Count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Place names a point's material, and where it lies.
func Place(p *plant.Point) string {
	place := map[bool]string{false: "outer face", true: "bore"}[p.Inner]
	if p.Type != "pipe" {
		place = fmt.Sprintf("%s %s, %s", p.Type, p.Location, place)
	}
	return p.Material.Name + "; " + place
}

// Point lists a point's methods, and the warnings that follow from its settings.
func Point(config *plant.Plant, p plant.Point) (lines []Line, _ []result.Warning) {
	d := description{&lines, p, config}
	warnings := engine.BlindSpots(&p)
	if len(p.Spots) > 0 {
		d.gauges()
		warnings = append(warnings, d.walls()...)
		d.hotSpot()
		d.fatigue()
	}
	d.creep()
	return lines, warnings
}

// channel names a channel, with what is done to it.
func (d description) channel(key string) string {
	c := d.config.Channels[key]
	var notes []string
	note := func(applies bool, text string) {
		if applies {
			notes = append(notes, text)
		}
	}
	note(c.Thermocouple != "", "type "+string(c.Thermocouple))
	note(c.Lag > 0, "lag "+c.Lag.String())
	note(c.Dummy != "" || c.CompensationTemperature.Given(), "compensated")
	note(len(c.Replaced) > 0, "replaced "+Count(len(c.Replaced), "time"))
	for _, backup := range c.Backups {
		notes = append(notes, "backup "+d.config.Channels[backup].Name)
	}
	if len(notes) == 0 {
		return c.Name
	}
	return fmt.Sprintf("%s (%s)", c.Name, strings.Join(notes, ", "))
}

func (d description) channels(keys []string) string {
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = d.channel(key)
	}
	return strings.Join(names, ", ")
}

func (d description) input(input plant.Input, unit string) string {
	if input.Constant != nil {
		return fmt.Sprintf("%.4g %s", *input.Constant, unit)
	}
	return d.channel(input.Channel)
}

func (d description) gauges() {
	g := d.point.Gauges
	if g == nil {
		d.line("gauges", "none: force, bending and torsion are not measured")
		return
	}
	var names []string
	for i, key := range g.Channels {
		names = append(names, d.channel(key))
		if g.Kind != "tube" {
			names[i] += fmt.Sprintf(" at %.4g°", g.Placements[i].Direction)
		}
		if g.Kind == "section" {
			names[i] += fmt.Sprintf(", %.4g° round", g.Placements[i].Position)
		}
	}
	separator := map[bool]string{false: ", ", true: "; "}[g.Kind == "section"]
	d.line("gauges", "%s: %s", g.Kind, strings.Join(names, separator))
}

func (d description) walls() []result.Warning {
	var least wall.Sight
	var basis string
	for i, w := range d.point.Walls {
		switch model := w.Model; {
		case model.Film > 0:
			d.line("wall", "%g mm, forwards from the fluid's %s, film %.0f W/(m² K)", model.Pipe.Wall, d.channels(w.Channels), model.Film)
		case model.Sensors[0].Depth > 0:
			d.line("wall", "%g mm, from %s; the first is %g mm deep", model.Pipe.Wall, d.channels(w.Channels), model.Sensors[0].Depth)
		case d.point.Stratification != nil:
			d.line("wall", "%g mm, inversely from %s, %.4g° round", model.Pipe.Wall, d.channels(w.Channels), w.Position)
		default:
			d.line("wall", "%g mm, inversely from %s", model.Pipe.Wall, d.channels(w.Channels))
		}
		estimator, err := wall.New(w.Model)
		if err != nil {
			return []result.Warning{{Message: err.Error()}}
		}
		c := d.config.Channels[w.Channels[0]]
		if sight := estimator.Foresee(cmp.Or(c.Interval, assumedInterval), assumedTemperature); i == 0 || sight.Bandwidth < least.Bandwidth {
			assumed := map[bool]string{true: " (assumed)"}
			least, basis = sight, fmt.Sprintf("for a sample every %s%s and %.2g K of noise%s; look-ahead %s", cmp.Or(c.Interval, assumedInterval), assumed[c.Interval == 0],
				cmp.Or(c.Noise, wall.TypicalNoise), assumed[c.Noise == 0], w.Model.LookAhead(assumedTemperature).Round(100*time.Millisecond))
		}
	}
	if basis == "" {
		return nil
	}
	d.line("bandwidth", "%.2g Hz, %s", least.Bandwidth, basis)
	if s := d.point.Stratification; s != nil {
		d.line("stratified", "restraint %g", s.Restraint)
	}
	return engine.SightWarnings(&d.point, least)
}

func (d description) hotSpot() {
	p := d.point
	if p.PressureStrain {
		d.line("pressure", "%s, giving a Mises stress of %.4g times itself", d.input(p.Pressure, "MPa"), p.Spots[0].Transfer[strainrecon.Pressure].Mises())
	}
	if p.HasTransfer {
		d.line("hot spot", "your transfer matrix, with %s", Count(len(p.Terms), "direct channel"))
	} else if i := p.Indices; i != (strainrecon.Indices{Pressure: 1, Thermal: 1, Torsion: 1, Moment: 1}) {
		d.line("hot spot", "stress indices: pressure %g, thermal %g, moment %g, torsion %g", i.Pressure, i.Thermal, i.Moment, i.Torsion)
	}
	if len(p.Spots) > 1 {
		d.line("angles", "%d, from %g° to %g°; the worst is reported", len(p.Spots), p.Spots[0].Position, p.Spots[len(p.Spots)-1].Position)
	}
}

// fatigueModel describes a model in one line.
func fatigueModel(m *plant.Model, p *plant.Point) string {
	parts := []string{string(m.Criterion)}
	note := func(applies bool, format string, args ...any) {
		if applies {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	if material := &p.Material; m.Criterion == damage.ItohSakane {
		note(true, "%s method, %s basis", m.Counting.Method, m.Basis)
		if material.Alpha != nil {
			note(true, "α %.3g", *material.Alpha)
		}
		note(material.ShearWeight != 0 && material.ShearWeight != 1, "shear weight %g", material.ShearWeight)
	}
	note(m.StressPath, "path in stress")
	note(m.PlasticTermOnly, "on the plastic term only")
	note(m.Counting.FNP == counting.PerCycle, "f_NP per cycle")
	note(m.Counting.FNP == counting.ByTime, "f_NP by time")
	note(true, "Kt %g", p.Site.Kt)
	note(p.Site.Ks != p.Site.Kt, "Ks %g", p.Site.Ks)
	note(m.Notch.Method != damage.Concentrated, "notch by %s", m.NotchName())
	note(m.MeanStress, "Goodman's mean stress")
	note(m.StrainFactor != 1 || m.LifeFactor != 1, "design factors %g on strain and %g on life", m.StrainFactor, m.LifeFactor)
	note(m.Creep != damage.TimeFraction, "creep by %s", m.Creep)
	note(true, "gate %.3g microstrain", m.Counting.Gate*1e6)
	return strings.Join(parts, ", ")
}

func (d description) fatigue() {
	p, m := &d.point, &d.point.Models[0]
	d.line("fatigue", "%s", fatigueModel(m, p))
	curve := p.Material.Fatigue.Curve
	if _, byTemperature := curve.(damage.Bands); byTemperature && !p.HasTemperature() {
		d.line("", "with no temperature, on the material's worst curve")
	}
	if m.Counting.Gate > 0 && curve != nil {
		d.line("", "the largest cycle that the gate drops has a life of %.1e cycles", curve.Life(p.Site.Kt*m.Counting.Gate, math.NaN()))
	}
	for i := 1; i < len(p.Models); i++ {
		d.line("compared", "%s: %s", p.Models[i].Name, fatigueModel(&p.Models[i], p))
	}
}

func (d description) creep() {
	p, m := &d.point, &d.point.Models[0]
	reference, local := plant.ReferenceObstacle(p) == "", plant.LocalCreep(p, m)
	if !reference && !local {
		return
	}
	temperature := d.channels(p.Thermometers)
	if len(p.Thermometers) == 0 {
		temperature = d.input(p.Temperature, "°C")
	} else if len(p.Thermometers) > 1 {
		temperature = "the hottest of " + temperature
	}
	d.line("creep", "%s, at %s", m.Creep, temperature)
	if reference && p.Pressure.Given() {
		d.line("", "reference stress %.4g × pressure %s", p.Pipe.ReferenceStress(p.CreepIndex, 0), d.input(p.Pressure, "MPa"))
	}
	if reference && p.SustainedStress != 0 {
		d.line("", "sustained stress %.4g MPa", p.SustainedStress)
	}
	if local && m.Creep == damage.TimeFraction {
		d.line("", "the local stress where it is larger, %s", map[bool]string{true: "relaxing by the creep rate", false: "with no relaxation"}[p.Material.CreepRate != nil])
	}
	if corner := m.Envelope(&p.Material.Material); corner != (damage.Envelope{}) {
		d.line("usage", "bilinear envelope through fatigue %g, creep %g", corner.Fatigue, corner.Creep)
	} else {
		d.line("usage", "fatigue plus creep")
	}
}
