package configs

import (
	"strings"

	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/text/units"
	"github.com/pipewarden/pipewarden/strainrecon"
)

const (
	// hottestJunction, in °C, bounds what a cold junction can take off a thermocouple's output.
	hottestJunction = 100
)

// circuits are in the order of [strainrecon.Circuit].
var circuits = []string{"quarter", "half-poisson", "half-bending", "full-poisson", "full-bending", "full-bending-poisson"}

// onlyFor makes keys a fault where they have no meaning, and reports whether they have.
func (n node) onlyFor(right bool, what string, keys ...string) bool {
	for _, key := range keys {
		n.field(key).expect(right || !n.field(key).given(), "belongs to %s", what)
	}
	return right
}

func (r plantReader) readThermometer(n node, c *channelDraft) {
	if n.onlyFor(c.sensor.Quantity == units.Temperature, "a temperature channel", "noise", "lag") {
		c.Noise = n.field("noise").difference(units.Temperature)
		n.field("noise").expect(c.Noise <= 5, "must be at most 5 K; it is the standard deviation from one reading to the next, not the accuracy")
		if lag := n.field("lag"); lag.given() {
			c.Lag = lag.duration(0, day)
			lag.between(units.Duration, "0 s", "10 min")
		}
	}
	if !n.onlyFor(c.sensor.Unit.Kind == units.Voltage, "a channel in mV", "thermocouple") || !n.field("thermocouple").required() {
		return
	}
	n = n.field("thermocouple")
	n.only("type", "cold_junction")
	n.field("type").required()
	c.Thermocouple = strainrecon.Thermocouple(strings.ToUpper(n.field("type").choice("k", "n", "j", "t", "e")))
	junction := n.field("cold_junction")
	junction.required()
	if c.ColdJunction = r.input(junction, units.Temperature); c.ColdJunction.Constant != nil {
		junction.between(units.Temperature, "-60 degC", "100 degC")
	}
	coldest, hottest := c.Thermocouple.Span()
	c.sensor.Intact = plant.Range{
		Min: c.Thermocouple.Millivolts(max(coldest, c.sensor.Intact.Min)) - c.Thermocouple.Millivolts(hottestJunction),
		Max: c.Thermocouple.Millivolts(min(hottest, c.sensor.Intact.Max)),
	}
}

func (r plantReader) readGauge(n node, c *channelDraft) {
	if n.onlyFor(c.sensor.Unit.Kind == units.BridgeOutput, "a channel in mV/V", "bridge") && n.field("bridge").required() {
		readBridge(n.field("bridge"), c)
	}
	if !n.onlyFor(c.sensor.Quantity == units.Strain, "a gauge channel", "compensation", "transverse_sensitivity", "replaced", "zero") {
		return
	}
	c.sensor.Zero = n.field("zero").quantity(c.sensor.Unit.Kind, 0)
	if f := n.field("transverse_sensitivity"); f.given() {
		c.Transverse = f.between(units.Strain, "-20 %", "20 %")
	}
	for _, item := range n.field("replaced").items() {
		c.Replaced = append(c.Replaced, item.period())
	}
	n = n.field("compensation")
	n.only("temperature", "thermal_output", "dummy", "gauge_factor_change", "reference")
	for _, microstrain := range n.field("thermal_output").numbers() {
		c.Compensation.ThermalOutput = append(c.Compensation.ThermalOutput, microstrain*1e-6)
	}
	if f := n.field("dummy"); f.given() {
		c.Dummy = r.channel(f, units.Strain)
		f.expect(!n.field("thermal_output").given(), "give thermal_output or dummy, not both: each takes the thermal output off")
	}
	if f := n.field("gauge_factor_change"); f.given() {
		c.Compensation.FactorChange = f.between(units.Expansion, "-8 %/100K", "8 %/100K")
		c.Compensation.Reference = n.field("reference").between(units.Temperature, "-50 degC", "700 degC")
	}
	if n.field("thermal_output").given() || n.field("gauge_factor_change").given() {
		n.field("temperature").required()
		c.CompensationTemperature = r.input(n.field("temperature"), units.Temperature)
	} else {
		n.onlyFor(false, "thermal_output or gauge_factor_change, and neither is given", "temperature")
	}
}

func readBridge(n node, c *channelDraft) {
	n.only("circuit", "gauge_factor", "resistance", "lead_resistance", "poisson")
	n.field("circuit").required()
	circuit := n.field("circuit").option(circuits...)
	c.sensor.Bridge = &strainrecon.Bridge{Circuit: strainrecon.Circuit(circuit), GaugeFactor: n.field("gauge_factor").coefficient()}
	n.field("gauge_factor").expect(c.sensor.Bridge.GaugeFactor >= 0.5 && c.sensor.Bridge.GaugeFactor <= 200, "must be from 0.5 to 200; foil gauges have about 2")
	if lead := n.field("lead_resistance"); lead.given() {
		c.sensor.Bridge.LeadShare = lead.quantity(units.Resistance, 0) / n.field("resistance").between(units.Resistance, "30 ohm", "10000 ohm")
		lead.expect(c.sensor.Bridge.LeadShare >= 0 && c.sensor.Bridge.LeadShare <= 1, "must be from zero to the gauge's resistance")
	} else {
		n.field("resistance").quantity(units.Resistance, 0)
	}
	if n.onlyFor(strings.HasSuffix(circuits[circuit], "poisson"), "a circuit with a gauge across the load", "poisson") {
		c.sensor.Bridge.Poisson = n.field("poisson").coefficient()
		n.field("poisson").expect(c.sensor.Bridge.Poisson <= 0.5, "must be at most 0.5")
	}
}
