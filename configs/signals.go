package configs

import (
	"strings"

	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/text/units"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// hottestJunction, in °C, bounds what a cold junction can take off a thermocouple's output.
const hottestJunction = 100

// circuits are in the order of [strainrecon.Circuit].
var circuits = []string{
	"quarter", "half-poisson", "half-bending", "full-poisson", "full-bending", "full-bending-poisson",
}

// readThermometer reads the keys of a temperature channel, and refuses them on any other.
func (r plantReader) readThermometer(n node, c *channelDraft) {
	if n.allowIf(c.sensor.Quantity == units.Temperature, "a temperature channel", "noise", "lag") {
		c.settings.Noise = n.field("noise").difference(units.Temperature)
		n.field("noise").expect(c.settings.Noise <= 5,
			"must be at most 5 K; it is the standard deviation from one reading to the next, not the accuracy")
		if lag := n.field("lag"); lag.given() {
			c.settings.Lag = lag.duration(day)
			lag.between(units.Duration, "0 s", "10 min")
		}
	}
	isVoltage := c.sensor.Unit.Kind == units.Voltage
	if n.allowIf(isVoltage, "a channel in mV", "thermocouple") && n.field("thermocouple").required() {
		r.readThermocouple(n.field("thermocouple"), c)
	}
}

func (r plantReader) readThermocouple(n node, c *channelDraft) {
	n.only("type", "cold_junction")
	n.field("type").required()
	thermocouple := strainrecon.Thermocouple(strings.ToUpper(n.field("type").choice("k", "n", "j", "t", "e")))
	c.settings.Thermocouple = thermocouple

	junction := n.field("cold_junction")
	junction.required()
	c.settings.ColdJunction = r.input(junction, units.Temperature)
	if c.settings.ColdJunction.Constant != nil {
		junction.between(units.Temperature, "-60 degC", "100 degC")
	}

	coldest, hottest := thermocouple.Span()
	coldest = max(coldest, plausible[units.Temperature].Min)
	hottest = min(hottest, plausible[units.Temperature].Max)
	c.sensor.Intact = plant.Range{
		Min: thermocouple.Millivolts(coldest) - thermocouple.Millivolts(hottestJunction),
		Max: thermocouple.Millivolts(hottest),
	}
}

// readGauge reads the keys of a strain channel, and refuses them on any other.
func (r plantReader) readGauge(n node, c *channelDraft) {
	isBridge := c.sensor.Unit.Kind == units.BridgeOutput
	if n.allowIf(isBridge, "a channel in mV/V", "bridge") && n.field("bridge").required() {
		c.sensor.Bridge = readBridge(n.field("bridge"))
	}
	if c.sensor.Quantity != units.Strain {
		n.forbid("a gauge channel", "compensation", "transverse_sensitivity", "replaced", "zero", "shunt")
		return
	}
	c.sensor.Zero = n.field("zero").quantity(c.sensor.Unit.Kind, 0)
	if sensitivity := n.field("transverse_sensitivity"); sensitivity.given() {
		c.settings.Transverse = sensitivity.between(units.Strain, "-20 %", "20 %")
	}
	if shunt := n.field("shunt"); shunt.given() {
		c.settings.Shunt = shunt.between(units.Strain, "100 microstrain", "20000 microstrain")
	}
	for _, item := range n.field("replaced").items() {
		c.settings.Replaced = append(c.settings.Replaced, readPeriod(item))
	}
	r.readCompensation(n.field("compensation"), &c.settings)
}

func (r plantReader) readCompensation(n node, c *Channel) {
	n.only("temperature", "thermal_output", "dummy", "gauge_factor_change", "reference")
	for _, microstrain := range n.field("thermal_output").numbers() {
		c.Compensation.ThermalOutput = append(c.Compensation.ThermalOutput, microstrain*1e-6)
	}
	if dummy := n.field("dummy"); dummy.given() {
		c.Dummy = r.channel(dummy, units.Strain)
		dummy.expect(!n.field("thermal_output").given(),
			"give thermal_output or dummy, not both: each takes the thermal output off")
	}
	if change := n.field("gauge_factor_change"); change.given() {
		c.Compensation.FactorChange = change.between(units.Expansion, "-8 %/100K", "8 %/100K")
		c.Compensation.Reference = n.field("reference").between(units.Temperature, "-50 degC", "700 degC")
	}
	if n.anyGiven("thermal_output", "gauge_factor_change") {
		n.field("temperature").required()
		c.CompensationTemperature = r.input(n.field("temperature"), units.Temperature)
	} else {
		n.forbid("thermal_output or gauge_factor_change, and neither is given", "temperature")
	}
}

func readBridge(n node) *strainrecon.Bridge {
	n.only("circuit", "gauge_factor", "resistance", "lead_resistance", "poisson")
	n.field("circuit").required()
	circuit := n.field("circuit").choiceIndex(circuits...)
	factor := n.field("gauge_factor").positive()
	n.field("gauge_factor").expect(factor >= 0.5 && factor <= 200, "must be from 0.5 to 200; foil gauges have about 2")
	bridge := &strainrecon.Bridge{Circuit: strainrecon.Circuit(circuit), GaugeFactor: factor}
	if lead := n.field("lead_resistance"); lead.given() {
		leadOhms := lead.quantity(units.Resistance, 0)
		gaugeOhms := n.field("resistance").between(units.Resistance, "30 ohm", "10000 ohm")
		bridge.LeadShare = leadOhms / gaugeOhms
		lead.expect(bridge.LeadShare >= 0 && bridge.LeadShare <= 1, "must be from zero to the gauge's resistance")
	} else {
		n.field("resistance").quantity(units.Resistance, 0) // It is checked, though only a lead's share needs it.
	}
	hasCrossGauge := strings.HasSuffix(circuits[circuit], "poisson")
	if n.allowIf(hasCrossGauge, "a circuit with a gauge across the load", "poisson") {
		bridge.Poisson = n.field("poisson").positive()
		n.field("poisson").expect(bridge.Poisson <= 0.5, "must be at most 0.5")
	}
	return bridge
}
