package engine

import (
	"reflect"
	"slices"
	"testing"
	"unsafe"

	"github.com/pipewarden/pipewarden/damage"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/store/format2"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/internal/testkit/fill"
)

// notStored lists the live fields that are deliberately left out of the stored form: settings and what follows from
// them, buffers, and the library states, which have encodings and tests of their own.
var notStored = map[reflect.Type][]string{
	reflect.TypeFor[Point](): {
		"Settings", "Revision", "Accepted", "wiring", "screen", "reader", "step", "output",
	},
	reflect.TypeFor[alignment]():         {"aligner", "channels", "row"},
	reflect.TypeFor[walls]():             {"settings", "sensors", "estimators", "loads", "flushed"},
	reflect.TypeFor[samplingCheck]():     {"settings", "wiring"},
	reflect.TypeFor[wallProfiles]():      {"buffer"},
	reflect.TypeFor[wallDelay]():         {"timeBuffer", "signalBuffer"},
	reflect.TypeFor[timeline]():          {"repeating"},
	reflect.TypeFor[spans]():             {"settings", "current"},
	reflect.TypeFor[conditions]():        {"settings", "wiring", "hasReference", "reference"},
	reflect.TypeFor[creepLawCheck]():     {"settings"},
	reflect.TypeFor[mechanisms]():        {"settings"},
	reflect.TypeFor[referenceCreep]():    {"settings", "assessed"},
	reflect.TypeFor[doubtTracker]():      {"wiring", "wallMargin", "creep"},
	reflect.TypeFor[hotSpots]():          {"settings", "positions", "block"},
	reflect.TypeFor[book]():              {"settings", "model", "material", "usesStress", "accounts"},
	reflect.TypeFor[gaugeCheck]():        {"wiring", "followsDrift"},
	reflect.TypeFor[driftCheck]():        {"relaxes"},
	reflect.TypeFor[tally]():             {"settings"},
	reflect.TypeFor[transientDetector](): {"settings"},
	reflect.TypeFor[trends]():            {"settings", "interval"},
	reflect.TypeFor[trace]():             {"hasThermometer"},
	reflect.TypeFor[coverage]():          {"wiring"},
	reflect.TypeFor[strainPath](): {
		"settings", "wiring", "spots", "gaugePlaces", "panel", "localCreep", "earlierService",
		"compliance", "explained", "explainedFor", "readings", "samples",
	},
}

// blankPoint has two of everything of which there may be several, as [fill.New] makes slices of two.
func blankPoint(t *testing.T) *Point {
	material := plant.Material{Material: damage.Material{Poisson: new(0.3)}}
	material.Fatigue.Curve = damage.Table{{Cycles: 1, Range: 1}, {Cycles: 1e6, Range: 1e-3}}
	model := damage.Model{Criterion: damage.ItohSakane, Creep: damage.TimeFraction, StrainFactor: 1, LifeFactor: 1}
	material.Alpha = new(0.5)
	settings := plant.Point{
		Material: material,
		Site:     damage.Site{Kt: 1, Ks: 1},
		Terms:    []plant.Term{{Channel: "a"}, {Channel: "b"}},
		Spots:    []plant.Spot{{Position: 90}, {Position: 270}},
		Models:   []plant.Model{{Name: "governing", Model: model}, {Name: "compared", Model: model}},
	}
	config := &plant.Plant{Channels: map[string]*plant.Channel{"a": {}, "b": {}}}
	p, err := newPoint(settings, config, 0)
	testkit.Must(t, err)
	return p
}

// filledPoint has a distinct value in every field that is to be stored.
func filledPoint(t *testing.T) *Point {
	p := blankPoint(t)
	filled := fill.New[Point]()
	filled.mechanisms.list = []mechanism{new(fill.New[referenceCreep]()), new(fill.New[hotSpots]())}
	for i := range filled.doubts.periods {
		filled.doubts.periods[i].cause = 1 // an index
	}
	copyStored(reflect.ValueOf(p).Elem(), reflect.ValueOf(&filled).Elem())
	return p
}

// copyStored copies all but the fields that are not stored.
func copyStored(to, from reflect.Value) {
	skipped, isStage := notStored[to.Type()]
	switch {
	case isStage:
		for i := range to.NumField() {
			if !slices.Contains(skipped, to.Type().Field(i).Name) {
				copyStored(writable(to.Field(i)), writable(from.Field(i)))
			}
		}
	case to.Kind() == reflect.Interface:
		copyStored(to.Elem().Elem(), from.Elem().Elem())
	case to.Kind() == reflect.Slice:
		if to.Len() == 0 {
			to.Set(reflect.MakeSlice(to.Type(), from.Len(), from.Len()))
		}
		for i := range to.Len() {
			copyStored(to.Index(i), from.Index(i))
		}
	default:
		to.Set(from)
	}
}

func writable(field reflect.Value) reflect.Value {
	return reflect.NewAt(field.Type(), unsafe.Pointer(field.UnsafeAddr())).Elem()
}

func TestEveryLiveFieldIsRestored(t *testing.T) {
	saved := filledPoint(t)
	record, err := saved.record()
	testkit.Must(t, err)
	data, err := format2.Encode(record)
	testkit.Must(t, err)
	record, err = format2.DecodePoint(data)
	testkit.Must(t, err)
	restored := blankPoint(t)
	testkit.Must(t, restored.restore(&restoration{record: record, samePath: true}))

	got := blankPoint(t) // with the same library states as the saved one
	copyStored(reflect.ValueOf(got).Elem(), reflect.ValueOf(restored).Elem())
	for field := range reflect.TypeFor[Point]().Fields() {
		of := func(p *Point) any { return writable(reflect.ValueOf(p).Elem().FieldByIndex(field.Index)).Interface() }
		stored := !slices.Contains(notStored[reflect.TypeFor[Point]()], field.Name)
		if stored && !reflect.DeepEqual(of(got), of(saved)) {
			t.Errorf("%s\ngot  %+v\nwant %+v", field.Name, of(got), of(saved))
		}
	}
}

func TestEveryStoredFieldIsWritten(t *testing.T) {
	record, err := filledPoint(t).record()
	testkit.Must(t, err)
	// The point has no estimator, substitute or gauge. Package sensors tests the last two, and the screen.
	elsewhere := []string{".Walls", ".Screen", ".Course.Memory", ".Course.Tally"}
	var check func(path string, v reflect.Value)
	check = func(path string, v reflect.Value) {
		switch {
		case slices.Contains(elsewhere, path):
		case v.IsZero():
			t.Errorf("%s is zero", path)
		case v.Kind() == reflect.Struct && v.Type().PkgPath() != "time":
			for i := range v.NumField() {
				check(path+"."+v.Type().Field(i).Name, v.Field(i))
			}
		case v.Kind() == reflect.Slice || v.Kind() == reflect.Array:
			check(path+"[0]", v.Index(0))
		}
	}
	check("", reflect.ValueOf(*record))
}
