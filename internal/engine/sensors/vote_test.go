package sensors

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// The gauges now and then fail, stick or change their zero, so that each way follows the other.
func TestAnUncontestedVoteEqualsAFullOne(t *testing.T) {
	layout, err := strainrecon.NewRosette([]strainrecon.Gauge{{Direction: 0}, {Direction: 45}, {Direction: 90}}, 0.3)
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	panel := NewPanel(layout, []int{0, 1, 2}, 0)
	full := panel.Clone()
	const steps = 2000
	var uncontested int
	for step := range steps {
		signals := make([]Signal, 3)
		readings := make([]float64, 3)
		for i := range signals {
			signals[i].Value = 1e-3 * random.NormFloat64()
			switch random.IntN(100) {
			case 0:
				signals[i].Reading = ingest.Reading{Value: math.NaN(), Gap: true, Fault: ingest.Silent}
			case 1:
				signals[i].Shifted = true
			case 2:
				signals[i].Fault = ingest.Stuck
			}
			readings[i] = signals[i].Value
		}
		if panel.uncontested(signals) {
			uncontested++
		}
		full.contest(signals, slices.Clone(readings))
		var loads strainrecon.Loads
		panel.Vote(signals, readings, &loads)
		if loads != full.loads || !reflect.DeepEqual(panel.voteState, full.voteState) {
			t.Fatalf("step %d\ngot  %+v\nwant %+v", step, panel.voteState, full.voteState)
		}
	}
	if uncontested < steps/2 || uncontested > steps-steps/20 {
		t.Errorf("%d of %d steps were uncontested", uncontested, steps)
	}
}
