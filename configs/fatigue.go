package configs

import "github.com/pipewarden/pipewarden/damage"

// roomTemperature, in °C, is that of a tensile test.
const roomTemperature = 20

var lattices = map[string]damage.Lattice{"fcc": damage.FCC, "bcc": damage.BCC}

// readFatigue reads a material's fatigue keys. Each that is given replaces the base's whole.
func (m *materialDraft) readFatigue(n node) {
	if curve := n.field("fatigue"); curve.given() {
		m.Fatigue = readFatigueCurve(curve)
	}
	if curve := n.field("shear_fatigue"); curve.given() {
		m.ShearFatigue = readFatigueCurve(curve)
	}
	m.readAlpha(n.field("alpha_np"))
	if form := n.field("form"); form.given() {
		m.PlasticTermOnly = isPlasticTermForm(form)
	}
	m.ShearWeight = n.field("shear_weight").withinOr(m.ShearWeight, 0.2, 3)
	if k := n.field("fatemi_socie_k"); k.given() {
		m.FatemiSocie = new(k.within(0, 5))
	}
	if ohkawa := n.field("ohkawa"); ohkawa.given() {
		m.Ohkawa = readOhkawa(ohkawa)
	}
}

func readOhkawa(n node) *damage.OhkawaConstants {
	n.only("k", "lee_beta", "modified_lee_beta", "peak_slope", "amplitude_slope")
	constants := damage.PublishedOhkawa(n.field("k").within(1, 2))
	constants.Lee = n.field("lee_beta").withinOr(constants.Lee, -0.5, 10)
	constants.ModifiedLee = n.field("modified_lee_beta").withinOr(constants.ModifiedLee, -0.5, 10)
	constants.Peak = readOhkawaSlope(n.field("peak_slope"), constants.Peak)
	constants.Amplitude = readOhkawaSlope(n.field("amplitude_slope"), constants.Amplitude)
	return &constants
}

func readOhkawaSlope(n node, published float64) float64 {
	slope := n.number(published)
	n.expect(slope < -0.1 || slope > 1.1, "must not lie from -0.1 to 1.1, where eq. 13 divides by zero")
	return slope
}

// readAlpha reads α, the sensitivity to non-proportional load: a number, or the rule by which to estimate it.
func (m *materialDraft) readAlpha(n node) {
	if n.given() {
		m.alphaLattice = 0
	}
	if n.isMapping() {
		n.only("from", "hardening", "lattice")
		n.field("from").required()
		n.field("lattice").required()
		lattice := lattices[n.field("lattice").choice("fcc", "bcc")]
		fromHardening := n.field("from").choice("tensile", "hardening") == "hardening"
		if n.allowIf(fromHardening, "from: hardening", "hardening") {
			m.Alpha = new(damage.AlphaFromHardening(n.field("hardening").within(0, 2), lattice))
		} else {
			m.alphaLattice = lattice
		}
	} else if n.given() {
		m.Alpha = new(n.within(0, 10))
	}
	if m.alphaLattice != 0 {
		m.estimateAlphaFromStrengths(n)
	}
}

func (m *materialDraft) estimateAlphaFromStrengths(n node) {
	if m.TensileStrength == nil || m.YieldStrength == nil {
		n.fault("from: tensile needs the material's tensile_strength and yield_strength")
		return
	}
	tensile := m.TensileStrength.At(roomTemperature)
	yield := m.YieldStrength.At(roomTemperature)
	m.Alpha = new(damage.AlphaFromTensileTest(tensile, yield, m.alphaLattice))
	n.expect(*m.Alpha >= 0, "cannot come from a yield strength above the tensile strength")
}
