package engine

import (
	"math"

	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/strainrecon"
	"github.com/pipewarden/pipewarden/strainrecon/wall"
)

// wallCourse lines a wall's profiles up with the steps.
type wallCourse struct {
	Ahead  []wall.Profile // not yet reached
	Behind wall.Profile   // the latest that has been
	Passed bool           // there is one
	// Profile is that of the latest step. While the wall is unseen it stays as it
	// was, so that a gap makes no transient.
	Profile     wall.Profile
	Known, Seen bool // ever, and at the latest step
}

// wallLoad is what one wall contributes at a step.
type wallLoad struct {
	face, outer float64 // the thermal load on the point's face, and on the gauges'
	expansion   float64 // free thermal strain, beyond the first wall's
}

func (p *Point) feedWalls(at int64, signals []sensors.Signal) {
	for i, estimator := range p.walls {
		for sensor, index := range p.wallSensors[i] {
			s := &signals[index]
			if s.Gap {
				estimator.Missing(sensor, at)
			}
			if s.Shifted {
				estimator.Break()
			}
			if s.Sampled || s.Held {
				estimator.Add(sensor, at, s.Value)
			}
		}
		p.takeProfiles(i)
	}
}

func (p *Point) takeProfiles(wall int) {
	if profiles, w := p.walls[wall].Take(), &p.course.Walls[wall]; len(profiles) > 0 {
		w.Ahead = p.rooms.ahead[wall].Extend(w.Ahead, len(profiles))
		copy(w.Ahead[len(w.Ahead)-len(profiles):], profiles)
	}
}

func (p *Point) breakWalls() {
	for i, estimator := range p.walls {
		estimator.Break()
		p.takeProfiles(i)
	}
}

// wallsKnow reports whether every wall has said all that it will about a time.
func (p *Point) wallsKnow(at int64) bool {
	for i, estimator := range p.walls {
		if ahead := p.course.Walls[i].Ahead; estimator.Waiting() && (len(ahead) == 0 || ahead[len(ahead)-1].Time < at) {
			return false
		}
	}
	return true
}

func seen(p wall.Profile) bool { return !math.IsNaN(p.Mean) }

func (w *wallCourse) moveTo(at int64) {
	for len(w.Ahead) > 0 && w.Ahead[0].Time <= at {
		w.Behind, w.Passed, w.Ahead = w.Ahead[0], true, w.Ahead[1:]
	}
	from, behind, ahead := w.Behind, w.Passed && seen(w.Behind), len(w.Ahead) > 0 && seen(w.Ahead[0])
	switch w.Seen = behind && (ahead || from.Time == at); {
	case behind && ahead:
		to := w.Ahead[0]
		share := float64(at-from.Time) / float64(to.Time-from.Time)
		w.Profile = wall.Profile{
			Time: at, Bore: from.Bore + share*(to.Bore-from.Bore), Mean: from.Mean + share*(to.Mean-from.Mean), Outer: from.Outer + share*(to.Outer-from.Outer),
		}
	case behind:
		w.Profile = from
	case ahead && !w.Known: // the record opens with the first state that could be seen
		w.Profile = w.Ahead[0]
	default:
		return
	}
	w.Known = true
}

// loadWalls moves the walls to a time. It reports false until all have been seen.
func (p *Point) loadWalls(at int64) bool {
	known := true
	for i := range p.course.Walls {
		p.course.Walls[i].moveTo(at)
		known = known && p.course.Walls[i].Known
	}
	m := &p.Settings.Material
	for i := range p.course.Walls {
		if p.wallLoads[i] = (wallLoad{}); !known {
			continue
		}
		profile := &p.course.Walls[i].Profile
		load := wallLoad{outer: strainrecon.ThermalLoad(m.Expansion, *m.Poisson, profile.Outer, profile.Mean)}
		if load.face = load.outer; p.Settings.Inner {
			load.face = strainrecon.ThermalLoad(m.Expansion, *m.Poisson, profile.Bore, profile.Mean)
		}
		if i > 0 {
			load.expansion = m.Expansion.Integral(p.course.Walls[0].Profile.Mean, profile.Mean)
		}
		p.wallLoads[i] = load
		_, hottest := m.Diffusivity.Span()
		_, hottestExpansion := m.Expansion.Span()
		p.history.WallTooHot = p.history.WallTooHot || profile.Mean > min(hottest, hottestExpansion)
	}
	return known
}

// heat sets the loads that temperature puts on a site, on the outer face or on the point's.
func (p *Point) heat(loads *strainrecon.Loads, s *site, outer bool) {
	var thermal, stratification float64
	for i, load := range p.wallLoads {
		if outer {
			load.face = load.outer
		}
		thermal, stratification = thermal+s.local[i]*load.face, stratification+s.stratification[i]*load.expansion
	}
	loads[strainrecon.Thermal], loads[strainrecon.Stratification] = thermal, stratification
}

// faceTemperature is that of the bore at a site, if the point lies there and it is seen.
func (p *Point) faceTemperature(s *site) (temperature float64, ok bool) {
	ok = p.Settings.Inner && len(p.walls) > 0
	for i := range p.course.Walls {
		w := &p.course.Walls[i]
		temperature, ok = temperature+s.local[i]*w.Profile.Bore, ok && w.Seen
	}
	return temperature, ok
}

// Sight is what the point's least able wall can see, if it has one whose sample rate is known.
func (p *Point) Sight() (least wall.Sight, ok bool) {
	for _, estimator := range p.walls {
		if sight, known := estimator.Sight(); known && (!ok || sight.Bandwidth < least.Bandwidth) {
			least, ok = sight, true
		}
	}
	return least, ok
}
