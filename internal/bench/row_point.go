package main

import (
	"fmt"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// pointRow measures one point on one record, through the libraries and through the engine.
type pointRow struct {
	what    string
	point   instrumentation
	record  func(steps int) []reading
	steps   int
	atLeast float64 // It is a share of the baseline's samples a second.
}

var (
	plantRosette = pointRow{"rosette to fatigue, plant-like", outerRosette, plantRecord, 1_000_000, 1.0 / 3}
	noisyRosette = pointRow{"rosette to fatigue, white noise", outerRosette, noiseRecord, 300_000, 1.0 / 20}
	plantBore    = pointRow{"with wall, plasticity and creep, plant-like", boreRosette, plantRecord, 400_000, 1.0 / 20}
)

const (
	// blockSize is the default number of kept points in a block.
	blockSize = 4096
	// batchSteps is how many steps the engine is given at a time.
	batchSteps = 256
)

func (r pointRow) measure(h testkit.Host) []figure {
	config := newPlant(r.point, 1).config(h, "")
	record := r.record(r.steps)
	var libraries *libraryPoint
	var batched, singly result.Result
	costs := costsOnOneCore(h,
		baseline(),
		job{r.steps, func() (err error) {
			libraries, err = throughLibraries(config, record)
			return err
		}},
		job{r.steps, func() (err error) {
			batched, err = throughEngine(config, record, addInOneCall)
			return err
		}},
		job{r.steps, func() (err error) {
			singly, err = throughEngine(config, record, addOneByOne)
			return err
		}})
	testkit.Must(h, libraries.checkAgainst(&batched))
	if !sameDamage(&singly, &batched) {
		h.Fatalf("batches and single samples give different results")
	}
	reference, librariesCost, batchedCost, singlyCost := costs[0], costs[1], costs[2], costs[3]
	keptPercent := min(100, 100*blockSize*float64(libraries.blocks)/float64(r.steps))
	return []figure{
		batchedCost.speedAgainst(reference, r.what, r.atLeast),
		{
			what:  "  allocations in 1,000 samples",
			value: 1000 * batchedCost.allocations,
			note:  fmt.Sprintf("the gate keeps at most %.1f%%", keptPercent),
		},
		singlyCost.speedAgainst(reference, "  given one reading at a time", 0),
		librariesCost.speedAgainst(reference, "  the libraries alone", 0),
	}
}

func sameDamage(a, b *result.Result) bool {
	return a.FatigueDamage == b.FatigueDamage && a.CreepDamage == b.CreepDamage
}

func throughLibraries(config *configs.Config, record []reading) (*libraryPoint, error) {
	point, err := newLibraryPoint(&config.Points[0])
	if err != nil {
		return nil, err
	}
	if err := point.count(record); err != nil {
		return nil, err
	}
	openBlocks, _ := point.account.Open()
	point.addBlocks(openBlocks)
	return point, nil
}

// addFunc is a way to give an engine a batch of samples.
type addFunc func(*engine.Engine, []ingest.Sample)

func addInOneCall(e *engine.Engine, samples []ingest.Sample) { e.AddAll(samples) }

func addOneByOne(e *engine.Engine, samples []ingest.Sample) {
	for i := range samples {
		e.Add(samples[i])
	}
}

// throughEngine counts a record on a plant of one point, which is an outerRosette or a boreRosette.
func throughEngine(config *configs.Config, record []reading, add addFunc) (result.Result, error) {
	e, err := engine.New(config.Plant(), 0)
	if err != nil {
		return result.Result{}, err
	}
	channels := newPlant(boreRosette, 1).channels(0)
	if !e.Uses(channels[thermocouple]) {
		channels = channels[:thermocouple]
	}
	samples := make([]ingest.Sample, batchSteps*len(channels))
	for first := 0; first < len(record); first += batchSteps {
		steps := record[first:min(first+batchSteps, len(record))]
		for i := range steps {
			for k, channel := range channels {
				sample := &samples[i*len(channels)+k]
				sample.Channel = channel
				sample.Time = timeOf(first + i)
				sample.Value = steps[i].of(sensor(k))
			}
		}
		add(e, samples[:len(steps)*len(channels)])
		e.Points[0].Take()
	}
	e.Finish()
	return resultOf(e.Points[0]), nil
}

func resultOf(point *engine.Point) result.Result {
	r, _ := outlook.Assess(point) // No row needs the open cycles.
	return r
}
