package configs

import (
	"cmp"
	"slices"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/plasticity"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

const (
	defaultGate = 20e-6
	widestGate  = 1000e-6
	maxModels   = 16
)

// readModels reads the governing model, and then those for comparison.
func readModels(n node, p *pointDraft) {
	shared := modelDraft{Model: Model{Model: damage.DefaultModel()}}
	shared.Counting.Gate, shared.PlasticTermOnly = defaultGate, p.Material.PlasticTermOnly
	shared.readCounting(n.field("counting"))
	p.GaugeNoise = shared.Counting.Gate
	items := append([]node{n.field("model")}, n.field("compare").items()...)
	n.field("compare").expect(len(items) <= maxModels, "lists more than %d models", maxModels-1)
	for _, item := range items {
		m := readModel(item, shared)
		item.expect(!slices.ContainsFunc(p.Models, func(o Model) bool { return o.Name == m.Name }), "another of the point's models is called %q; give this one a name", m.Name)
		p.Models = append(p.Models, m.Model)
		p.ownGates = append(p.ownGates, m.ownGate)
	}
}

func (m *modelDraft) readCounting(n node) {
	n.only("method", "basis", "gate")
	if f := n.field("method"); f.given() {
		m.Counting.Method = counting.Method(f.option("improved", "conventional"))
	}
	if f := n.field("basis"); f.given() {
		m.Basis = counting.Basis(f.option("mises", "principal"))
	}
	m.Counting.Gate, m.ownGate = n.field("gate").quantity(units.Strain, m.Counting.Gate), m.ownGate || n.field("gate").given()
	n.field("gate").expect(m.Counting.Gate >= 0 && m.Counting.Gate <= widestGate, "must be from 0 to %g microstrain; a wider gate drops cycles that do damage", widestGate*1e6)
}

func readModel(n node, m modelDraft) modelDraft {
	var criteria []string
	for _, criterion := range damage.Criteria() {
		criteria = append(criteria, string(criterion))
	}
	criterion := n.field("fatigue")
	if n.given() && !n.isMapping() {
		criterion = n
	} else {
		n.only("name", "fatigue", "counting", "form", "f_np", "path", "notch", "mean_stress", "design_factors", "creep", "compression", "hold", "interaction")
	}
	m.Criterion = damage.Criteria()[criterion.option(criteria...)]
	if m.Name = string(m.Criterion); n.field("name").given() {
		m.Name = n.field("name").name()
	}
	m.readCounting(n.field("counting"))
	if n.onlyFor(m.Criterion == damage.ItohSakane, "fatigue: itoh-sakane", "form", "f_np", "path", "notch") {
		if f := n.field("form"); f.given() {
			m.PlasticTermOnly = f.choice("total", "plastic-term") == "plastic-term"
		}
		m.Counting.FNP = counting.Weighting(n.field("f_np").option("block", "cycle", "time"))
		m.StressPath = n.field("path").choice("strain", "stress") == "stress"
		m.Notch = readNotch(n.field("notch"))
		n.field("notch").expect(!m.StressPath || m.Notch.Method == damage.Concentrated, "needs the path in strain")
	} else {
		m.Counting.Method, m.PlasticTermOnly = counting.Improved, false // the frame only finds the largest range
	}
	if n.onlyFor(m.Criterion != damage.FatemiSocie, "a criterion other than fatemi-socie, which has its own stress term", "mean_stress") {
		m.MeanStress = n.field("mean_stress").choice("none", "goodman") == "goodman"
	}
	factors := n.field("design_factors")
	factors.only("strain", "life")
	for key, factor := range map[string]*float64{"strain": &m.StrainFactor, "life": &m.LifeFactor} {
		if factors.field(key).given() {
			*factor = factors.field(key).within(1, 1000)
		}
	}
	m.readCreep(n)
	return m
}

func (m *modelDraft) readCreep(n node) {
	m.Creep = damage.CreepRule(n.field("creep").choice(string(damage.TimeFraction), string(damage.FrequencyModified), string(damage.DuctilityExhaustion)))
	n.field("creep").expect(m.Creep == damage.TimeFraction || m.Criterion == damage.ItohSakane, "needs fatigue: itoh-sakane, which it modifies")
	if n.onlyFor(m.Creep != damage.FrequencyModified, "a creep model other than nmcfl, which sees only a cycle's period", "compression", "hold") {
		if f := n.field("compression"); f.given() {
			m.Compression = f.within(0, 1)
		}
		hold := n.field("hold")
		hold.only("shortest", "band")
		m.ShortestHold = hold.field("shortest").duration(m.ShortestHold, day)
		if f := hold.field("band"); f.given() {
			m.HoldBand = f.between(units.Strain, "1 microstrain", "1000 microstrain")
		}
	}
	m.Linear = n.field("interaction").choice("bilinear", "linear") == "linear"
}

func readNotch(n node) (notch damage.Notch) {
	method := n
	if n.isMapping() {
		n.only("method", "file", "peak_strain", "nominal_strain", "fatigue_limit")
		method = n.field("method")
		method.required()
	}
	notch.Method = damage.NotchMethod(method.option(plant.NotchNames()...))
	if !n.onlyFor(notch.Method >= damage.ProfileMean, "profile-mean or peak-over-kt", "file", "peak_strain", "nominal_strain") {
		return notch
	}
	nominal := n.field("nominal_strain").between(units.Strain, "10 microstrain", "5 %")
	if n.onlyFor(notch.Method == damage.ProfileMean, "profile-mean", "fatigue_limit") {
		notch.FatigueLimit = n.field("fatigue_limit").between(units.Strain, "10 microstrain", "2 %")
	}
	if n.onlyFor(notch.Method == damage.PeakOverKt && !n.field("file").given(), "peak-over-kt without a file", "peak_strain") {
		notch.Profile = []damage.ProfileRow{{Ratio: n.field("peak_strain").between(units.Strain, "10 microstrain", "50 %") / nominal}}
	} else if file := n.field("file"); file.required() {
		var err error
		notch.Profile, err = readProfile(file.filePath(""), nominal)
		file.expect(err == nil, "%v", err)
		file.expect(len(notch.Profile) >= 2, "needs two or more rows")
	}
	if !n.faulty() {
		root := notch.Profile[0].Ratio
		n.expect(root >= 1 && root <= largestIndex, "the strain at the root is %.3g times the nominal one; it must be 1 to %d times", root, largestIndex)
	}
	return notch
}

func readProfile(path string, nominal float64) (profile []damage.ProfileRow, err error) {
	table, err := delimited.ReadTable(path, "depth", "strain")
	if err != nil {
		return nil, err
	}
	for _, row := range table.Rows {
		depth, err := row.Quantity("depth", units.Length, "mm") // only ratios of depths matter
		if err != nil {
			return nil, err
		}
		strain, err := row.Quantity("strain", units.Strain, "strain")
		if err != nil {
			return nil, err
		}
		if depth < 0 || strain < 0 || slices.ContainsFunc(profile[max(0, len(profile)-1):], func(o damage.ProfileRow) bool { return o.Depth == depth }) {
			return nil, row.Errorf("each depth must be given once, and neither it nor the strain may be negative")
		}
		profile = append(profile, damage.ProfileRow{Depth: depth, Ratio: strain / nominal})
	}
	slices.SortStableFunc(profile, func(a, b damage.ProfileRow) int { return cmp.Compare(a.Depth, b.Depth) })
	return profile, nil
}

// constraint says which of the hot spot's strains the point's sensors fix.
func (p *pointDraft) constraint() plasticity.Constraint {
	if p.Gauges == nil || p.Gauges.Kind == "rosette" || p.Inner && len(p.Walls) > 0 || p.HasTransfer {
		return plasticity.Constraint{Kind: plasticity.Biaxial}
	}
	if p.Gauges.Kind == "gauge" {
		return plasticity.Constraint{Kind: plasticity.Uniaxial, Direction: p.Gauges.Placements[0].Direction}
	}
	return plasticity.Constraint{Kind: plasticity.Tube}
}

// modelDraft is a model while it is read.
type modelDraft struct {
	Model
	ownGate bool // the user set it
}
