// Package describe says in words what a point computes.
package describe

import (
	"fmt"
	"strings"

	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
)

// Line is one fact. With no label, it goes on from the line before.
type Line struct {
	Label string `json:"label"`
	Text  string `json:"text"`
}

// Point lists a point's methods, and the warnings that follow from its settings.
func Point(monitored *plant.Plant, p plant.Point) ([]Line, []result.Warning) {
	d := &description{plant: monitored, point: &p}
	warnings := engine.BlindSpots(&p)
	if len(p.Spots) > 0 {
		d.gauges()
		warnings = append(warnings, d.walls()...)
		d.hotSpot()
		d.fatigue()
	}
	d.creep()
	return d.lines, warnings
}

// Place names a point's material, and where it lies.
func Place(p *plant.Point) string {
	place := "outer face"
	if p.Inner {
		place = "bore"
	}
	if p.Type != "pipe" {
		place = fmt.Sprintf("%s %s, %s", p.Type, p.Location, place)
	}
	return p.Material.Name + "; " + place
}

// Count writes a number with its noun.
func Count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// description gathers the lines about one point.
type description struct {
	plant *plant.Plant
	point *plant.Point
	lines []Line
}

func (d *description) line(label, format string, args ...any) {
	d.lines = append(d.lines, Line{label, fmt.Sprintf(format, args...)})
}

// phrases are the items of a list that commas part.
type phrases []string

func (p *phrases) add(format string, args ...any) { *p = append(*p, fmt.Sprintf(format, args...)) }

func (p *phrases) addIf(applies bool, format string, args ...any) {
	if applies {
		p.add(format, args...)
	}
}

func (p *phrases) String() string { return strings.Join(*p, ", ") }

// channel names a channel, with what is done to it.
func (d *description) channel(key string) string {
	c := d.plant.Channels[key]
	var notes phrases
	notes.addIf(c.Thermocouple != "", "type %s", string(c.Thermocouple))
	notes.addIf(c.Lag > 0, "lag %s", c.Lag)
	notes.addIf(c.Dummy != "" || c.CompensationTemperature.Given(), "compensated")
	notes.addIf(len(c.Replaced) > 0, "replaced %s", Count(len(c.Replaced), "time"))
	for _, backup := range c.Backups {
		notes.add("backup %s", d.plant.Channels[backup].Name)
	}
	if len(notes) == 0 {
		return c.Name
	}
	return c.Name + " (" + notes.String() + ")"
}

func (d *description) channels(keys []string) string {
	var names phrases
	for _, key := range keys {
		names = append(names, d.channel(key))
	}
	return names.String()
}

func (d *description) input(input plant.Input, unit string) string {
	if input.Constant != nil {
		return fmt.Sprintf("%.4g %s", *input.Constant, unit)
	}
	return d.channel(input.Channel)
}
