package describe

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/strainrecon"
	"github.com/pipewarden/pipewarden/strainrecon/wall"
)

// A wall's bandwidth is worked out for these, unless its channel states an interval.
const (
	assumedInterval    = time.Second
	assumedTemperature = 300 // °C
)

func (d *description) gauges() {
	g := d.point.Gauges
	if g == nil {
		d.line("gauges", "none: force, bending and torsion are not measured")
		return
	}
	var names []string
	separator := ", "
	for i, key := range g.Channels {
		name := d.channel(key)
		if g.Kind != "tube" {
			name += fmt.Sprintf(" at %.4g°", g.Placements[i].Direction)
		}
		if g.Kind == "section" {
			name += fmt.Sprintf(", %.4g° round", g.Placements[i].Position)
			separator = "; "
		}
		names = append(names, name)
	}
	d.line("gauges", "%s: %s", g.Kind, strings.Join(names, separator))
}

// walls describes each wall, and the bandwidth of the one that sees least. It returns the warnings about that one.
func (d *description) walls() []result.Warning {
	if len(d.point.Walls) == 0 {
		return nil
	}
	var least wall.Sight
	var basis string
	for i := range d.point.Walls {
		w := &d.point.Walls[i]
		d.wall(w)
		estimator, err := wall.New(w.Model)
		if err != nil {
			return []result.Warning{{Message: err.Error()}}
		}
		channel := d.plant.Channels[w.Channels[0]]
		sight := estimator.Foresee(cmp.Or(channel.Interval, assumedInterval), assumedTemperature)
		if i == 0 || sight.Bandwidth < least.Bandwidth {
			least = sight
			basis = bandwidthBasis(w, channel)
		}
	}
	d.line("bandwidth", "%.2g Hz, %s", least.Bandwidth, basis)
	if s := d.point.Stratification; s != nil {
		d.line("stratified", "restraint %g", s.Restraint)
	}
	return engine.SightWarnings(d.point, least)
}

func (d *description) wall(w *plant.Wall) {
	thickness := w.Model.Pipe.Wall
	channels := d.channels(w.Channels)
	switch {
	case w.Model.Film > 0:
		d.line("wall", "%g mm, forwards from the fluid's %s, film %.0f W/(m² K)", thickness, channels, w.Model.Film)
	case w.Model.Sensors[0].Depth > 0:
		d.line("wall", "%g mm, from %s; the first is %g mm deep", thickness, channels, w.Model.Sensors[0].Depth)
	case d.point.Stratification != nil:
		d.line("wall", "%g mm, inversely from %s, %.4g° round", thickness, channels, w.Position)
	default:
		d.line("wall", "%g mm, inversely from %s", thickness, channels)
	}
}

// bandwidthBasis says what a wall's bandwidth was worked out from.
func bandwidthBasis(w *plant.Wall, channel *plant.Channel) string {
	interval := cmp.Or(channel.Interval, assumedInterval).String()
	if channel.Interval == 0 {
		interval += " (assumed)"
	}
	noise := fmt.Sprintf("%.2g K of noise", cmp.Or(channel.Noise, wall.TypicalNoise))
	if channel.Noise == 0 {
		noise += " (assumed)"
	}
	lookAhead := w.Model.LookAhead(assumedTemperature).Round(100 * time.Millisecond)
	return fmt.Sprintf("for a sample every %s and %s; look-ahead %s", interval, noise, lookAhead)
}

func (d *description) hotSpot() {
	p := d.point
	if p.PressureStrain {
		mises := p.Spots[0].Transfer[strainrecon.Pressure].Mises()
		d.line("pressure", "%s, giving a Mises stress of %.4g times itself", d.input(p.Pressure, "MPa"), mises)
	}
	plainPipe := strainrecon.Indices{Pressure: 1, Thermal: 1, Torsion: 1, Moment: 1}
	if p.HasTransfer {
		d.line("hot spot", "your transfer matrix, with %s", Count(len(p.Terms), "direct channel"))
	} else if i := p.Indices; i != plainPipe {
		d.line("hot spot", "stress indices: pressure %g, thermal %g, moment %g, torsion %g",
			i.Pressure, i.Thermal, i.Moment, i.Torsion)
	}
	if n := len(p.Spots); n > 1 {
		d.line("angles", "%d, from %g° to %g°; the worst is reported", n, p.Spots[0].Position, p.Spots[n-1].Position)
	}
}
