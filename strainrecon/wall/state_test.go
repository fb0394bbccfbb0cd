package wall

import (
	"reflect"
	"testing"

	"github.com/pipewarden/pipewarden/internal/store/format1"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/internal/testkit/fill"
	"github.com/pipewarden/pipewarden/strainrecon"
)

func TestNoFieldIsLeftOutOfTheStoredWall(t *testing.T) {
	live := fill.New[state]()
	// These hold only what is computed again when it is needed.
	live.smoother.scratch = nil
	for i := range live.meters {
		live.meters[i].weights = differenceWeights{}
	}
	stored := storeState(&live)
	if back := restoreState(&stored); !reflect.DeepEqual(back, live) {
		t.Errorf("got  %+v\nwant %+v", back, live)
	}
	profiles := fill.New[[]Profile]()
	if back := restoreProfiles(storeProfiles(profiles)); !reflect.DeepEqual(back, profiles) {
		t.Errorf("got %+v, want %+v", back, profiles)
	}

	record := fill.New[format1.Wall]()
	restored := restoreState(&record.State)
	again := format1.Wall{
		Version: record.Version,
		State:   storeState(&restored),
		Ready:   storeProfiles(restoreProfiles(record.Ready)),
	}
	if !reflect.DeepEqual(again, record) {
		t.Errorf("got  %+v\nwant %+v", again, record)
	}
}

func tenMillimetres(sensors ...Sensor) Model {
	return Model{
		Pipe:         strainrecon.Pipe{OuterDiameter: 100, Wall: 10},
		Diffusivity:  strainrecon.Constant(4),
		Conductivity: strainrecon.Constant(18),
		Sensors:      sensors,
	}
}

func TestTheStoredOrderAndSizesStay(t *testing.T) {
	if got := [...]int{atBore, atMean, atOuter, outputs}; got != [...]int{0, 1, 2, format1.WallOutputs} {
		t.Errorf("the bore, the mean, the outer face and their number are %v", got)
	}
	inFluid := tenMillimetres(Sensor{})
	inFluid.Film = 5000
	for _, test := range []struct {
		model         Model
		modes, states int
	}{
		{tenMillimetres(Sensor{}), 10, 12},
		{tenMillimetres(Sensor{Depth: 5}), 14, 16},
		{tenMillimetres(Sensor{Depth: 9}, Sensor{}), 20, 24},
		{inFluid, 20, 22},
	} {
		e, err := New(test.model)
		testkit.Must(t, err)
		if e.layout.modes != test.modes || e.layout.size() != test.states || e.layout.sensor(0) != test.modes+1 {
			t.Errorf("%+v has the layout %+v", test, e.layout)
		}
	}
}

func TestADamagedWallIsRefused(t *testing.T) {
	e, err := New(tenMillimetres(Sensor{}))
	testkit.Must(t, err)
	for second := range int64(60) {
		e.Add(0, second*1e9, 300)
	}
	sound, err := e.MarshalBinary()
	testkit.Must(t, err)
	testkit.Must(t, e.UnmarshalBinary(sound))
	for name, spoil := range map[string]func(*format1.WallState){
		"another size":        func(s *format1.WallState) { s.Smoother.Mean = s.Smoother.Mean[1:] },
		"too few covariances": func(s *format1.WallState) { s.Smoother.Links.Data = s.Smoother.Links.Data[1:] },
		"another width":       func(s *format1.WallState) { s.Smoother.Links.Width++ },
		"too many drafts":     func(s *format1.WallState) { s.Smoother.Drafts = make([]int64, 1000) },
		"a draft outside":     func(s *format1.WallState) { s.Smoother.Oldest = -1 },
		"an overfull meter":   func(s *format1.WallState) { s.Meters[0].Filled = 10 },
		"a wild Biot number":  func(s *format1.WallState) { s.BiotClass = 1e6 },
		"drafts but no state": func(s *format1.WallState) {
			s.Smoother = format1.WallSmoother{Values: make([]float64, 3), Links: format1.WallLinks{Width: 3}}
		},
	} {
		stored, err := format1.DecodeWall(sound)
		testkit.Must(t, err)
		spoil(&stored.State)
		data, err := format1.Encode(stored)
		testkit.Must(t, err)
		if e.UnmarshalBinary(data) == nil {
			t.Errorf("a wall with %s was restored", name)
		}
	}
}
