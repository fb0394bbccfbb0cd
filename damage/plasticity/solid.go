package plasticity

import (
	"math"

	"github.com/pipewarden/pipewarden/strainrecon"
)

const (
	// A step is cut into parts of at most partSize of the first yield, but no more than maxParts.
	partSize = 0.5
	maxParts = 64
	// relaxationStep is the largest share of the stress that one step of creep may relax.
	relaxationStep = 0.02
	maxRelaxations = 1000
	// hardeningStep, in K, is how finely the surfaces follow temperature.
	hardeningStep = 5
	// recentHardenings are kept, so that a swinging temperature need not compute each again.
	recentHardenings = 8
)

// Material is what a [Solid] is made of.
type Material struct {
	Cyclic  Cyclic
	Poisson float64
	Creep   CreepRate // nil if stress does not relax
}

// State is all that a [Solid] remembers. The zero value is virgin and unloaded.
// Its stresses are divided by Young's modulus.
type State struct {
	Elastic     vector           // what the stress would be without inelastic strain
	Stress      vector           // the deviator of the stress
	Radial      float64          // the stress through the wall
	Plastic     [surfaces]vector // the plastic strain of each surface, the innermost first
	Yielded     int              // the surfaces from this one outwards have never moved
	Creep       vector           // the creep strain
	Temperature float64          // °C
}

// Solid is one spot of metal. Make it with [New]. It is not safe for concurrent use; copy its State to save it.
type Solid struct {
	State State

	material      Material
	stiffness     matrix
	latestModulus strainrecon.PropertyRow
	kocksMecking  *KocksMecking                // the creep law, if it is that one
	isotherm      isotherm                     // its latest
	hardening     *hardening                   // the latest
	hardenings    [recentHardenings]*hardening // by step of temperature, in a ring
}

// New returns a virgin Solid.
func New(material Material, constraint Constraint) *Solid {
	s := &Solid{material: material, stiffness: constraint.stiffness(material.Poisson)}
	if law, ok := material.Creep.(KocksMecking); ok {
		s.kocksMecking = &law
	}
	return s
}

// Load is what a [Solid] is brought to.
type Load struct {
	// Elastic is the stress that Hooke's law gives, divided by Young's modulus. It is not in MPa.
	Elastic     strainrecon.Stress
	Temperature float64
	// Primary is the stress, in MPa, that an outside load keeps up, and so cannot relax.
	Primary strainrecon.Stress
}

// Advance brings the solid to a load at a steady pace over some hours. If visit is not nil, it is
// called for each part of that time with the solid at that part's middle.
func (s *Solid) Advance(load Load, hours float64, visit func(hours float64)) {
	state := &s.State
	from, to := state.Elastic, deviator(load.Elastic)
	fromRadial := state.Radial
	fromTemperature := state.Temperature
	change := to.plus(-1, from)
	if hours == 0 {
		fromTemperature = load.Temperature
	}
	s.setTemperature(fromTemperature)
	partsByStrain := change.length() / (partSize * s.hardening.radius[0])
	partsByTemperature := math.Abs(load.Temperature-fromTemperature) / hardeningStep
	parts := math.Ceil(min(maxParts, max(1, partsByStrain, partsByTemperature)))
	for part := 1.0; part <= parts; part++ {
		s.creep(load.Primary, hours/parts/2, visit)
		left := 1 - part/parts
		state.Elastic = to.plus(-left, change)
		state.Radial = load.Elastic.Radial + left*(fromRadial-load.Elastic.Radial)
		s.setTemperature(load.Temperature + left*(fromTemperature-load.Temperature))
		s.balance()
		s.creep(load.Primary, hours/parts/2, visit)
	}
}

// setTemperature also selects the surfaces for that temperature, rounded up to a whole hardeningStep.
func (s *Solid) setTemperature(temperature float64) {
	s.State.Temperature = temperature
	if h := s.hardening; h != nil && temperature <= h.temperature && temperature > h.temperature-hardeningStep {
		return
	}
	step := math.Ceil(temperature / hardeningStep)
	recent := &s.hardenings[uint(int(step))%recentHardenings]
	if *recent == nil || (*recent).temperature != step*hardeningStep {
		*recent = s.material.Cyclic.hardening(step * hardeningStep)
	}
	s.hardening = *recent
}

// modulus is Young's, at the present temperature.
func (s *Solid) modulus() float64 {
	if s.latestModulus.Value == 0 || s.latestModulus.Temperature != s.State.Temperature {
		s.latestModulus.Temperature = s.State.Temperature
		s.latestModulus.Value = s.material.Cyclic.Modulus.At(s.State.Temperature)
	}
	return s.latestModulus.Value
}

// balance finds the stress at which the surfaces' plastic strain and the constraint agree.
func (s *Solid) balance() {
	state := &s.State
	h := s.hardening
	trial := state.Elastic.plus(-1, s.stiffness.times(s.inelastic()))
	if !s.yields(trial) {
		state.Stress = trial
		return
	}
	var slope matrix
	stress := state.Stress
	residual := s.residual(stress, trial, &slope)
	for i := 0; i < 100 && residual.length() > 1e-13; i++ {
		// Halving keeps Newton's method from oscillating across a surface.
		step := slope.solve(residual)
		before := residual.length()
		for share := 1.0; ; share /= 2 {
			next := stress.plus(-share, step)
			residual = s.residual(next, trial, &slope)
			if residual.length() < before || share < 1e-6 {
				stress = next
				break
			}
		}
	}
	state.Stress = stress
	for i := range s.surfacesInReach(stress) {
		offset := stress.plus(-h.stiffness[i], state.Plastic[i])
		if distance := offset.length(); distance > h.radius[i] {
			state.Plastic[i] = state.Plastic[i].plus(h.compliance[i]*(1-h.radius[i]/distance), offset)
			state.Yielded = max(state.Yielded, i+1)
		}
	}
}

// surfacesInReach is the number of surfaces that a stress may lie outside. Those that have never moved
// are nested around zero, so once one of them holds the stress, all the larger ones do too.
func (s *Solid) surfacesInReach(stress vector) int {
	count := s.State.Yielded
	square := stress.dot(stress)
	radius := &s.hardening.radius
	for count < surfaces && square > radius[count]*radius[count] {
		count++
	}
	return count
}

// yields reports whether a stress lies outside any surface.
func (s *Solid) yields(stress vector) bool {
	h := s.hardening
	for i := range s.surfacesInReach(stress) {
		offset := stress.plus(-h.stiffness[i], s.State.Plastic[i])
		if !(offset.dot(offset) <= h.radius[i]*h.radius[i]) {
			return true
		}
	}
	return false
}

// residual is zero at the stress that equals the trial less what its own new plastic
// strain takes off. It also sets slope to its derivative by the stress.
func (s *Solid) residual(stress, trial vector, slope *matrix) vector {
	h := s.hardening
	var flow vector
	var compliance matrix
	for i := range s.surfacesInReach(stress) {
		offset := stress.plus(-h.stiffness[i], s.State.Plastic[i])
		square := offset.dot(offset)
		if square <= h.radius[i]*h.radius[i] {
			continue
		}
		inside := h.radius[i] / math.Sqrt(square)
		flow = flow.plus(h.compliance[i]*(1-inside), offset)
		compliance.add(h.compliance[i]*inside/square, offset)
		compliance.addIdentity(h.compliance[i] * (1 - inside))
	}
	for k := range slope {
		slope[k] = compliance.times(s.stiffness[k]) // both are symmetric
	}
	slope.addIdentity(1)
	return stress.plus(-1, trial).plus(1, s.stiffness.times(flow))
}

// inelastic is the sum of the creep strain and of every surface's plastic strain.
func (s *Solid) inelastic() vector {
	sum := s.State.Creep
	for _, plastic := range s.State.Plastic[:s.State.Yielded] {
		sum = sum.plus(1, plastic)
	}
	return sum
}

// creep lets time pass at a fixed strain, by the midpoint rule in steps that relax the stress only a little.
func (s *Solid) creep(primary strainrecon.Stress, hours float64, visit func(hours float64)) {
	if hours <= 0 {
		return
	}
	state := &s.State
	modulus := s.modulus()
	// The primary stress creeps without relaxing, so only the flow beyond its own counts.
	var floor, primaryFlow vector
	if primary != (strainrecon.Stress{}) {
		floor = floor.plus(1/modulus, deviator(primary))
		primaryFlow = s.flow(floor, modulus)
	}
	for count := 0; hours > 0; count++ {
		start := state.Stress
		flow := s.flow(start, modulus).plus(-1, primaryFlow)
		relaxationRate := s.stiffness.times(flow).length()
		step := hours
		// Near the primary stress the steps would shrink without end, and there is nothing left to relax.
		allowed := min(relaxationStep*start.length(), start.plus(-1, floor).length()/4)
		if count >= maxRelaxations || allowed < 1e-4*start.length() {
			flow = vector{}
		} else if relaxationRate*hours > allowed {
			step = allowed / relaxationRate
		}
		state.Stress = start.plus(-step/2, s.stiffness.times(flow))
		if visit != nil {
			visit(step)
		}
		if relaxationRate*step > 1e-4*start.length() && flow != (vector{}) {
			flow = s.flow(state.Stress, modulus).plus(-1, primaryFlow)
		}
		state.Creep = state.Creep.plus(step, flow)
		state.Stress = start.plus(-step, s.stiffness.times(flow))
		if step < hours { // a falling stress may drag the surfaces with it
			s.balance()
		}
		hours -= step
	}
}

// flow is the creep strain per hour at a stress, which is divided by the modulus.
func (s *Solid) flow(stress vector, modulus float64) vector {
	length := stress.length()
	if s.material.Creep == nil || length == 0 {
		return vector{}
	}
	// No law is meant for strain rates of 1 a second, and one that gives more would overflow.
	return vector{}.plus(min(s.creepRate(length*modulus), 3600)/length, stress)
}

func (s *Solid) creepRate(stress float64) float64 {
	if s.kocksMecking == nil {
		return s.material.Creep.Rate(stress, s.State.Temperature)
	}
	if s.isotherm.shear == 0 || s.isotherm.temperature != s.State.Temperature {
		s.isotherm = s.kocksMecking.isotherm(s.State.Temperature)
	}
	return s.kocksMecking.rateOn(s.isotherm, stress)
}

// Relax turns some stress, in MPa, into creep strain, for a law that works outside the solid.
func (s *Solid) Relax(stress float64) {
	state := &s.State
	now := state.Stress
	if length := now.length(); length > 0 {
		flow := vector{}.plus(min(stress/s.modulus()/length, 1), now)
		state.Creep = state.Creep.plus(1, flow)
		state.Stress = now.plus(-1, s.stiffness.times(flow))
	}
}

// Elastic is the stress divided by Young's modulus.
func (s *Solid) Elastic() strainrecon.Stress { return s.State.Stress.stress(s.State.Radial) }

// Stress is the stress in MPa.
func (s *Solid) Stress() strainrecon.Stress {
	return strainrecon.Stress{}.Plus(s.modulus(), s.Elastic())
}

// Strain is the total mechanical strain, in the directions that are not imposed too.
func (s *Solid) Strain() strainrecon.Strain {
	e := s.Elastic().Strain(s.material.Poisson)
	p := s.inelastic().stress(0).Strain(0.5)
	return strainrecon.Strain{
		Axial:  e.Axial + p.Axial,
		Hoop:   e.Hoop + p.Hoop,
		Shear:  e.Shear + p.Shear,
		Radial: e.Radial + p.Radial,
	}
}

// Equivalent is the elastic and the inelastic strain as one vector. Under proportional
// load its length is the Mises strain with the effective Poisson's ratio.
func (s *Solid) Equivalent() struct{ X, Y, Z float64 } { return s.inelastic().plus(1, s.State.Stress) }
