package main

import (
	"runtime"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

const (
	// Each of the standingPoints has run for standingSteps more than the
	// one before, so that their blocks are at all stages of filling.
	standingPoints = 16
	standingSteps  = 25_000
	// standingCalls is how often each operation is timed in a round.
	standingCalls = 1000
)

// measureStanding gives what the libraries cost a running agent beside its samples, for a point on the bore.
func measureStanding(h testkit.Host) []figure {
	settings := &newPlant(boreRosette, 1).config(h, "").Points[0]
	record := plantRecord(standingPoints * standingSteps)
	points := make([]*libraryPoint, standingPoints)
	before := liveBytes()
	for i := range points {
		point, err := newLibraryPoint(settings)
		testkit.Must(h, err)
		testkit.Must(h, point.count(record[:(i+1)*standingSteps]))
		points[i] = point
	}
	held := liveBytesWithoutPools() - before

	onEachInTurn := func(operation func(*libraryPoint) error) job {
		return job{samples: standingCalls, run: func() error {
			for i := range standingCalls {
				if err := operation(points[i%len(points)]); err != nil {
					return err
				}
			}
			return nil
		}}
	}
	clone := func(p *libraryPoint) error {
		runtime.KeepAlive(p.account.Clone())
		runtime.KeepAlive(p.wall.Clone())
		return nil
	}
	lookAt := func(p *libraryPoint) error {
		p.account.Open()
		p.wall.Sight()
		return nil
	}
	startAnother := func(p *libraryPoint) error {
		another, err := newLibraryPoint(p.settings)
		if err != nil {
			return err
		}
		return another.count(record[:200])
	}
	costs := costsOnOneCore(h, onEachInTurn(clone), onEachInTurn(lookAt), onEachInTurn(startAnother))
	return []figure{
		{what: "memory of an account and a wall", value: held / standingPoints / 1000, unit: "kB"},
		{what: "cloning both", value: costs[0].nanoseconds / 1000, unit: "µs"},
		{what: "their open cycles and bandwidth", value: costs[1].nanoseconds / 1000, unit: "µs"},
		{what: "making both, and their first 200 samples", value: costs[2].nanoseconds / 1000, unit: "µs"},
	}
}
