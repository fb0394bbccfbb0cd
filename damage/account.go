package damage

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage/plasticity"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// settlingBlocks is how often a repeated block runs before it is counted, for its stress to become periodic.
const settlingBlocks = 3

// largestStrain keeps all that is derived from a sample finite.
const largestStrain = 1e6

// Account applies a [Model] to one spot. Make it with [NewAccount]. Its results depend on the
// sequence of samples alone, saved and restored or not. It is not safe for concurrent use.
//
// An Account keeps no totals. The caller sums them, and each has two parts:
//   - Fatigue is the damage of the blocks that [Account.Add] has returned, and of those that [Account.Open] returns.
//   - Creep is the time fraction of the reference stress, which a [CreepIntegral] sums,
//     and what the local stress adds to that, which [Account.Crept] gives after each sample.
type Account struct {
	model    Model
	material *Material
	site     Site

	counter       *counting.Counter // nil for Fatemi-Socie
	solid         *plasticity.Solid // nil if the model needs no stress
	localCreep    bool              // the local stress is assessed for creep
	state         accountState
	referenceRate ruptureRateCache
	crept         Creep // between the last two samples
}

// accountState is what an Account remembers beside its counter and its solid.
type accountState struct {
	started bool  // it has had a sample
	time    int64 // of the latest sample, in Unix nanoseconds
	hold    hold
	planes  planeSearch
}

// NewAccount returns an Account with no history. It keeps the material, which must not change.
// The model usually starts from [DefaultModel], and the zero Site is a plain surface.
func NewAccount(model Model, material *Material, site Site) (*Account, error) {
	site = site.withDefaults()
	if err := checkSettings(&model, material, site); err != nil {
		return nil, err
	}
	a := &Account{model: model, material: material, site: site, localCreep: model.LocalCreep(material, site)}
	if model.UsesStress(material, site) {
		law := plasticity.Material{Cyclic: material.Cyclic(), Poisson: *material.Poisson}
		if site.Heated && model.Creep != DuctilityExhaustion { // that relaxes by its own curve
			law.Creep = material.CreepRate
		}
		a.solid = plasticity.New(law, site.Constraint)
	}
	if model.Criterion == FatemiSocie {
		return a, nil
	}
	options := model.Counting
	if !model.countsLocally() {
		options = model.Published().Counting
	}
	options.Timing = options.Timing || model.Creep != TimeFraction || model.Criterion.isOhkawa()
	counter, err := counting.NewCounter(options)
	if err != nil {
		return nil, err
	}
	counter.RankBy(&cycleRanker{model, material, site})
	a.counter = counter
	return a, nil
}

// Add takes the next sample in time, which it neither changes nor keeps, and returns the blocks
// that it books, usually none. A sample that is not finite is refused, and changes nothing.
func (a *Account) Add(s *Sample) ([]Block, error) {
	if a.material == nil {
		return nil, errors.New("make the account with NewAccount first")
	}
	if !smallerThan(largestStrain, &s.Elastic) {
		return nil, fmt.Errorf("strain %v is not a usable number", s.Elastic)
	}
	if a.solid != nil {
		a.crept = a.advanceSolid(s)
	}
	return a.count(s)
}

// Crept is the creep that the local stress added between the last two samples that Add took. The caller sums it.
//
// It is not the whole creep. It leaves out the time fraction of [Sample.Reference], and
// is zero unless [Account.Creeps]. A [CreepIntegral] sums the rest, as its example shows.
func (a *Account) Crept() Creep { return a.crept }

// Creeps reports whether [Account.Crept] can be anything but zero. That takes [Site.Heated], a material
// with a cyclic curve, and either [DuctilityExhaustion] or [TimeFraction] with a rupture law.
func (a *Account) Creeps() bool { return a.localCreep }

// count adds a sample to the path, once the solid has been brought to it.
func (a *Account) count(s *Sample) ([]Block, error) {
	a.state.started = true
	a.state.time = s.Time
	if a.counter == nil {
		return a.searchPlanes(s.Time, s.Temperature), nil
	}
	var meanStress float64
	if a.model.MeanStress {
		stress := a.solid.Stress()
		meanStress = stress.Axial + stress.Hoop + stress.Radial
	}
	point := counting.Point{Time: s.Time, Strain: a.position(s), Temperature: s.Temperature, Stress: meanStress}
	blocks, err := a.counter.Add(point)
	if blocks == nil {
		return nil, err
	}
	return a.rate(blocks), nil
}

// position is the sample's place on the path that is counted.
func (a *Account) position(s *Sample) counting.Vector {
	if a.model.Criterion == MisesStrain {
		return a.solid.Equivalent()
	}
	stress := s.Elastic
	poisson := *a.material.Poisson
	if a.model.pathInStress() {
		stress = a.solid.Elastic()
		poisson = 0 // with no contraction, strain is drawn as stress is
	} else {
		stress.Shear *= a.site.Ks / a.site.Kt
	}
	if a.model.Criterion != ItohSakane {
		return counting.Mises.Vector(stress.Strain(poisson), poisson)
	}
	if a.material.ShearWeight != 0 {
		stress.Shear *= a.material.ShearWeight
	}
	return a.model.Basis.Vector(stress.Strain(poisson), poisson)
}

// advanceSolid brings the solid to a sample, and returns the local creep on the way.
func (a *Account) advanceSolid(s *Sample) Creep {
	load := plasticity.Load{Elastic: a.concentrate(s.Elastic), Temperature: s.Metal, Primary: s.Primary}
	var hours float64
	if math.IsNaN(s.Metal) {
		_, hottest := a.material.CyclicStrength.Span()
		load.Temperature = assumedTemperature(hottest, a.site.Heated)
	} else if a.state.started && a.site.Heated && !a.state.hold.noTemperature {
		hours = time.Duration(s.Time - a.state.time).Hours()
	}
	a.state.hold.noTemperature = math.IsNaN(s.Metal)
	if !a.localCreep {
		a.solid.Advance(load, hours, nil)
		return Creep{}
	}
	return a.advanceWithCreep(s, &load, hours)
}

// assumedTemperature is the temperature at which to take the stress when none is known.
func assumedTemperature(hottestRow float64, heated bool) float64 {
	const room = 20 // °C
	if heated || math.IsInf(hottestRow, 0) {
		// It will be known soon, and the coldest curve leaves no plastic strain that was not there.
		return room
	}
	return hottestRow
}

// Open returns the cycles not yet booked, as if the history ended now, and for
// [FatemiSocie] the critical plane. It leaves the Account unchanged.
func (a *Account) Open() ([]Block, *Plane) {
	if a.counter == nil {
		return a.openPlanes(false)
	}
	return a.rate(a.counter.Open()), nil
}

// OpenRepeated is Open for a history that repeats without end. A model that uses
// the stress needs [Account.Repeat] instead, as its first block is unlike the rest.
// The cycles are those of [Model.Published]; start from that if the history may fill a block.
func (a *Account) OpenRepeated() ([]Block, *Plane) {
	if a.counter == nil {
		return a.openPlanes(true)
	}
	return a.rateAllAxes(a.counter.OpenRepeated()), nil
}

// Repeat returns the damage of one block of a history that repeats without end, once
// the stress has settled, by [Model.Published]. It neither uses nor changes the Account's own history.
func (a *Account) Repeat(block []Sample) (blocks []Block, creep Creep, plane *Plane, err error) {
	if len(block) == 0 {
		return nil, Creep{}, nil, nil
	}
	fresh, err := NewAccount(a.model.Published(), a.material, a.site)
	if err != nil {
		return nil, Creep{}, nil, err
	}
	span := block[len(block)-1].Time - block[0].Time
	for pass := 0; fresh.solid != nil && pass < settlingBlocks; pass++ {
		for _, s := range block {
			fresh.advanceSolid(&s)
			fresh.state.started = true
			fresh.state.time = s.Time
		}
		fresh.state.time -= span
		fresh.state.hold.since -= span
	}
	for _, s := range block {
		booked, err := fresh.Add(&s)
		if err != nil {
			return nil, Creep{}, nil, err
		}
		blocks = append(blocks, booked...)
		creep = creep.Plus(fresh.crept)
	}
	open, plane := fresh.OpenRepeated()
	return append(blocks, open...), creep, plane, nil
}

// Stress is the local stress at the latest sample, if the model follows it.
func (a *Account) Stress() (strainrecon.Stress, bool) {
	if a.solid == nil || !a.state.started {
		return strainrecon.Stress{}, false
	}
	return a.solid.Stress(), true
}

// Clone returns an independent copy.
func (a *Account) Clone() *Account {
	c := *a
	c.state.planes = a.state.planes.clone()
	if a.counter != nil {
		c.counter = a.counter.Clone()
	}
	if a.solid != nil {
		c.solid = new(*a.solid)
	}
	return &c
}

// Drawing is the latest part of the counted path. It is nil before the first sample, and for [FatemiSocie].
func (a *Account) Drawing() *counting.Drawing {
	if a.counter == nil {
		return nil
	}
	return a.counter.Drawing()
}
