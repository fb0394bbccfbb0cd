// Package scaffold writes a first configuration for channels that were found in data.
// What only the user can know is a key with no value, which check names as a fault.
package scaffold

import (
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// maxNamed is how many channels a comment offers for one key.
const maxNamed = 12

// YAML takes plainText without quotes, unless it is a yamlWord.
var (
	plainText = regexp.MustCompile(`^[\pL_][\pL\pN_./-]*$`)
	yamlWord  = regexp.MustCompile(`^(?i:null|true|false)$`)
)

// Channel is a signal that was found.
type Channel struct {
	Name     string
	Unit     string    // It is as the data states it, and may be empty.
	Examples []float64 // These are a few of its values.
}

// Findings are what was learnt from the data.
type Findings struct {
	Origin   string              // It names the file or the broker.
	Channels []Channel           // Of several with one name, the first is written.
	Files    map[string][]string // These are the keys of the files section.
	Sections string              // This is further YAML, such as the sources.
}

// Write writes the configuration.
func Write(out io.Writer, found Findings) error {
	var text strings.Builder
	fmt.Fprintf(&text, "# Made from %q. Give each key marked TODO a value, or remove it.\n", found.Origin)
	text.WriteString("# `pipewarden check --config FILE` names those that are left.\n\n")
	if found.Sections != "" {
		text.WriteString(strings.TrimRight(found.Sections, "\n") + "\n\n")
	}
	writeFiles(&text, found.Files)
	namesByKind := writeChannels(&text, found.Channels)
	writeComponent(&text, namesByKind)
	_, err := io.WriteString(out, text.String())
	return err
}

// scalar writes text for YAML, in quotes if it needs them.
func scalar(text string) string {
	if plainText.MatchString(text) && !yamlWord.MatchString(text) {
		return text
	}
	return strconv.Quote(text) // YAML has Go's escapes.
}

func writeFiles(text *strings.Builder, keys map[string][]string) {
	if len(keys) == 0 {
		return
	}
	text.WriteString("files:\n")
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		var values []string
		for _, value := range keys[key] {
			values = append(values, scalar(value))
		}
		value := strings.Join(values, ", ")
		if len(values) != 1 {
			value = "[" + value + "]"
		}
		fmt.Fprintf(text, "  %s: %s\n", key, value)
	}
	text.WriteString("\n")
}

// writeChannels returns the names of those that measure each kind of quantity.
func writeChannels(text *strings.Builder, channels []Channel) map[units.Kind][]string {
	text.WriteString("# Remove the channels that no point needs.\nchannels:\n")
	namesByKind := map[units.Kind][]string{}
	written := map[string]bool{}
	for _, c := range channels {
		key := ingest.ChannelKey(c.Name)
		if written[key] || key == "" {
			continue
		}
		written[key] = true
		if kind := writeChannel(text, c); kind != "" {
			namesByKind[kind] = append(namesByKind[kind], scalar(c.Name))
		}
	}
	return namesByKind
}

// writeChannel returns the kind of quantity that the channel measures, if that is known and a point can use it.
func writeChannel(text *strings.Builder, c Channel) units.Kind {
	name := scalar(c.Name)
	unit, known := units.Lookup(c.Unit)
	kind, furtherKeys := measures(unit)
	if (known && kind == "") || ingest.ChannelKey(c.Name) == "time" {
		fmt.Fprintf(text, "  # %s is in %q, which no point can use%s\n", name, c.Unit, examples(c))
		return ""
	}
	fmt.Fprintf(text, "  %s:\n", name)
	switch {
	case known:
		fmt.Fprintf(text, "    unit: %s # as found%s\n%s", scalar(c.Unit), examples(c), furtherKeys)
	case c.Unit != "":
		fmt.Fprintf(text, "    unit: # TODO: %q is no known unit%s\n", c.Unit, examples(c))
	default:
		fmt.Fprintf(text, "    unit: # TODO: such as microstrain, degC or bar%s\n", examples(c))
	}
	return kind
}

// measures says what a channel in a unit can measure, and which further keys it then needs.
func measures(unit units.Unit) (kind units.Kind, keys string) {
	switch {
	case unit.Kind == units.Strain || unit.Kind == units.Temperature || unit.Kind == units.Stress:
		return unit.Kind, ""
	case unit.Kind == units.BridgeOutput:
		return units.Strain, "    bridge: # TODO: the circuit and gauge factor; see configs/signals.yaml\n"
	case unit.Kind == units.Voltage && unit.Scale <= 1: // A thermocouple gives millivolts at most.
		return units.Temperature, "    thermocouple: # TODO: its type and cold junction; see configs/signals.yaml\n"
	}
	return "", ""
}

// examples is the end of a comment that shows what a channel read.
func examples(c Channel) string {
	if len(c.Examples) == 0 {
		return "; it had no reading"
	}
	var values []string
	for _, value := range c.Examples {
		values = append(values, strconv.FormatFloat(value, 'g', 6, 64))
	}
	return "; it reads " + strings.Join(values, ", ")
}

// writeComponent offers channels and picks none, because a rosette
// that is taken for three lone gauges would be under-counted.
func writeComponent(text *strings.Builder, namesByKind map[units.Kind][]string) {
	offer := func(kind units.Kind) string {
		names := namesByKind[kind]
		if len(names) == 0 {
			return "a channel"
		}
		return "a channel (" + strings.Join(names[:min(len(names), maxNamed)], ", ") + ")"
	}
	fmt.Fprintf(text, `
components:
  - name: component-1
    material: # TODO: such as 316h; "pipewarden materials" lists those built in
    pipe:
      outer_diameter: # TODO: such as 168.3 mm
      wall: # TODO: such as 11 mm
    pressure: # TODO: %s, or a constant such as 17 MPa
    points:
      - name: point-1
        surface: # TODO: inner for the bore, where cracks from pressure and temperature start; or outer
        gauge: # TODO: %s with a gauge along the pipe; or else the rosette below, or no gauge
        # rosette: {layout: rectangular, channels: [a, b, c]} # at 0, 45 and 90 degrees from the pipe's axis
        temperature: # TODO: %s on the outer wall, or a constant such as 540 degC
`, offer(units.Stress), offer(units.Strain), offer(units.Temperature))
}
