package configs

import (
	"slices"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

const (
	// The gates are strains.
	defaultGate = 20e-6
	widestGate  = 1000e-6

	maxModels = 16
)

// modelDraft is a model while it is read.
type modelDraft struct {
	damage.Model
	name    string
	ownGate bool // the user set it
}

// readModels reads the governing model, and then those for comparison. Each starts from the point's counting keys.
func (p *pointDraft) readModels(n node) {
	shared := modelDraft{Model: damage.DefaultModel()}
	shared.Counting.Gate = defaultGate
	shared.PlasticTermOnly = p.Material.PlasticTermOnly
	shared.readCounting(n.field("counting"))
	p.GaugeNoise = shared.Counting.Gate

	items := append([]node{n.field("model")}, n.field("compare").items()...)
	n.field("compare").expect(len(items) <= maxModels, "lists more than %d models", maxModels-1)
	for _, item := range items {
		m := shared
		m.read(item)
		taken := slices.ContainsFunc(p.Models, func(other Model) bool { return other.Name == m.name })
		item.expect(!taken, "another of the point's models is called %q; give this one a name", m.name)
		p.Models = append(p.Models, Model{Model: m.Model, Name: m.name})
		p.ownGates = append(p.ownGates, m.ownGate)
	}
}

// read reads a section, or a criterion's name alone.
func (m *modelDraft) read(n node) {
	if n.given() && !n.isMapping() {
		m.Criterion = readCriterion(n)
	} else {
		n.only("name", "fatigue", "counting", "form", "f_np", "path", "notch", "mean_stress", "design_factors",
			"creep", "compression", "hold", "interaction")
		m.Criterion = readCriterion(n.field("fatigue"))
	}
	m.name = string(m.Criterion)
	if name := n.field("name"); name.given() {
		m.name = name.name()
	}
	m.readCounting(n.field("counting"))
	if n.allowIf(m.Criterion == damage.ItohSakane, "fatigue: itoh-sakane", "form", "f_np", "path", "notch") {
		m.readItohSakane(n)
	} else { // The other criteria use the count only to find the largest range.
		m.Counting.Method = counting.Improved
		m.PlasticTermOnly = false
	}
	const otherCriterion = "a criterion other than fatemi-socie, which has its own stress term"
	if n.allowIf(m.Criterion != damage.FatemiSocie, otherCriterion, "mean_stress") {
		m.MeanStress = n.field("mean_stress").choice("none", "goodman") == "goodman"
	}
	factors := n.field("design_factors")
	factors.only("strain", "life")
	m.StrainFactor = factors.field("strain").withinOr(m.StrainFactor, 1, 1000)
	m.LifeFactor = factors.field("life").withinOr(m.LifeFactor, 1, 1000)
	m.readCreep(n)
}

func readCriterion(n node) damage.Criterion {
	criteria := damage.Criteria()
	var names []string
	for _, criterion := range criteria {
		names = append(names, string(criterion))
	}
	return criteria[n.choiceIndex(names...)]
}

func (m *modelDraft) readCounting(n node) {
	n.only("method", "basis", "gate")
	if method := n.field("method"); method.given() {
		m.Counting.Method = counting.Method(method.choiceIndex("improved", "conventional"))
	}
	if basis := n.field("basis"); basis.given() {
		m.Basis = counting.Basis(basis.choiceIndex("mises", "principal"))
	}
	gate := n.field("gate")
	m.ownGate = m.ownGate || gate.given()
	m.Counting.Gate = gate.quantity(units.Strain, m.Counting.Gate)
	gate.expect(m.Counting.Gate >= 0 && m.Counting.Gate <= widestGate,
		"must be from 0 to %g microstrain; a wider gate drops cycles that do damage", widestGate*1e6)
}

func (m *modelDraft) readItohSakane(n node) {
	if form := n.field("form"); form.given() {
		m.PlasticTermOnly = isPlasticTermForm(form)
	}
	if weighting := n.field("f_np"); weighting.given() {
		m.Counting.FNP = counting.Weighting(weighting.choiceIndex("block", "cycle", "time", "local"))
	}
	m.StressPath = n.field("path").choice("strain", "stress") == "stress"
	m.Notch = readNotch(n.field("notch"))
	n.field("notch").expect(!m.StressPath || m.Notch.Method == damage.Concentrated, "needs the path in strain")
}

func isPlasticTermForm(n node) bool { return n.choice("total", "plastic-term") == "plastic-term" }

func (m *modelDraft) readCreep(n node) {
	rule := n.field("creep")
	m.Creep = damage.CreepRule(rule.choice(
		string(damage.TimeFraction), string(damage.FrequencyModified), string(damage.DuctilityExhaustion)))
	rule.expect(m.Creep == damage.TimeFraction || m.Criterion == damage.ItohSakane,
		"needs fatigue: itoh-sakane, which it modifies")
	const otherRule = "a creep model other than nmcfl, which sees only a cycle's period"
	if n.allowIf(m.Creep != damage.FrequencyModified, otherRule, "compression", "hold") {
		m.Compression = n.field("compression").withinOr(m.Compression, 0, 1)
		hold := n.field("hold")
		hold.only("shortest", "band")
		m.ShortestHold = hold.field("shortest").durationOr(m.ShortestHold, day)
		if band := hold.field("band"); band.given() {
			m.HoldBand = band.between(units.Strain, "1 microstrain", "1000 microstrain")
		}
	}
	m.Linear = n.field("interaction").choice("bilinear", "linear") == "linear"
}
