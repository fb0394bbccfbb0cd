package engine

import (
	"crypto/sha256"
	"encoding/hex"
	"strconv"
	"strings"

	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// pathFingerprint names the settings that decide where a reading lands in strain space. If they change, the old path
// and the new one must not be joined.
//
// It is stored, so any change to the text that it hashes, even to its spacing, restarts every path. A further setting
// may add to the text only where it differs from its default.
func pathFingerprint(settings *plant.Point, w *wiring) string {
	var text strings.Builder
	writeLine := func(words ...string) { text.WriteString(strings.Join(words, " ") + "\n") }
	material := &settings.Material

	writeLine(
		indicesText(w.gauges),
		listText(w.wallSensors, indicesText),
		indicesText(w.thermometers),
		strconv.Itoa(w.pressure),
		indicesText(w.terms),
		listText(settings.Spots, spotText),
		listText(settings.Terms, termText),
	)
	for signal, key := range w.channels() {
		writeLine(key, strconv.FormatBool(w.bank.Spare(signal)), w.bank.Channel(signal).Calibration())
	}
	if len(settings.Spots) > 0 {
		writeLine(numberText(*material.Poisson))
	}
	if gauges := settings.Gauges; gauges != nil {
		writeLine(gauges.Kind, listText(gauges.Placements, gaugeText))
	}
	if settings.PressureStrain || len(settings.Terms) > 0 {
		pressure, temperature := constant(&settings.Pressure), constant(&settings.Temperature)
		writeLine(propertyText(material.YoungsModulus), numberText(pressure), numberText(temperature))
	}
	if settings.Stratification != nil {
		writeLine(numberText(settings.Stratification.Restraint))
	}
	for _, wall := range settings.Walls { // nothing separates one wall from the next
		text.WriteString(wallText(wall, material.Expansion))
	}
	hash := sha256.Sum256([]byte(text.String()))
	return hex.EncodeToString(hash[:])
}

func spotText(spot plant.Spot) string {
	t := &spot.Transfer
	byLoad := []strainrecon.Stress{
		t[strainrecon.Pressure],
		t[strainrecon.Thermal],
		t[strainrecon.Stratification],
		t[strainrecon.Axial],
		t[strainrecon.Hoop],
		t[strainrecon.Torsion],
		t[strainrecon.Bending0],
		t[strainrecon.Bending90],
	}
	return "{" + numberText(spot.Position) + " " + listText(byLoad, stressText) + "}"
}

func termText(term plant.Term) string {
	return "{" + term.Channel + " " + stressText(term.Stress) + "}"
}

func stressText(s strainrecon.Stress) string { return tupleText(s.Axial, s.Hoop, s.Shear, s.Radial) }

func gaugeText(g strainrecon.Gauge) string { return tupleText(g.Direction, g.Position, g.Transverse) }

func wallText(wall plant.Wall, expansion strainrecon.Property) string {
	model := &wall.Model
	return strings.Join([]string{
		propertyText(expansion),
		numberText(wall.Position),
		tupleText(model.Pipe.OuterDiameter, model.Pipe.Wall),
		propertyText(model.Diffusivity),
		propertyText(model.Conductivity),
		numberText(model.Film),
		numberText(model.Sensors[0].Depth),
	}, " ")
}

func propertyText(property strainrecon.Property) string {
	return listText(property, func(row strainrecon.PropertyRow) string { return tupleText(row.Temperature, row.Value) })
}

func indicesText(indices []int) string { return listText(indices, strconv.Itoa) }

func listText[T any](items []T, itemText func(T) string) string {
	return "[" + strings.Join(convertAll(items, itemText), " ") + "]"
}

func tupleText(numbers ...float64) string {
	return "{" + strings.Join(convertAll(numbers, numberText), " ") + "}"
}

// numberText is the shortest text that identifies a number exactly.
func numberText(number float64) string { return strconv.FormatFloat(number, 'g', -1, 64) }
