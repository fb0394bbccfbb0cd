package plant

import (
	"strconv"
	"strings"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// Calibration describes all that decides the value that a reading stands for.
//
// A stored strain path is identified by this text, so any change to it, even to its uneven spacing, restarts every
// path. A further setting may add to the text only where it differs from its default.
func (c *Channel) Calibration() string {
	var bridge strainrecon.Bridge
	if c.sensor.Bridge != nil {
		bridge = *c.sensor.Bridge
	}
	var text strings.Builder
	text.WriteString(formatNumbers(c.sensor.Unit.Scale, c.sensor.Unit.Offset))
	text.WriteString(" {" + strconv.Itoa(int(bridge.Circuit)))
	text.WriteString(" " + formatNumbers(bridge.GaugeFactor, bridge.LeadShare, bridge.Poisson) + "}")
	text.WriteString(" " + formatNumber(c.sensor.Zero))
	text.WriteString(string(c.Thermocouple))
	text.WriteString(c.ColdJunction.String())
	text.WriteString(" {[" + formatNumbers(c.Compensation.ThermalOutput...) + "]")
	text.WriteString(" " + formatNumbers(c.Compensation.FactorChange, c.Compensation.Reference) + "}")
	text.WriteString(" " + c.CompensationTemperature.String())
	text.WriteString(c.Dummy)
	text.WriteString("[" + strings.Join(c.Backups, " ") + "]")
	return text.String()
}

// ProfileFingerprint writes out a notch's strain profile for [Point.Written]. The text is stored, and must not change.
func ProfileFingerprint(profile []damage.ProfileRow) string {
	rows := make([]string, len(profile))
	for i, row := range profile {
		rows[i] = "{" + formatNumbers(row.Depth, row.Ratio) + "}"
	}
	return "[" + strings.Join(rows, " ") + "]"
}

// formatNumber gives the shortest text that identifies a number exactly.
func formatNumber(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }

func formatNumbers(values ...float64) string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = formatNumber(value)
	}
	return strings.Join(texts, " ")
}
