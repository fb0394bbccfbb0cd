package plantyear

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

const configName = "config.yaml"

// write puts the configuration in a folder, with a table for each clock, and returns the tables' paths.
func (rec *record) write(folder string) (tables []string, err error) {
	for i, channels := range rec.byClock() {
		path := filepath.Join(folder, fmt.Sprintf("logger%d.csv", i+1))
		if err := writeTable(path, channels); err != nil {
			return nil, err
		}
		tables = append(tables, path)
	}
	return tables, os.WriteFile(filepath.Join(folder, configName), []byte(rec.config()), 0o600)
}

// byClock groups the channels whose clocks agree.
func (rec *record) byClock() (groups [][]*channel) {
	for _, c := range rec.channels {
		i := slices.IndexFunc(groups, func(g []*channel) bool { return slices.Equal(g[0].clockErrors, c.clockErrors) })
		if i < 0 {
			groups = append(groups, []*channel{c})
		} else {
			groups[i] = append(groups[i], c)
		}
	}
	return groups
}

// writeTable writes the rows in the order in which they were logged, whatever the clock showed.
func writeTable(path string, channels []*channel) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(file, 1<<16)
	fmt.Fprintf(out, "time,%s\n", names(channels))
	unwritten := make([][]sample, len(channels))
	for i, c := range channels {
		unwritten[i] = c.samples
	}
	for t := earliest(unwritten); t < math.MaxInt; t = earliest(unwritten) {
		row := strconv.AppendInt(out.AvailableBuffer(), int64(channels[0].stamp(t)), 10)
		for i, samples := range unwritten {
			row = append(row, ',')
			if len(samples) > 0 && samples[0].time == t {
				row = appendFixed(row, samples[0].value, channels[i].decimals)
				unwritten[i] = samples[1:]
			}
		}
		_, _ = out.Write(append(row, '\n')) // Flush reports any error
	}
	return errors.Join(out.Flush(), file.Close())
}

func earliest(series [][]sample) int {
	t := math.MaxInt
	for _, samples := range series {
		if len(samples) > 0 {
			t = min(t, samples[0].time)
		}
	}
	return t
}

// appendFixed writes one or more decimals, several times as fast as strconv.AppendFloat.
func appendFixed(text []byte, value float64, decimals int) []byte {
	scale := int64(math.Pow10(decimals))
	digits := int64(math.Round(value * float64(scale)))
	if digits < 0 {
		text = append(text, '-')
		digits = -digits
	}
	text = strconv.AppendInt(text, digits/scale, 10)
	point := len(text)
	text = strconv.AppendInt(text, scale+digits%scale, 10) // the leading 1 keeps the zeros, and gives way to the point
	text[point] = '.'
	return text
}

// config describes the plant truly.
func (rec *record) config() string {
	var text strings.Builder
	line := func(format string, values ...any) { fmt.Fprintf(&text, format+"\n", values...) }
	material := func(name string, curve fatigueCurve) {
		line("  %s:", name)
		line("    youngs_modulus: %v MPa", modulus)
		line("    poisson: %v", poisson)
		line("    expansion: %v microstrain/K", expansion*1e6)
		line("    diffusivity: %v mm2/s", diffusivity)
		line("    alpha_np: 0.6")
		line("    fatigue: {model: universal-slope, a: %v, b: %v}", curve.elastic, curve.plastic)
		line("    creep_threshold: %v degC", creepThreshold)
		line("    creep: {c: %v, polynomial: [%v, %v]}", ruptureConstant, ruptureIntercept, ruptureSlope)
	}
	component := func(kind, material string, p pipe) {
		line("  - name: %s", kind)
		line("    type: %s", kind)
		line("    material: %s", material)
		line("    pipe: {outer_diameter: %v mm, wall: %v mm}", 2*p.outer, p.outer-p.inner)
		line("    pressure: %s", rec.pressure.name)
	}

	line("# A simulated plant. Its materials are synthetic, and its dimensions and stress factors are invented.")
	line("materials:")
	material("synthetic-parent", parentCurve)
	material("synthetic-weld", weldCurve)
	line("    cyclic: {strength: 5000 MPa, exponent: 0.1} # elastic at every stress that it meets")
	line("    creep_rate: none")
	line("channels:")
	for _, c := range rec.channels {
		line("  %s: {%s}", c.name, strings.Join(append([]string{"unit: " + c.unit}, c.settings...), ", "))
	}

	line("components:")
	component("header", "synthetic-parent", headerPipe)
	line("    holes: {diameter: %v mm, pitch: %v mm}", holeDiameter, holePitch)
	line("    points:")
	line("      - name: %s", headerPoint)
	line("        location: ligament")
	line("        surface: inner")
	line("        temperature: %s", rec.thermocouples[0].name)
	line("        striping: none")
	line("        transfer: {pressure: [-1, %v, 0], thermal: [0, %v, 0]}", holePressure, holeThermal)

	component("tee", "synthetic-weld", teePipe)
	line("    branch: {outer_diameter: 114 mm, wall: 16 mm}")
	line("    points:")
	line("      - name: %s", teePoint)
	line("        location: run")
	line("        surface: outer")
	line("        temperature: %s", rec.thermocouples[1].name)
	if len(rec.gauges) == 1 {
		line("        gauge: %s", rec.gauges[0].name)
	} else {
		line("        rosette: {layout: rectangular, channels: [%s]}", names(rec.gauges))
	}
	line("        transfer:")
	line("          pressure: [%v, 0, 0]", weldPressure)
	line("          thermal: [%v, 0, 0]", weldThermal)
	line("          axial: [%v, 0, 0]", weldAxial)
	line("          hoop: [%v, 0, 0]", weldHoop)
	line("          torsion: [%v, 0, 0]", weldTorsion)
	return text.String()
}
