package engine

import (
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
	"github.com/pipewarden/pipewarden/strainrecon"
)

const (
	// biaxialMargin keeps noise around zero strain from passing for a biaxial state.
	biaxialMargin = 20e-6
	// temperatureMemory is how long the last temperature is used for a missing one when cycles are rated.
	// After that they take the material's worst curve.
	temperatureMemory = int64(5 * time.Minute)
	// openingSteps is how long a path waits for all its inputs before it starts with some.
	openingSteps = 16
)

// strainPath reconstructs the elastic strain at each spot from pressure, walls, gauges and the user's transfer matrix.
// It keeps the path continuous as those inputs come and go.
type strainPath struct {
	settings    *plant.Point
	wiring      *wiring
	spots       []place
	gaugePlaces []place // per gauge

	panel    *sensors.Panel // nil without gauges
	opened   bool           // the path has a first point
	waited   int            // the steps for which it has waited for its inputs
	pressure heldInput      // over Young's modulus
	terms    []heldInput    // per channel of the transfer matrix; empty until the path opens
	biaxial  bool           // both principal strains have had one sign, under the principal basis

	// These serve the creep of the local stress.
	localCreep     bool  // some model assesses it
	earlierService bool  // the point has prior damage
	wallSeen       int64 // the time of the latest step at which every wall was
	sides          gapSides
	ageing         ageing

	compliance   memo            // 1/E, by temperature
	explained    []float64       // per gauge, what it reads of pressure and temperature
	explainedFor float64         // the pressure load for which that was found
	readings     []float64       // a buffer with an item per gauge
	samples      []damage.Sample // a buffer with an item per spot
}

// place is a position around the section, with the stress that each load causes there.
type place struct {
	position float64
	transfer strainrecon.Transfer
	weights  wallWeights
}

// heldInput is an input that holds its last value. If it first appears after the path has opened, it counts from
// there, because the step from unknown to known is no load.
type heldInput struct {
	value float64 // the latest, less the zero
	zero  float64
	known bool
}

func (h *heldInput) follow(value float64, pathOpened bool) float64 {
	if math.IsNaN(value) {
		return h.value
	}
	if !h.known && pathOpened {
		h.zero = value
	}
	h.value = value - h.zero
	h.known = true
	return h.value
}

func newStrainPath(settings *plant.Point, wiring *wiring) strainPath {
	p := strainPath{
		settings:  settings,
		wiring:    wiring,
		explained: make([]float64, len(wiring.gauges)),
		readings:  make([]float64, len(wiring.gauges)),
		samples:   make([]damage.Sample, len(settings.Spots)),
	}
	p.localCreep = slices.ContainsFunc(settings.Models, func(m plant.Model) bool {
		return m.LocalCreep(&settings.Material.Material, settings.Site)
	})
	if prior := settings.Prior; prior != nil {
		p.earlierService = prior.Fatigue+prior.Creep > 0
	}
	newPlace := func(position float64, transfer strainrecon.Transfer) place {
		return place{position: position, transfer: transfer, weights: newWallWeights(settings, position)}
	}
	for _, spot := range settings.Spots {
		p.spots = append(p.spots, newPlace(spot.Position, spot.Transfer))
	}
	if gauges := settings.Gauges; gauges != nil {
		p.panel = sensors.NewPanel(gauges.Layout, wiring.gauges, settings.GaugeNoise)
		for _, gauge := range gauges.Placements {
			p.gaugePlaces = append(p.gaugePlaces, newPlace(gauge.Position, settings.Pipe.Outer(gauge.Position)))
		}
	}
	return p
}

// reconstruct moves the walls to a step, and gives the step a sample for each spot, or none if it has no strain.
func (p *strainPath) reconstruct(s *step, walls *walls) {
	s.spots = nil
	if len(p.spots) == 0 {
		return
	}
	walls.moveTo(s.time)
	if p.awaitsGauge(s) {
		return
	}
	if !p.opened && !p.hasAllInputs(s, walls) {
		p.waited++
		if !p.mayOpenWithSome(s) {
			return
		}
	}

	var loads strainrecon.Loads
	var direct strainrecon.Stress
	if p.settings.PressureStrain || len(p.wiring.terms) > 0 {
		compliance := p.complianceAt(s, walls)
		if p.settings.PressureStrain {
			loads[strainrecon.Pressure] = p.pressure.follow(s.pressure.latest.value*compliance, p.opened)
		}
		direct = p.termStress(s, compliance)
	}
	if p.panel != nil {
		p.readGauges(s, walls, &loads)
	}
	p.opened = true

	s.spots = p.samples
	s.severest = 0
	for i := range p.spots {
		spot := &p.spots[i]
		walls.setLoads(&loads, &spot.weights, pointFace)
		s.spots[i].Elastic = spot.transfer.Stress(&loads).Plus(1, direct)
		p.completeSample(&s.spots[i], s, spot, walls)
		if i > 0 && s.spots[i].Elastic.Mises() > s.spots[s.severest].Elastic.Mises() {
			s.severest = i
		}
	}
	if p.localCreep {
		p.findPassing(s, walls)
		p.sides.take(s)
		if p.earlierService {
			p.ageing.take(s, p.settings)
		}
	}
	if p.settings.Models[0].Basis == counting.Principal {
		p.checkBiaxial(s.spots)
	}
}

// awaitsGauge reports whether a gauge that has not failed has no value. The step then lies between two of its samples
// that cannot be joined, or after the last.
func (p *strainPath) awaitsGauge(s *step) bool {
	for _, i := range p.wiring.gauges {
		if math.IsNaN(s.signals[i].Value) && !s.signals[i].Gap {
			return true
		}
	}
	return false
}

func (p *strainPath) hasAllInputs(s *step, walls *walls) bool {
	w := p.wiring
	if w.pressure != noSignal && p.settings.PressureStrain && !s.hasValue(w.pressure) {
		return false
	}
	return walls.known() && s.hasAllValues(w.gauges) && s.hasAllValues(w.terms)
}

// mayOpenWithSome reports whether the path may start although an input is lacking.
func (p *strainPath) mayOpenWithSome(s *step) bool {
	w := p.wiring
	someGauge := slices.ContainsFunc(w.gauges, s.hasValue)
	if someGauge && s.hasAllValues(w.gauges) && !p.settings.Inner {
		return true // gauges on the point's own face need nothing else
	}
	return p.waited > openingSteps && (someGauge || slices.ContainsFunc(w.needed, s.hasValue))
}

// complianceAt is 1/E at the wall's mean temperature if there is just one wall, and otherwise at the hottest known.
func (p *strainPath) complianceAt(s *step, walls *walls) float64 {
	temperature := s.temperature.latest.value
	if profile := walls.firstProfile(); profile != nil && len(p.settings.Walls) == 1 {
		temperature = profile.Mean
	}
	if !p.compliance.holds(temperature) {
		p.compliance.set(temperature, 1/p.settings.Material.YoungsModulus.At(temperature))
	}
	return p.compliance.value
}

// termStress is the stress from the channels of the transfer matrix, over Young's modulus.
func (p *strainPath) termStress(s *step, compliance float64) (stress strainrecon.Stress) {
	for k, i := range p.wiring.terms {
		if k == len(p.terms) {
			p.terms = append(p.terms, heldInput{})
		}
		term := &p.terms[k]
		signal := &s.signals[i]
		if signal.Shifted && term.known && p.wiring.bank.Channel(i).IsGauge() { // a new zero is no load
			term.zero = signal.Value - term.value
		}
		stress = stress.Plus(compliance*term.follow(signal.Value, p.opened), p.settings.Terms[k].Stress)
	}
	return stress
}

// readGauges adds the loads that the gauges measure. What pressure and temperature explain is first taken off each
// gauge, so that neither is counted twice.
func (p *strainPath) readGauges(s *step, walls *walls, loads *strainrecon.Loads) {
	hasWalls := len(p.settings.Walls) > 0
	pressure := loads[strainrecon.Pressure]
	if hasWalls || pressure != p.explainedFor {
		p.explain(walls, loads)
		p.explainedFor = pressure
	}
	for gauge, i := range p.wiring.gauges {
		p.readings[gauge] = s.signals[i].Value - p.explained[gauge]
	}
	p.panel.Vote(s.signals, p.readings, loads)
}

// explain finds what each gauge reads of the pressure and of the walls' loads.
func (p *strainPath) explain(walls *walls, loads *strainrecon.Loads) {
	var strain strainrecon.Strain
	for gauge := range p.explained {
		place := &p.gaugePlaces[gauge]
		if gauge == 0 || place.position != p.gaugePlaces[gauge-1].position {
			walls.setLoads(loads, &place.weights, gaugeFace)
			strain = place.transfer.Stress(loads).Strain(*p.settings.Material.Poisson)
		}
		p.explained[gauge] = p.settings.Gauges.Layout.Reading(gauge, strain)
	}
}

// completeSample fills in all of a spot's sample but its elastic strain.
func (p *strainPath) completeSample(sample *damage.Sample, s *step, spot *place, walls *walls) {
	sample.Time = s.time
	sample.AfterGap = s.interrupted || s.temperature.gap || s.allInGap()
	sample.Temperature, sample.Metal = p.temperatures(s, spot, walls)
	sample.Reference = s.referenceStress
	if math.IsNaN(sample.Reference) {
		sample.Reference = 0
	}
	// Gauges measure the creep strain that pressure drives. Without them, the model must allow for it.
	sample.Primary = strainrecon.Stress{}
	if p.panel == nil && sample.Reference > 0 {
		perPressure := spot.transfer[strainrecon.Pressure]
		if mises := perPressure.Mises(); mises > 0 {
			sample.Primary = sample.Primary.Plus(sample.Reference/mises, perPressure)
		}
	}
}

// findPassing gives each sample the thermal stress through the wall, which passes once the temperature is steady.
// While a wall is unseen its profile is frozen, and after a while that stress is taken to have passed.
func (p *strainPath) findPassing(s *step, walls *walls) {
	if len(p.settings.Walls) == 0 {
		return
	}
	if _, seen := walls.boreTemperature(&p.spots[0].weights); seen {
		p.wallSeen = s.time
	}
	passed := s.time-p.wallSeen > temperatureMemory
	var misread strainrecon.Loads
	if passed && p.panel != nil && s.hasAllValues(p.wiring.gauges) {
		misread = p.frozenInGauges(walls)
	}
	for i := range p.spots {
		spot := &p.spots[i]
		var loads strainrecon.Loads
		walls.setLoads(&loads, &spot.weights, pointFace)
		sample := &s.spots[i]
		sample.Passing = strainrecon.Stress{}.Plus(loads[strainrecon.Thermal], spot.transfer[strainrecon.Thermal])
		sample.Passed = passed
		if passed {
			sample.Passing = sample.Passing.Plus(-1, spot.transfer.Stress(&misread))
		}
	}
}

// frozenInGauges is the loads that are taken off the gauges for a thermal stress which they no longer read.
func (p *strainPath) frozenInGauges(walls *walls) strainrecon.Loads {
	layout := &p.settings.Gauges.Layout
	for gauge := range p.readings {
		place := &p.gaugePlaces[gauge]
		var loads strainrecon.Loads
		walls.setLoads(&loads, &place.weights, gaugeFace)
		stress := strainrecon.Stress{}.Plus(loads[strainrecon.Thermal], place.transfer[strainrecon.Thermal])
		p.readings[gauge] = layout.Reading(gauge, stress.Strain(*p.settings.Material.Poisson))
	}
	return layout.Loads(p.readings)
}

// temperatures gives the two temperatures of a [damage.Sample].
func (p *strainPath) temperatures(s *step, spot *place, walls *walls) (forCycles, metal float64) {
	if p.settings.Inner {
		if bore, ok := walls.boreTemperature(&spot.weights); ok {
			return bore, bore
		}
	}
	latest := &s.temperature.latest
	if s.time-latest.time > temperatureMemory && p.settings.HasTemperature() {
		return math.Inf(1), latest.value
	}
	return latest.value, latest.value
}

func (p *strainPath) checkBiaxial(samples []damage.Sample) {
	for i := range samples {
		larger, smaller := samples[i].Elastic.Strain(*p.settings.Material.Poisson).Principal()
		p.biaxial = p.biaxial || smaller > biaxialMargin || larger < -biaxialMargin
	}
}

func (p *strainPath) clone() strainPath {
	c := *p
	if p.panel != nil {
		c.panel = p.panel.Clone()
	}
	c.sides = p.sides.clone()
	c.terms = slices.Clone(p.terms)
	c.explained = slices.Clone(p.explained)
	c.readings = slices.Clone(p.readings)
	c.samples = slices.Clone(p.samples)
	return c
}

func (p *strainPath) save(record *format2.PointRecord) {
	record.History.Biaxial = p.biaxial
	record.Spots.WallSeen = p.wallSeen
	record.Spots.Sides = p.sides.stored()
	record.Spots.Ageing = format2.PointAgeing{Hours: p.ageing.hours, Waited: p.ageing.waited}
	record.Course.Path = format1.PointPath{
		Waited:   p.waited,
		Opened:   p.opened,
		Pressure: storeHeldInput(p.pressure),
		Terms:    convertAll(p.terms, storeHeldInput),
	}
	if p.panel != nil {
		record.Course.Tally = p.panel.Save()
	}
}

func (p *strainPath) restore(from *restoration) error {
	p.biaxial = from.record.History.Biaxial
	if prior := from.record.History.Prior; p.settings.Prior == nil { // what the settings do not mention stays
		p.earlierService = prior.Fatigue+prior.Creep > 0
	}
	if !from.samePath {
		return nil
	}
	spots := &from.record.Spots
	p.wallSeen = spots.WallSeen
	p.sides = restoreGapSides(from.record)
	p.ageing = ageing{hours: spots.Ageing.Hours, waited: spots.Ageing.Waited}
	path := &from.record.Course.Path
	p.waited = path.Waited
	p.opened = path.Opened
	p.pressure = restoreHeldInput(path.Pressure)
	p.terms = convertAll(path.Terms, restoreHeldInput)
	if p.panel == nil {
		return nil
	}
	return damaged(p.panel.Restore(from.record.Course.Tally))
}

func storeHeldInput(h heldInput) format1.PointInput {
	return format1.PointInput{Value: h.value, Zero: h.zero, Known: h.known}
}

func restoreHeldInput(h format1.PointInput) heldInput {
	return heldInput{value: h.Value, zero: h.Zero, known: h.Known}
}
