package engine

import (
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/damage/life"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/store/format2"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// A part of the damage is worth a warning only if it passes both this share of the whole and this size.
const notableShare, notableDamage = 0.1, 1e-6

// tally sums one model's damage at one spot: its blocks of cycles, and the creep of the local stress.
type tally struct {
	settings *plant.Point

	fatigue            sum
	belowCurve         sum // the part of it from cycles smaller than the curve's data
	maxRange           float64
	worstBlock         float64 // the damage of the costliest block
	worstFNP           float64 // the non-proportionality of that block
	spectrum           result.Spectrum
	matrix             result.Matrix
	unknownTemperature bool // some cycle had none
	beyondCurve        bool // some cycle lay beyond the fatigue data

	tension, compression           sum // creep damage, by the sign of the stress
	holds                          int64
	tensionHours, compressionHours float64 // in holds
	beyondCreepLaw                 bool
	relaxation                     firstRelaxation

	outerUntil int64 // up to this time a junction was counted on its outer face by default; zero if it never was
}

func (t *tally) damage() life.Damage {
	return life.Damage{Fatigue: t.fatigue.value(), Creep: t.tension.value() + t.compression.value()}
}

func (t *tally) addCreep(c damage.Creep) {
	t.tension.add(c.Tension)
	t.compression.add(c.Compression)
	t.holds += c.Holds
	t.tensionHours += c.TensionHours
	t.compressionHours += c.CompressionHours
	t.beyondCreepLaw = t.beyondCreepLaw || c.Beyond
}

func (t *tally) addBlocks(blocks []damage.Block) {
	const roundOff = 1 - 1e-9 // keeps a range that lies on an edge in the class below it
	for _, block := range blocks {
		t.fatigue.add(block.Damage)
		if block.Damage > t.worstBlock {
			t.worstBlock = block.Damage
			t.worstFNP = block.FNP
		}
		for i := range block.Cycles {
			c := &block.Cycles[i]
			if c.Below {
				t.belowCurve.add(c.Damage)
			}
			t.unknownTemperature = t.unknownTemperature || !knownTemperature(c.Temperature)
			t.beyondCurve = t.beyondCurve || c.Beyond
			t.maxRange = max(t.maxRange, c.Range)

			rangeClass := classOf(result.SpectrumEdges[:], c.Range*microstrain*roundOff)
			meanClass := classOf(result.MeanEdges[:], c.Mean*microstrain)
			t.matrix[rangeClass][meanClass] += c.Count
			t.spectrum[rangeClass].Count += c.Count
			t.spectrum[rangeClass].Damage += c.Damage
		}
	}
}

// classOf counts the edges below a value. Unlike a search, it compiles to no branch that noisy data could mispredict.
func classOf(edges []float64, value float64) (class int) {
	for _, edge := range edges {
		var below int
		if edge < value {
			below = 1
		}
		class += below
	}
	return class
}

func (t *tally) report(f *findings, material *damage.Material) {
	r := &f.result
	r.FNP = t.worstFNP
	r.MaxRange = t.maxRange
	r.Spectrum = t.spectrum
	for _, class := range t.spectrum {
		r.CycleCount += class.Count
	}
	r.CreepParts.Tension = t.tension.value()
	r.CreepParts.Compression = t.compression.value()
	r.Holds = result.Holds{Count: t.holds, TensionHours: t.tensionHours, CompressionHours: t.compressionHours}
	r.Life.Pace = t.relaxation.correction() // the daily history adds the pace itself
	f.matrix = t.matrix
	f.beyondCreepLaw = f.beyondCreepLaw || t.beyondCreepLaw

	w := &f.extrapolations
	_, byTemperature := material.Fatigue.Curve.(damage.Bands)
	w.addIf(byTemperature && t.unknownTemperature, "temperature_unknown",
		"cycles of unknown temperature are rated on the material's worst curve")
	w.addIf(t.beyondCurve, "beyond_fatigue_curve",
		"cycles lie beyond the temperature, range or period of the material's fatigue data; "+
			"their damage may be too low")
	// Every record has cycles below a curve's data. They are worth a warning only once their damage counts.
	below, all := t.belowCurve.value(), t.fatigue.value()
	w.addIf(below > max(notableDamage, notableShare*all), "below_fatigue_curve",
		"%.0f%% of the fatigue damage comes from cycles smaller than the curve's data, where it is extrapolated",
		100*below/all)
	w.addIf(plant.AssumesCreepRate(material) && t.localCreepMatters(r), "creep_rate_assumed",
		"the material has no creep_rate, so the local stress relaxes as if the metal crept only %g%% before rupture; "+
			"its creep damage is probably too high", 100*plant.LeastRuptureStrain)
	// A wrong zero can hide creep too, and with no reference stress nothing else would show it.
	restsOnZero := t.localCreepMatters(r) || t.holds > 0 && !t.settings.IsLoaded()
	if gauges := t.settings.Gauges; gauges != nil && len(gauges.WithoutZero) > 0 && restsOnZero {
		w.add("gauge_zero_unknown",
			"the creep rests on the whole strain, and no zero is given for %s; "+
				"give each gauge's reading on the cold, unloaded pipe as its zero, even if that is 0",
			strings.Join(gauges.WithoutZero, ", "))
	}
	if t.outerUntil != 0 && t.settings.Inner {
		f.omissions.add("bore_missed",
			"until %s the point was assessed on its outer face, so the damage up to then is too low for the bore; "+
				"assess the recordings of that time, and give what is lacking as prior",
			timestamp.Time(t.outerUntil).Format(time.DateOnly))
	}
}

// localCreepMatters reports whether the creep of the local stress is a notable part of a point's damage.
// The result must have the creep of the reference stress already.
func (t *tally) localCreepMatters(r *result.Result) bool {
	own := t.damage()
	return own.Creep > max(notableDamage, notableShare*(own.Fatigue+own.Creep+r.CreepParts.Reference))
}

func storeTally(t tally) format1.PointTally {
	stored := format1.PointTally{
		Damage:             storeSum(t.fatigue),
		BelowCurve:         storeSum(t.belowCurve),
		MaxRange:           t.maxRange,
		WorstDamage:        t.worstBlock,
		WorstFNP:           t.worstFNP,
		Matrix:             t.matrix,
		UnknownTemperature: t.unknownTemperature,
		BeyondCurve:        t.beyondCurve,
		Tension:            storeSum(t.tension),
		Compression:        storeSum(t.compression),
		Holds:              t.holds,
		TensionHours:       t.tensionHours,
		CompressionHours:   t.compressionHours,
		BeyondRupture:      t.beyondCreepLaw,
	}
	for i, class := range t.spectrum {
		stored.Spectrum[i] = format1.PointClass{Count: class.Count, Damage: class.Damage}
	}
	return stored
}

func restoreTally(stored format1.PointTally) tally {
	t := tally{
		fatigue:            restoreSum(stored.Damage),
		belowCurve:         restoreSum(stored.BelowCurve),
		maxRange:           stored.MaxRange,
		worstBlock:         stored.WorstDamage,
		worstFNP:           stored.WorstFNP,
		matrix:             stored.Matrix,
		unknownTemperature: stored.UnknownTemperature,
		beyondCurve:        stored.BeyondCurve,
		tension:            restoreSum(stored.Tension),
		compression:        restoreSum(stored.Compression),
		holds:              stored.Holds,
		tensionHours:       stored.TensionHours,
		compressionHours:   stored.CompressionHours,
		beyondCreepLaw:     stored.BeyondRupture,
	}
	for i, class := range stored.Spectrum {
		t.spectrum[i] = result.Class{Count: class.Count, Damage: class.Damage}
	}
	return t
}

func storeTallyExtension(t tally) format2.PointTally {
	return format2.PointTally{OuterUntil: t.outerUntil, Relaxation: t.relaxation.stored()}
}

func (t *tally) restoreExtension(stored format2.PointTally) {
	t.outerUntil = stored.OuterUntil
	t.relaxation = restoreRelaxation(stored.Relaxation)
}
