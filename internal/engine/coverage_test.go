package engine

import (
	"reflect"
	"testing"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine/sensors"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
)

// Every state of a signal follows every other, so that gaps and faults open and end in each possible way.
func TestCoverageSkipsOnlyStepsThatWouldChangeNothing(t *testing.T) {
	wiring := newWiring(&plant.Point{Thermometers: []string{"tc"}}, map[string]*plant.Channel{"tc": {Name: "tc"}})
	healthy := ingest.Reading{Value: 300, Sampled: true}
	readings := []ingest.Reading{
		healthy,
		{Value: 300, Gap: true},
		{Value: 300, Gap: true, Fault: ingest.Silent},
		{Value: 300, Dropped: true, Fault: ingest.Spike},
		{Value: 300, Sampled: true, Fault: ingest.Stuck},
		{Value: 300, Sampled: true, Shifted: true, Fault: ingest.Jump},
	}
	type state struct {
		coverage coverage
		dropped  setAside
		out      result.Output
	}
	for _, interrupted := range []bool{false, true} {
		for _, first := range readings {
			for _, second := range readings {
				got := state{coverage: coverage{wiring: wiring, interrupted: interrupted}}
				want := got
				for n, reading := range []ingest.Reading{first, second, healthy, healthy, healthy} {
					s := &step{previous: int64(n) * int64(result.FaultQuiet), time: int64(n+1) * int64(result.FaultQuiet)}
					s.signals = []sensors.Signal{{Reading: reading}}
					got.coverage.take(s, nil, &got.dropped, &got.out)
					want.coverage.account(s, nil, &want.dropped, &want.out)
					if !reflect.DeepEqual(got, want) {
						t.Fatalf("step %d after %+v and %+v\ngot  %+v\nwant %+v", n, first, second, got, want)
					}
				}
			}
		}
	}
}
