package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

// The rows mqtt and kafka queue a backlog of messages at a broker. They time the agent as it drains that,
// against a bare consumer, which only receives the messages.
const (
	backlogMessages   = 40_000
	samplesPerMessage = 100
	backlogSamples    = backlogMessages * samplesPerMessage
	backlogRounds     = 2
	// drainTimeout is how long a consumer may take before its row fails.
	drainTimeout = time.Minute
)

var backlogPlant = newPlant(rosetteAndPressure, 100)

// eachBacklogMessage visits the readings of each message. The points take turns.
func eachBacklogMessage(visit func(point, step int, readings []reading)) {
	stepsPerMessage := samplesPerMessage / len(backlogPlant.sensors)
	record := plantRecord(backlogMessages / backlogPlant.points * stepsPerMessage)
	for i := range backlogMessages {
		point := i % backlogPlant.points
		step := i / backlogPlant.points * stepsPerMessage
		visit(point, step, record[step:][:stepsPerMessage])
	}
}

// drainTimes are the best that each consumer took over the backlog.
type drainTimes struct{ agent, bare timing }

// speed is a figure of how many times as fast as the bare consumer the agent was.
func (d drainTimes) speed(what string, atLeast float64) figure {
	agentRate := backlogMessages / d.agent.wall.Seconds()
	bareRate := backlogMessages / d.bare.wall.Seconds()
	note := fmt.Sprintf("%.0f messages a second, against %.0f", agentRate, bareRate)
	return figure{what: what, value: agentRate / bareRate, unit: ratio, atLeast: atLeast, note: note}
}

// cpuShares tells the engine's CPU time from the rest. Unlike the speed, it is fair on a busy machine too.
func (d drainTimes) cpuShares(h testkit.Host) []figure {
	var samples []ingest.Sample
	eachBacklogMessage(func(point, step int, readings []reading) {
		samples = append(samples, backlogPlant.samples(point, step, readings)...)
	})
	e := newEngine(h, backlogPlant.config(h, ""))
	counting := timed(func() {
		for message := range slices.Chunk(samples, samplesPerMessage) {
			e.AddAll(message)
		}
	})
	perSample := func(what string, cpu time.Duration) figure {
		return figure{what: what, value: float64(cpu) / backlogSamples, unit: "ns"}
	}
	return []figure{
		perSample("  CPU a sample: the bare consumer", d.bare.cpu),
		perSample("  the agent, less its engine", d.agent.cpu-counting.cpu),
		perSample("  the engine alone", counting.cpu),
	}
}

// drainByAgent times an agent with a given source, from when it is ready until its ledger has counted every message.
func drainByAgent(h testkit.Host, source string, ready func(agent.Status) bool) timing {
	a := startAgent(h, backlogPlant.config(h, source))
	defer closeAgent(h, a)
	ctx, stop := context.WithTimeout(context.Background(), drainTimeout)
	defer stop()
	running, ctx := errgroup.WithContext(ctx)
	running.Go(func() error { return a.Run(ctx, nil) })

	status, err := awaitStatus(ctx, a, func(s agent.Status) bool { return len(s.Sources) > 0 && ready(s) })
	var spent timing
	if err == nil {
		spent = timed(func() {
			status, err = awaitStatus(ctx, a, func(s agent.Status) bool { return s.Input.Messages >= backlogMessages })
		})
	}
	stop()
	err = errors.Join(err, running.Wait())
	if err != nil || status.Input.Samples != backlogSamples || len(status.Input.SetAside) > 0 {
		h.Fatalf("the agent took %+v (%v)", status.Input, err)
	}
	return spent
}

func awaitStatus(ctx context.Context, a *agent.Agent, reached func(agent.Status) bool) (agent.Status, error) {
	for {
		time.Sleep(10 * time.Millisecond)
		status, err := a.Status()
		if err != nil || reached(status) {
			return status, err
		}
		if ctx.Err() != nil {
			return status, ctx.Err()
		}
	}
}
