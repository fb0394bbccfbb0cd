package configs

import (
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/plasticity"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

func (m *material) readCreep(n node) {
	if limit := n.field("creep_threshold").temperatureLimit(); limit != nil {
		m.CreepThreshold = limit
	}
	if f := n.field("creep"); f.given() {
		m.Rupture = readRupture(f)
	}
	m.readCreepRate(n.field("creep_rate"))
	if f := n.field("nmcfl"); f.given() {
		m.NMCFL = readNMCFL(f)
	}
	if f := n.field("relaxation"); f.given() {
		f.only("a", "m")
		m.Relaxation = &damage.Relaxation{A: f.field("a").within(1e-9, 100), M: f.field("m").within(0.01, 1.5)}
	}
	if f := n.field("ductility"); f.given() {
		f.only("creep", "fast")
		m.Ductility = &damage.Ductility{Creep: f.field("creep").between(units.Strain, "0.01 %", "500 %"), Fast: f.field("fast").between(units.Strain, "0.01 %", "500 %")}
		f.expect(f.faulty() || m.Ductility.Creep < m.Ductility.Fast, "creep must be below fast, or holds would do no damage")
	}
	if f := n.field("envelope"); f.given() {
		f.only("fatigue", "creep")
		m.Envelope = damage.Envelope{Fatigue: f.field("fatigue").coefficient(), Creep: f.field("creep").coefficient()}
		f.expect(m.Envelope.Fatigue+m.Envelope.Creep <= 1, "fatigue and creep must add up to 1 at most; 0.5 and 0.5 is the linear sum")
	}
}

func readRupture(n node) *damage.Rupture {
	n.only("model", "c", "polynomial", "max_temperature", "max_stress")
	n.field("model").choice("larson-miller")
	list := n.field("polynomial")
	list.required()
	law, err := damage.NewLarsonMiller(n.field("c").coefficient(), list.numbers())
	list.expect(err == nil, "%v", err)
	return &damage.Rupture{Law: law, MaxTemperature: n.field("max_temperature").temperatureLimit(), MaxStress: n.field("max_stress").quantity(units.Stress, 0)}
}

func (m *material) readCreepRate(n node) {
	switch {
	case !n.given():
	case n.is("none"):
		m.CreepRate = nil
	case n.field("model").choice("norton", "kocks-mecking") == "norton":
		n.only("model", "a", "n", "activation_energy")
		m.CreepRate = plasticity.Norton{A: n.field("a").coefficient(), N: n.field("n").within(1, 50), Q: n.field("activation_energy").between(units.Energy, "0 kJ/mol", "2000 kJ/mol")}
	default:
		n.only("model", "a", "b", "burgers_vector", "reference_rate")
		m.CreepRate = plasticity.KocksMecking{
			A: n.field("a").within(-2, -0.01), B: n.field("b").within(-10, 10), Reference: n.field("reference_rate").coefficient(),
			Burgers: n.field("burgers_vector").between(units.Length, "1e-7 mm", "1e-6 mm"),
		}
	}
	if law, ok := m.CreepRate.(plasticity.KocksMecking); ok {
		if m.YoungsModulus == nil || m.Poisson == nil {
			n.fault("kocks-mecking needs the material's youngs_modulus and poisson")
			return
		}
		law.Modulus, law.Poisson = m.YoungsModulus, *m.Poisson
		m.CreepRate = law
	}
}

func readNMCFL(n node) *damage.NMCFL {
	n.only("frequency", "k", "beta", "exponent", "chi", "slowest")
	constants := &damage.NMCFL{
		Frequency: n.field("frequency").between(units.Frequency, "1e-6 Hz", "100 Hz"),
		Chi:       n.field("chi").within(0.1, 1000), Slowest: n.field("slowest").quantity(units.Frequency, 0),
	}
	if n.field("exponent").given() {
		n.onlyFor(false, "constants without exponent, which is their product (k - 1) beta", "k", "beta")
		constants.Exponent = n.field("exponent").within(-1, 0)
	} else {
		constants.Exponent = (n.field("k").within(0, 1) - 1) * n.field("beta").within(0, 1)
	}
	return constants
}
