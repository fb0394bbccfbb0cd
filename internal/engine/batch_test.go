package engine_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// mixedPlant has points of many kinds, which share their channels.
func mixedPlant(t *testing.T) *configs.Config {
	config := configure(t, `material: 316h, pipe: {outer_diameter: 200 mm, wall: 10 mm}, pressure: 12 MPa, points: [
      {name: plain, rosette: {layout: rectangular, channels: [a, b, c]}},
      {name: warm, rosette: {layout: delta, channels: [b, c, d]}, temperature: 300 degC},
      {name: spare, rosette: {angles: [0 deg, 45 deg, 90 deg, 135 deg], channels: [a, b, c, d]}},
      {name: hot, gauge: d, temperature: tc},
      {name: bore, surface: inner, rosette: {layout: rectangular, channels: [a, b, c]}, temperature: tc},
      {name: creeping, temperature: tc}]}
  - {name: swelling, material: 316h, pipe: {outer_diameter: 200 mm, wall: 10 mm}, pressure: p, points: [
      {name: plain, rosette: {layout: rectangular, channels: [a, b, c]}}]}
  - {name: open, material: 316h, points: [{name: warm, tube: {axial: d, shear: a}, temperature: 550 degC}]`)
	config.Tolerance = ingest.Tolerance{Lateness: 5 * time.Second, ChannelLag: time.Minute}
	for i := range config.Points {
		config.Points[i].Models[0].Counting.BlockSize = 256
	}
	return config
}

func troubledRecord(random *rand.Rand) (samples []ingest.Sample) {
	channels := []struct {
		name       string
		mean, size float64
	}{{"a", 0, 500}, {"b", 0, 500}, {"c", 0, 500}, {"d", 0, 500}, {"tc", 830, 30}, {"p", 12, 2}}
	for _, a := range testkit.TroubledRows(random, len(channels), 500) {
		c := channels[a.Channel]
		sample := ingest.Sample{Channel: c.name, Time: a.Time, Value: c.mean + c.size*a.Value}
		if random.IntN(1000) == 0 {
			sample.Mark = ingest.Mark(random.IntN(int(ingest.Missed) + 1))
		} else if random.IntN(2000) == 0 {
			sample.Channel = "unknown"
		}
		samples = append(samples, sample)
	}
	return samples
}

// everything is all that a point shows of itself.
func everything(t testkit.T, p *engine.Point) string {
	result, open := p.Result()
	text, err := json.Marshal([]any{result, open, p.Take(), p.Revision, p.Accepted, p.Trace()})
	testkit.Must(t, err)
	return string(text) + p.Innards()
}

func TestBatchesInTheFastLanesEqualSingleSamplesTheGeneralWay(t *testing.T) {
	config := mixedPlant(t)
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		trend := time.Duration(random.IntN(2)) * time.Minute
		fast, err := engine.New(config.Plant(), trend)
		testkit.Must(t, err)
		general, err := engine.New(config.Plant(), trend)
		testkit.Must(t, err)
		general.CloseLanes()
		for batch := range slices.Chunk(troubledRecord(random), 200+random.IntN(3000)) {
			left, from := random.IntN(2*len(config.Points)), random.IntN(len(batch)) // one point may miss the batch's end
			var want []engine.Refusal
			for i, s := range batch {
				for _, r := range general.AddTo(s, func(place int) bool { return i < from || place != left }) {
					want = append(want, engine.Refusal{Sample: i, Rejection: r})
				}
			}
			got := fast.AddAllTo(batch, func(i int, p *engine.Point) bool { return i < from || slices.Index(fast.Points, p) != left })
			if !slices.Equal(got, want) {
				t.Fatalf("got  %v\nwant %v", got, want)
			}
		}
		for range 2 { // as they stand, and at the end of the data
			for i := range fast.Points {
				if got, want := everything(t, fast.Points[i]), everything(t, general.Points[i]); got != want {
					t.Fatalf("seed %d, point %d\ngot  %s\nwant %s", seed, i, got, want)
				}
			}
			if got, want := fmt.Sprint(fast.Finish()), fmt.Sprint(general.Finish()); got != want {
				t.Fatalf("got  %s\nwant %s", got, want)
			}
		}
	}
}

func TestQuietSamplesAllocateNextToNothing(t *testing.T) {
	config, random := mixedPlant(t), rand.New(rand.NewPCG(1, 2))
	const steps, runs = 1000, 4
	var samples []ingest.Sample
	for step := range steps * (runs + 2) {
		noise := random.Float64
		samples = append(samples, row(float64(step)/10, []string{"a", "b", "c", "d", "tc", "p"}, noise(), noise(), noise(), noise(), 830.2+noise()/100, 12+noise()/1000)...)
	}
	for name, give := range map[string]func(*engine.Engine, []ingest.Sample){
		"in batches": func(e *engine.Engine, batch []ingest.Sample) { e.AddAll(batch) },
		"one by one": func(e *engine.Engine, batch []ingest.Sample) {
			for _, s := range batch {
				e.Add(s)
			}
		},
	} {
		eng, batches := start(t, config), slices.Collect(slices.Chunk(samples, 6*steps))
		next := func() { give(eng, batches[0]); batches = batches[1:] }
		if next(); testing.AllocsPerRun(runs, next) > steps/20 { // those of the trace's bins
			t.Errorf("%s, %d points allocate more than once in 20 steps", name, len(eng.Points))
		}
	}
}
