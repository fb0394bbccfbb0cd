package damage_test

import (
	"bytes"
	"encoding/gob"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pipewarden/pipewarden/counting"
	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// ellipse is so many cycles of a sin + b cos about a centre.
func ellipse(cycles int, centre, a, b microstrain) (path []microstrain) {
	for i := range 72*cycles + 1 {
		sin, cos := math.Sincos(float64(i) * math.Pi / 36)
		path = append(path, centre.plus(sin, a).plus(cos, b))
	}
	return path
}

func TestEachKindOfLoadKeepsItsOwnDamage(t *testing.T) {
	var zero microstrain
	x, y, z := microstrain{1500, 0, 0}, microstrain{0, 1500, 0}, microstrain{0, 0, 1500}
	line, circle := perCycle(3000e-6), perCycle(1.8*3000e-6) // α is 0.8, and a circle's f_NP is 1
	hammer := slices.Concat(make([]microstrain, 3000), []microstrain{{0, 0, 3000}}, make([]microstrain, 3000))
	shake := make([]microstrain, len(hammer))
	for i := range shake {
		shake[i] = microstrain{wave(float64(i), 8, 0.6), 0, wave(float64(i), 8, 0.8)}
	}
	for _, test := range []struct {
		name            string
		path            []microstrain
		want, tolerance float64
	}{
		{"circles", ellipse(100, zero, x, y), 100 * circle, 0.06},
		{"circles, and then an excursion", append(ellipse(100, zero, x, y), zero.plus(2.5, z), y), 100 * circle, 0.06},
		{"one line in two places", slices.Concat(ellipse(300, y, x, zero), ellipse(300, z, x, zero)), 600 * line, 0.03},
		{
			"three lines in turn",
			slices.Concat(ellipse(300, zero, x, zero), ellipse(300, zero, y, zero), ellipse(300, zero, z, zero)),
			900 * line, 0.06,
		},
		{"a hammer under a vibration", superposed(hammer, 15, shake), line, 0.06},
	} {
		testkit.Within(t, test.name, defaultDamage(t, test.path), test.want, test.tolerance)
	}
}

// docs/method.md quotes the ratios that this test logs.
func TestTheDefaultStaysNearThePublishedCountOfOneKindOfLoad(t *testing.T) {
	compare := func(name string, lowest, highest float64, paths ...[]microstrain) {
		var ratios []float64
		for _, path := range paths {
			whole := gatedAccount(t, counting.ByLength, max(64, 2*len(path)))
			ratios = append(ratios, defaultDamage(t, path)/damagesAfter(t, whole, path, len(path))[0])
		}
		t.Logf("%-40s %.2f to %.2f", name, slices.Min(ratios), slices.Max(ratios))
		if slices.Min(ratios) < lowest || slices.Max(ratios) > highest {
			t.Errorf("%s: want %g to %g times the published damage", name, lowest, highest)
		}
	}
	junction := func(torsions int) []microstrain {
		torsion := slices.Repeat([]microstrain{{1, 1}, {1, -1}}, torsions)
		return slices.Concat([]microstrain{{-1, 0}, {1, 0}}, torsion, []microstrain{{1, 0}})
	}
	for _, shape := range []struct {
		name            string
		lowest, highest float64
		block           []microstrain
	}{
		{"circle", 0.95, 1.05, ellipse(1, microstrain{}, microstrain{1}, microstrain{0, 1})},
		{"box", 1, 4, []microstrain{{1, 1}, {1, -1}, {-1, -1}, {-1, 1}}},
		{"cross", 1, 4, []microstrain{{1, 0}, {-1, 0}, {}, {0, 1}, {0, -1}, {}}},
		{"T1", 1, 4, junction(1)}, {"T10", 0.7, 1.25, junction(10)}, {"T100", 0.9, 1.25, junction(100)},
	} {
		path := slices.Repeat(shape.block, 15)
		origin := make([]microstrain, len(path))
		compare(shape.name, shape.lowest, shape.highest, superposed(origin, 1000, path), superposed(origin, 4000, path))
	}
	for _, family := range families {
		var paths [][]microstrain
		for seed := range uint64(max(2, *trials/200)) {
			paths = append(paths, randomMember(seed, 20_000, family.at))
		}
		compare(family.name, 0.7, max(1.75, family.highest), paths...)
	}
}

func TestARepeatedBlockIsCountedAsPublished(t *testing.T) {
	var block []damage.Sample
	for i, p := range (&loadMaker{rand.New(rand.NewPCG(1, 1))}).rivals() {
		block = append(block, *sampleAt(i, p))
	}
	by := func(weighting counting.Weighting) float64 {
		return repeat(t, steel(), smooth, block, func(m *damage.Model) {
			m.Counting = counting.Options{FNP: weighting, BlockSize: 256}
		}).damage
	}
	testkit.Near(t, "damage", by(counting.Local), by(counting.ByLength), 0)
}

// A path that was stored in format 1, by a model whose f_NP was the block's, goes on under the default.
func TestAStoredPathGoesOnWhenItsFNPBecomesLocal(t *testing.T) {
	var slow []microstrain
	for i := range 30_001 { // one cycle of 3000 µε under a vibration, which fills several blocks
		slow = append(slow, microstrain{1500 - wave(float64(i)+7500, 30_000, 1500), 0, wave(float64(i), 4, 15)})
	}
	before := gatedAccount(t, counting.ByLength, 0)
	const saved = 20_000
	var total float64
	for second, p := range slow[:saved] {
		total += sumOf(addPoint(t, before, second, p))
	}
	data, err := before.MarshalBinary()
	testkit.Must(t, err)
	after := gatedAccount(t, counting.Local, 0)
	if resumed, err := after.Restore(asFormat1(t, data)); !resumed {
		t.Fatalf("the path was not resumed: %v", err)
	}
	for second := saved; second < len(slow); second++ {
		total += sumOf(addPoint(t, after, second, slow[second]))
	}
	testkit.Within(t, "damage", total+openDamage(after), perCycle(3000e-6), 0.06)

	data, err = after.MarshalBinary()
	testkit.Must(t, err)
	closed, err := damage.Close(data, steel())
	testkit.Must(t, err)
	testkit.Near(t, "the open damage by the saved model", sumOf(closed), openDamage(after), 0)
}

func asFormat1(t *testing.T, data []byte) []byte {
	var stored format1.Account
	testkit.Must(t, gob.NewDecoder(bytes.NewReader(data)).Decode(&stored))
	stored.Version = format1.Version
	data, err := format1.Encode(stored)
	testkit.Must(t, err)
	return data
}
