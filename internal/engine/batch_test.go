package engine_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"math"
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
	config := configure(t, `material: 316h, pipe: {outer_diameter: 200 mm, wall: 10 mm},
    pressure: 12 MPa, points: [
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

// everything is all that a point shows of itself, and its state.
func everything(t testkit.T, p *engine.Point) string {
	r, open := p.Result()
	shown, err := json.Marshal([]any{r, open, p.Take(), p.Revision, p.Accepted})
	testkit.Must(t, err)
	record := decoded(t, p)
	record.Aligner = nil          // which may have judged more or fewer of the samples that wait
	record.History.SetAside = nil // which gob writes in any order, and the result shows
	return fmt.Sprintf("%s %x", shown, sha256.Sum256(encoded(t, record)))
}

// A single sample never makes rows, so this also compares the two ways through the alignment.
func TestBatchesEqualSingleSamples(t *testing.T) {
	config := mixedPlant(t)
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		trend := time.Duration(random.IntN(2)) * time.Minute
		batched, err := engine.New(config.Plant(), trend)
		testkit.Must(t, err)
		single, err := engine.New(config.Plant(), trend)
		testkit.Must(t, err)
		for batch := range slices.Chunk(troubledRecord(random), 200+random.IntN(3000)) {
			// One point may miss the end of the batch.
			left, from := random.IntN(2*len(config.Points)), random.IntN(len(batch))
			takes := func(e *engine.Engine, sample int, p *engine.Point) bool {
				return sample < from || slices.Index(e.Points, p) != left
			}
			var want []engine.Refusal
			for i := range batch {
				include := func(_ int, p *engine.Point) bool { return takes(single, i, p) }
				for _, r := range single.AddAllTo(batch[i:i+1], include) {
					want = append(want, engine.Refusal{Sample: i, Rejection: r.Rejection})
				}
			}
			got := batched.AddAllTo(batch, func(i int, p *engine.Point) bool { return takes(batched, i, p) })
			if !slices.Equal(got, want) {
				t.Fatalf("got  %v\nwant %v", got, want)
			}
		}
		for range 2 { // as they stand, and at the end of the data
			for i := range batched.Points {
				if got, want := everything(t, batched.Points[i]), everything(t, single.Points[i]); got != want {
					t.Fatalf("seed %d, point %d\ngot  %s\nwant %s", seed, i, got, want)
				}
			}
			if got, want := fmt.Sprint(batched.Finish()), fmt.Sprint(single.Finish()); got != want {
				t.Fatalf("got  %s\nwant %s", got, want)
			}
		}
	}
}

func TestWhatSeveralPointsSetAsideIsReturnedOnce(t *testing.T) {
	e := start(t, configure(t, "material: steel, points: [{name: x, gauge: a}, {name: y, gauge: a}]"))
	bad := ingest.Sample{Channel: "a", Time: 1e9, Value: math.NaN()}
	unknown := ingest.Sample{Channel: "z", Time: 2e9}
	unused := ingest.Sample{Channel: "b", Time: 2e9}
	got := e.AddAll([]ingest.Sample{bad, unknown, unused, bad})
	want := []engine.Refusal{
		{Sample: 0, Rejection: ingest.Rejection{Reason: ingest.NotANumber, Channel: "a", Time: 1e9}},
		{Sample: 1, Rejection: ingest.Rejection{Reason: ingest.UnknownChannel, Channel: "z", Time: 2e9}},
		{Sample: 3, Rejection: ingest.Rejection{Reason: ingest.NotANumber, Channel: "a", Time: 1e9}},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
	for _, p := range e.Points {
		if r, _ := p.Result(); r.SetAside[ingest.NotANumber] != 2 {
			t.Errorf("%s set aside %v", r.Name, r.SetAside)
		}
	}
}

func TestAPointHasNotHeardAChannelThatItDoesNotRead(t *testing.T) {
	point := run(t, configure(t, "material: steel, points: [{name: x, gauge: a}]"), row(7, gauges, 100, 100))
	if at, heard := point.Heard("a"); !heard || at != 7e9 {
		t.Errorf("its own channel gives %d, %v", at, heard)
	}
	if _, heard := point.Heard("b"); heard {
		t.Error("it has heard another channel")
	}
}

func TestQuietSamplesAllocateNextToNothing(t *testing.T) {
	const steps, runs = 1000, 4
	config := mixedPlant(t)
	channels := []string{"a", "b", "c", "d", "tc", "p"}
	noise := rand.New(rand.NewPCG(1, 2)).Float64
	var samples []ingest.Sample
	for step := range steps * (runs + 2) {
		values := []float64{noise(), noise(), noise(), noise(), 830.2 + noise()/100, 12 + noise()/1000}
		samples = append(samples, row(float64(step)/10, channels, values...)...)
	}
	for name, give := range map[string]func(*engine.Engine, []ingest.Sample){
		"in batches": func(e *engine.Engine, batch []ingest.Sample) { e.AddAll(batch) },
		"one by one": func(e *engine.Engine, batch []ingest.Sample) {
			for _, s := range batch {
				e.Add(s)
			}
		},
	} {
		e := start(t, config)
		batches := slices.Collect(slices.Chunk(samples, len(channels)*steps))
		next := func() {
			give(e, batches[0])
			batches = batches[1:]
		}
		next()
		if testing.AllocsPerRun(runs, next) > steps/20 { // those of the trace's bins
			t.Errorf("%s, %d points allocate more than once in 20 steps", name, len(e.Points))
		}
	}
}
