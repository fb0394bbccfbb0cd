package configs

import (
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/plasticity"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// readCreep reads a material's creep keys. Each that is given replaces the base's whole.
func (m *materialDraft) readCreep(n node) {
	if threshold := n.field("creep_threshold"); threshold.given() {
		m.CreepThreshold = new(threshold.temperature())
	}
	if rupture := n.field("creep"); rupture.given() {
		m.Rupture = readRupture(rupture)
	}
	if m.Rupture != nil && m.Rupture.Law != nil && m.CreepThreshold != nil {
		bounded := *m.Rupture // The base keeps its own.
		bounded.Law = bounded.Law.Above(*m.CreepThreshold)
		m.Rupture = &bounded
	}
	m.readCreepRate(n.field("creep_rate"))
	if nmcfl := n.field("nmcfl"); nmcfl.given() {
		m.NMCFL = readNMCFL(nmcfl)
	}
	if relaxation := n.field("relaxation"); relaxation.given() {
		m.Relaxation = readRelaxation(relaxation)
	}
	if ductility := n.field("ductility"); ductility.given() {
		m.Ductility = readDuctility(ductility)
	}
	if envelope := n.field("envelope"); envelope.given() {
		m.Envelope = readEnvelope(envelope)
	}
}

func readRupture(n node) *damage.Rupture {
	n.only("model", "c", "polynomial", "max_temperature", "max_stress")
	n.field("model").choice("larson-miller")
	polynomial := n.field("polynomial")
	polynomial.required()
	law, err := damage.NewLarsonMiller(n.field("c").positive(), polynomial.numbers())
	polynomial.check(err)
	rupture := &damage.Rupture{Law: law}
	if limit := n.field("max_temperature"); limit.given() {
		rupture.MaxTemperature = new(limit.temperature())
	}
	rupture.MaxStress = n.field("max_stress").quantity(units.Stress, 0)
	return rupture
}

func (m *materialDraft) readCreepRate(n node) {
	switch {
	case !n.given():
		if m.Rupture != nil && (m.CreepRate == nil || plant.AssumesCreepRate(&m.Material.Material)) {
			m.CreepRate = plant.LeastCreepRate{Rupture: m.Rupture.Law}
		}
	case n.is("none"):
		m.CreepRate = nil
	case n.field("model").choice("norton", "kocks-mecking") == "norton":
		n.only("model", "a", "n", "activation_energy")
		m.CreepRate = plasticity.Norton{
			A: n.field("a").positive(),
			N: n.field("n").within(1, 50),
			Q: n.field("activation_energy").between(units.Energy, "0 kJ/mol", "2000 kJ/mol"),
		}
	default:
		n.only("model", "a", "b", "burgers_vector", "reference_rate")
		m.CreepRate = plasticity.KocksMecking{
			A:         n.field("a").within(-2, -0.01),
			B:         n.field("b").within(-10, 10),
			Reference: n.field("reference_rate").positive(),
			Burgers:   n.field("burgers_vector").between(units.Length, "1e-7 mm", "1e-6 mm"),
		}
	}
	// A law that comes from the base takes this material's elastic constants too.
	if law, ok := m.CreepRate.(plasticity.KocksMecking); ok {
		if m.YoungsModulus == nil || m.Poisson == nil {
			n.fault("kocks-mecking needs the material's youngs_modulus and poisson")
			return
		}
		law.Modulus = m.YoungsModulus
		law.Poisson = *m.Poisson
		m.CreepRate = law
	}
}

func readNMCFL(n node) *damage.NMCFL {
	n.only("frequency", "k", "beta", "exponent", "chi", "slowest")
	constants := &damage.NMCFL{
		Frequency: n.field("frequency").between(units.Frequency, "1e-6 Hz", "100 Hz"),
		Chi:       n.field("chi").within(0.1, 1000),
		Slowest:   n.field("slowest").quantity(units.Frequency, 0),
	}
	if exponent := n.field("exponent"); exponent.given() {
		n.forbid("constants without exponent, which is their product (k - 1) beta", "k", "beta")
		constants.Exponent = exponent.within(-1, 0)
	} else {
		constants.Exponent = (n.field("k").within(0, 1) - 1) * n.field("beta").within(0, 1)
	}
	return constants
}

func readRelaxation(n node) *damage.Relaxation {
	n.only("a", "m")
	return &damage.Relaxation{A: n.field("a").within(1e-9, 100), M: n.field("m").within(0.01, 1.5)}
}

func readDuctility(n node) *damage.Ductility {
	n.only("creep", "fast")
	ductility := &damage.Ductility{
		Creep: n.field("creep").between(units.Strain, "0.01 %", "500 %"),
		Fast:  n.field("fast").between(units.Strain, "0.01 %", "500 %"),
	}
	n.expect(n.faulty() || ductility.Creep < ductility.Fast, "creep must be below fast, or holds would do no damage")
	return ductility
}

func readEnvelope(n node) damage.Envelope {
	n.only("fatigue", "creep")
	corner := damage.Envelope{Fatigue: n.field("fatigue").positive(), Creep: n.field("creep").positive()}
	n.expect(corner.Fatigue+corner.Creep <= 1,
		"fatigue and creep must add up to 1 at most; 0.5 and 0.5 is the linear sum")
	return corner
}
