package engine

import (
	"slices"

	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/store/format2"
	"github.com/pipewarden/pipewarden/strainrecon"
	"github.com/pipewarden/pipewarden/strainrecon/wall"
)

// walls finds the temperature through the wall under each thermocouple, and the loads that it causes.
// A point has one wall, several around a stratified section, or none if its thermal stress is not computed.
type walls struct {
	settings *plant.Point
	sensors  [][]int // per wall, the indices of its signals

	estimators []*wall.Estimator
	profiles   []wallProfiles
	loads      []wallLoad // at the latest step; zero until every wall has been seen
	tooHot     bool       // a wall has been hotter than the material's tables
	flushed    bool       // the record has ended for now, so its last steps lack their look-ahead
}

// wallLoad is what one wall contributes to the loads at a step.
type wallLoad struct {
	onPoint   float64 // the thermal load on the face that the point lies on
	onGauges  float64 // the thermal load on the outer face
	expansion float64 // the free thermal strain, beyond that of the first wall
}

// wallWeights say how much each wall counts at one place around the section.
type wallWeights struct {
	local          []float64 // in what happens through the thickness
	stratification []float64 // in the stratification load
}

func newWallWeights(settings *plant.Point, position float64) wallWeights {
	s := settings.Stratification
	if s == nil {
		return wallWeights{local: []float64{1}, stratification: []float64{0}}
	}
	return wallWeights{local: s.Ring.Local(position), stratification: s.Ring.Stratification(position, s.Restraint)}
}

func newWalls(settings *plant.Point, wiring *wiring) (walls, error) {
	w := walls{
		settings: settings,
		sensors:  wiring.wallSensors,
		profiles: make([]wallProfiles, len(settings.Walls)),
		loads:    make([]wallLoad, len(settings.Walls)),
	}
	for _, each := range settings.Walls {
		estimator, err := wall.New(each.Model)
		if err != nil {
			return walls{}, err
		}
		w.estimators = append(w.estimators, estimator)
	}
	return w, nil
}

// feed gives the estimators the temperatures of a step that is about to wait for them.
func (w *walls) feed(at int64, signals []sensors.Signal) {
	w.flushed = false
	for i, estimator := range w.estimators {
		for sensor, index := range w.sensors[i] {
			signal := &signals[index]
			if signal.Gap {
				estimator.Missing(sensor, at)
			}
			if signal.Shifted {
				estimator.Break()
			}
			if signal.Sampled || signal.Held {
				estimator.Add(sensor, at, signal.Value)
			}
		}
		w.profiles[i].add(estimator.Take())
	}
}

// flush has the estimators give up all that they know, without waiting for later temperatures.
func (w *walls) flush() {
	w.flushed = true
	for i, estimator := range w.estimators {
		estimator.Break()
		w.profiles[i].add(estimator.Take())
	}
}

// caughtUp reports whether every wall has said all that it will about a time.
func (w *walls) caughtUp(at int64) bool {
	for i, estimator := range w.estimators {
		if estimator.Waiting() && !w.profiles[i].reach(at) {
			return false
		}
	}
	return true
}

// moveTo finds each wall's profile and load at the time of a step.
func (w *walls) moveTo(at int64) {
	for i := range w.profiles {
		w.profiles[i].moveTo(at)
	}
	if !w.known() {
		return
	}
	for i := range w.profiles {
		w.updateLoad(i)
	}
}

func (w *walls) updateLoad(i int) {
	m := &w.settings.Material
	profile := &w.profiles[i].current
	load := &w.loads[i]
	load.onGauges = strainrecon.ThermalLoad(m.Expansion, *m.Poisson, profile.Outer, profile.Mean)
	load.onPoint = load.onGauges
	if w.settings.Inner {
		load.onPoint = strainrecon.ThermalLoad(m.Expansion, *m.Poisson, profile.Bore, profile.Mean)
	}
	if i > 0 {
		load.expansion = m.Expansion.Integral(w.profiles[0].current.Mean, profile.Mean)
	}
	_, lastDiffusivity := m.Diffusivity.Span()
	_, lastExpansion := m.Expansion.Span()
	w.tooHot = w.tooHot || profile.Mean > min(lastDiffusivity, lastExpansion)
}

// known reports whether every wall has been seen at some time.
func (w *walls) known() bool {
	for i := range w.profiles {
		if !w.profiles[i].known {
			return false
		}
	}
	return true
}

// unseenSignal is the first thermocouple of a wall that was not seen at the latest step, or noSignal.
func (w *walls) unseenSignal() int {
	for i := range w.profiles {
		if !w.profiles[i].seen {
			return w.sensors[i][0]
		}
	}
	return noSignal
}

// firstProfile is the first wall's profile at the latest step, or nil if there is no wall or it was not seen.
func (w *walls) firstProfile() *wall.Profile {
	if len(w.profiles) == 0 || !w.profiles[0].seen {
		return nil
	}
	return &w.profiles[0].current
}

// face is a surface of the pipe for which the thermal load is known.
type face bool

const (
	pointFace face = false // the one that the point lies on
	gaugeFace face = true  // the outer one
)

// setLoads sets the thermal and the stratification load at a place.
func (w *walls) setLoads(loads *strainrecon.Loads, place *wallWeights, on face) {
	var thermal, stratification float64
	for i, load := range w.loads {
		if on == gaugeFace {
			thermal += place.local[i] * load.onGauges
		} else {
			thermal += place.local[i] * load.onPoint
		}
		stratification += place.stratification[i] * load.expansion
	}
	loads[strainrecon.Thermal] = thermal
	loads[strainrecon.Stratification] = stratification
}

// boreTemperature is the temperature of the bore at a place, if every wall was seen at the latest step.
func (w *walls) boreTemperature(place *wallWeights) (temperature float64, ok bool) {
	for i := range w.profiles {
		if !w.profiles[i].seen {
			return 0, false
		}
		temperature += place.local[i] * w.profiles[i].current.Bore
	}
	return temperature, len(w.profiles) > 0
}

// sight is what the wall with the least bandwidth can see, if there is one whose sample rate is known.
func (w *walls) sight() (least wall.Sight, ok bool) {
	for _, estimator := range w.estimators {
		sight, known := estimator.Sight()
		if known && (!ok || sight.Bandwidth < least.Bandwidth) {
			least, ok = sight, true
		}
	}
	return least, ok
}

func (w *walls) clone() walls {
	c := *w
	c.estimators = convertAll(w.estimators, (*wall.Estimator).Clone)
	c.profiles = convertAll(w.profiles, wallProfiles.clone)
	c.loads = slices.Clone(w.loads)
	return c
}

func (w *walls) save(record *format2.PointRecord) error {
	record.History.WallTooHot = w.tooHot
	record.Course.Walls = convertAll(w.profiles, storeProfiles)
	for _, estimator := range w.estimators {
		data, err := estimator.MarshalBinary()
		if err != nil {
			return err
		}
		record.Walls = append(record.Walls, data)
	}
	return nil
}

func (w *walls) restore(from *restoration) error {
	w.tooHot = from.record.History.WallTooHot
	if !from.samePath {
		return nil
	}
	w.profiles = convertAll(from.record.Course.Walls, restoreProfiles)
	for i, estimator := range w.estimators {
		if err := estimator.UnmarshalBinary(from.record.Walls[i]); err != nil {
			return err
		}
	}
	return nil
}
