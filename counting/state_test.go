package counting

import (
	"reflect"
	"testing"

	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/internal/testkit/fill"
)

func TestNoFieldIsLeftOutOfTheStoredCounter(t *testing.T) {
	live := fill.New[Counter]()
	live.options = rules{} // deliberately not stored
	for height := range live.levels {
		live.levels[height].full = nil // these points are too few to fill a page
	}
	back := Counter{gate: restoreGate(storeGate(live.gate)), levels: restoreCascade(storeCascade(live.levels))}
	if !reflect.DeepEqual(back, live) {
		t.Errorf("got  %+v\nwant %+v", back, live)
	}

	stored := fill.New[format1.Counter]()
	again := format1.Counter{
		Version: stored.Version,
		Gate:    storeGate(restoreGate(stored.Gate)),
		Levels:  storeCascade(restoreCascade(stored.Levels)),
	}
	if !reflect.DeepEqual(again, stored) {
		t.Errorf("got  %+v\nwant %+v", again, stored)
	}
}

func TestADamagedCounterIsRefusedAndChangesNothing(t *testing.T) {
	counter, _ := feed(t, Options{}, []float64{0, 5, 1, 4})
	sound, err := counter.MarshalBinary()
	testkit.Must(t, err)
	for name, spoil := range map[string]func(*format1.Counter){
		"a later format":    func(c *format1.Counter) { c.Version++ },
		"no levels":         func(c *format1.Counter) { c.Levels = nil },
		"an empty level":    func(c *format1.Counter) { c.Levels = append(c.Levels, nil) },
		"an idle gate":      func(c *format1.Counter) { c.Gate.Tracking = false },
		"NaN in a level":    func(c *format1.Counter) { c.Levels[0][1].Point.Strain.Y = nan },
		"a wild gate point": func(c *format1.Counter) { c.Gate.Tip.Point.Strain.X = 1e200 },
	} {
		stored, err := format1.DecodeCounter(sound)
		testkit.Must(t, err)
		spoil(&stored)
		data, err := format1.Encode(stored)
		testkit.Must(t, err)
		if counter.UnmarshalBinary(data) == nil {
			t.Errorf("a counter with %s was restored", name)
		}
		after, err := counter.MarshalBinary()
		testkit.Must(t, err)
		if !reflect.DeepEqual(after, sound) {
			t.Errorf("a counter with %s changed the one that refused it", name)
		}
	}
}
