package main

import (
	"errors"
	"fmt"
	"math"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/result"
)

// pointRow measures one point on one record, through the libraries and through the engine.
type pointRow struct {
	what, config string
	record       func(steps int) []reading
	steps        int
	atLeast      float64 // of the baseline's samples a second
}

var (
	plantRosette = pointRow{"rosette to fatigue, plant-like", plant, plantRecord, 1_000_000, 1.0 / 3}
	noisyRosette = pointRow{"rosette to fatigue, white noise", plant, noiseRecord, 300_000, 1.0 / 20}
	plantBore    = pointRow{"with wall, plasticity and creep, plant-like", plant + boreKeys, plantRecord, 400_000, 1.0 / 20}
)

// blockSize is the default number of kept points in a block.
const blockSize = 4096

// batchSteps is how many steps the engine is given at a time.
const batchSteps = 256

// agreement is how far the two routes' damage may differ: the engine also takes the record's two ends.
const agreement = 0.02

func (r pointRow) measure() ([]figure, error) {
	config, err := configure(r.config)
	if err != nil {
		return nil, err
	}
	record := r.record(r.steps)
	var c *chain
	var res, singly result.Result
	paces, err := race(baseline(),
		contestant{r.steps, func() (err error) { c, err = throughLibraries(config, record); return err }},
		contestant{r.steps, func() (err error) { res, err = throughEngine(config, record, inBatches); return err }},
		contestant{r.steps, func() (err error) { singly, err = throughEngine(config, record, oneByOne); return err }})
	if err != nil {
		return nil, err
	}
	if err := c.agreesWith(&res); err != nil {
		return nil, err
	}
	if singly.FatigueDamage != res.FatigueDamage || singly.CreepDamage != res.CreepDamage {
		return nil, errors.New("batches and single samples give different results")
	}
	return []figure{
		paces[2].against(paces[0], r.what, r.atLeast),
		{what: "  allocations in 1,000 samples", value: 1000 * paces[2].allocations, note: fmt.Sprintf("the gate keeps at most %.1f%%", min(100, 100*blockSize*float64(c.blocks)/float64(r.steps)))},
		paces[3].against(paces[0], "  given one reading at a time", 0),
		paces[1].against(paces[0], "  the libraries alone", 0),
	}, nil
}

// agreesWith guards against timing a chain that does less than the product.
func (c *chain) agreesWith(r *result.Result) error {
	if math.Abs(c.fatigue-r.FatigueDamage) < agreement*c.fatigue && math.Abs(c.creep-r.CreepDamage) <= agreement*c.creep {
		return nil
	}
	return fmt.Errorf("the libraries give fatigue %g and creep %g, but the engine %g and %g", c.fatigue, c.creep, r.FatigueDamage, r.CreepDamage)
}

func throughLibraries(config *configs.Config, record []reading) (*chain, error) {
	c, err := newChain(&config.Points[0])
	if err != nil {
		return nil, err
	}
	err = c.feed(record)
	open, _ := c.account.Open()
	c.book(open)
	return c, err
}

func inBatches(eng *engine.Engine, samples []ingest.Sample) { eng.AddAll(samples) }

func oneByOne(eng *engine.Engine, samples []ingest.Sample) {
	for i := range samples {
		eng.Add(samples[i])
	}
}

func throughEngine(config *configs.Config, record []reading, give func(*engine.Engine, []ingest.Sample)) (result.Result, error) {
	eng, err := engine.New(config.Plant(), 0)
	if err != nil {
		return result.Result{}, err
	}
	channels := channelNames[:]
	if !eng.Uses("tc") {
		channels = channels[:3]
	}
	samples := make([]ingest.Sample, batchSteps*len(channels))
	for first := 0; first < len(record); first += batchSteps {
		steps := record[first:min(first+batchSteps, len(record))]
		for i := range steps {
			for k, channel := range channels {
				s := &samples[i*len(channels)+k]
				s.Channel, s.Time, s.Value = channel, timeOf(first+i), steps[i].channel(k)
			}
		}
		give(eng, samples[:len(steps)*len(channels)])
		eng.Points[0].Take()
	}
	eng.Finish()
	res, _ := outlook.Assess(eng.Points[0])
	return res, nil
}
