package main

import (
	"fmt"
	"math"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/strainrecon"
	"github.com/pipewarden/pipewarden/strainrecon/wall"
)

// microstrain converts a gauge's reading to a strain.
const microstrain = 1e-6

// libraryPoint takes one point's readings through the three libraries, by the calls that
// the engine makes, but with no alignment in time and no watch on the sensors.
type libraryPoint struct {
	settings *configs.Point
	account  *damage.Account
	wall     *wall.Estimator // It is nil for a point on the outer face.
	outer    strainrecon.Transfer

	nextStep       int          // It is the next that the account takes.
	lastProfile    wall.Profile // It is the latest before nextStep. Its mean is NaN until there is one.
	fatigue, creep float64
	blocks         int // It counts the closed blocks of the cascade's lowest level.
}

func newLibraryPoint(settings *configs.Point) (*libraryPoint, error) {
	p := &libraryPoint{settings: settings, outer: settings.Pipe.Outer(0), lastProfile: wall.Profile{Mean: math.NaN()}}
	var err error
	if len(settings.Walls) > 0 {
		p.wall, err = wall.New(settings.Walls[0].Model)
		if err != nil {
			return nil, err
		}
	}
	p.account, err = damage.NewAccount(settings.Models[0].Model, &settings.Material.Material, settings.Site)
	return p, err
}

// count takes a whole record. Call it once.
func (p *libraryPoint) count(record []reading) error {
	if p.wall != nil {
		return p.countBore(record)
	}
	for i := range record {
		g := &record[i].gauges
		loads := p.settings.Gauges.Layout.Loads([]float64{g[0] * microstrain, g[1] * microstrain, g[2] * microstrain})
		if err := p.addLoads(timeOf(i), &loads, math.NaN(), 0); err != nil {
			return err
		}
	}
	return nil
}

// countBore holds each step back until the wall has a profile on both sides of it.
func (p *libraryPoint) countBore(record []reading) error {
	for i := range record {
		p.wall.Add(0, timeOf(i), record[i].temperature)
		for _, next := range p.wall.Take() {
			for ; timeOf(p.nextStep) < next.Time; p.nextStep++ {
				if math.IsNaN(p.lastProfile.Mean) {
					continue
				}
				profile := interpolate(&p.lastProfile, &next, timeOf(p.nextStep))
				if err := p.addBoreStep(&record[p.nextStep], profile); err != nil {
					return err
				}
			}
			p.lastProfile = next
		}
	}
	return nil
}

func interpolate(from, to *wall.Profile, at int64) wall.Profile {
	share := float64(at-from.Time) / float64(to.Time-from.Time)
	between := func(a, b float64) float64 { return a + share*(b-a) }
	return wall.Profile{
		Time:  at,
		Bore:  between(from.Bore, to.Bore),
		Mean:  between(from.Mean, to.Mean),
		Outer: between(from.Outer, to.Outer),
	}
}

// addBoreStep takes from the gauges what pressure and temperature explain, and carries the rest to the bore.
func (p *libraryPoint) addBoreStep(r *reading, profile wall.Profile) error {
	material := &p.settings.Material
	poisson := *material.Poisson
	layout := &p.settings.Gauges.Layout
	pressure := *p.settings.Pressure.Constant

	var known strainrecon.Loads
	known[strainrecon.Pressure] = pressure / material.YoungsModulus.At(profile.Mean)
	known[strainrecon.Thermal] = strainrecon.ThermalLoad(material.Expansion, poisson, profile.Outer, profile.Mean)
	explained := p.outer.Stress(&known).Strain(poisson)
	var unexplained [3]float64
	for k := range unexplained {
		unexplained[k] = r.gauges[k]*microstrain - layout.Reading(k, explained)
	}
	loads := layout.Loads(unexplained[:])
	loads[strainrecon.Pressure] = known[strainrecon.Pressure]
	loads[strainrecon.Thermal] = strainrecon.ThermalLoad(material.Expansion, poisson, profile.Bore, profile.Mean)

	referenceStress := p.settings.Pipe.ReferenceStress(pressure, 0)
	p.creep += material.Rupture.Law.Rate(referenceStress, r.temperature) * sampleInterval.Hours()
	return p.addLoads(profile.Time, &loads, profile.Bore, referenceStress)
}

func (p *libraryPoint) addLoads(at int64, loads *strainrecon.Loads, temperature, referenceStress float64) error {
	blocks, err := p.account.Add(&damage.Sample{
		Time:        at,
		Elastic:     p.settings.Spots[0].Transfer.Stress(loads),
		Temperature: temperature,
		Metal:       temperature,
		Reference:   referenceStress,
	})
	creep := p.account.Crept()
	p.creep += creep.Tension + creep.Compression
	p.addBlocks(blocks)
	return err
}

func (p *libraryPoint) addBlocks(blocks []damage.Block) {
	for i := range blocks {
		p.fatigue += blocks[i].Damage
		if blocks[i].Level == 0 {
			p.blocks++
		}
	}
}

// checkAgainst guards against timing the libraries on less work than the engine does.
func (p *libraryPoint) checkAgainst(r *result.Result) error {
	// The two may differ a little, because the engine also takes the record's two ends.
	const tolerance = 0.02
	fatigueAgrees := math.Abs(p.fatigue-r.FatigueDamage) < tolerance*p.fatigue
	creepAgrees := math.Abs(p.creep-r.CreepDamage) <= tolerance*p.creep // A cold point has none.
	if fatigueAgrees && creepAgrees {
		return nil
	}
	return fmt.Errorf("the libraries give fatigue %g and creep %g, but the engine %g and %g",
		p.fatigue, p.creep, r.FatigueDamage, r.CreepDamage)
}
