package main

import (
	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

const fleetPoints = 20_000

// measureFleet gives what a member pays for a point that it does not own.
func measureFleet(h testkit.Host) []figure {
	path := newPlant(boreRosette, fleetPoints).writeConfig(h, kafkaSource(testkit.FakeKafka(h, 1), "fleet"))
	emptyBytes := liveBytes()

	var config *configs.Config
	loading := timed(func() { config = loadConfig(h, path) })
	loadedBytes := liveBytes()

	var member *agent.Agent
	starting := timed(func() { member = startAgent(h, config) })
	defer closeAgent(h, member)
	startedBytes := liveBytes()

	listing := timed(func() {
		if results, _ := member.Points(); len(results) != fleetPoints {
			h.Fatalf("the agent shows %d points", len(results))
		}
	})
	memoryEach := func(what string, bytes float64) figure {
		return figure{what: what, value: bytes / fleetPoints / 1000, unit: "kB"}
	}
	timeEach := func(what string, spent timing) figure {
		return figure{what: what, value: float64(spent.cpu.Microseconds()) / fleetPoints, unit: "µs"}
	}
	return []figure{
		memoryEach("one of 20,000 points, not owned: settings", loadedBytes-emptyBytes),
		memoryEach("  the agent's own memory", startedBytes-loadedBytes),
		timeEach("  loading its configuration", loading),
		timeEach("  starting the agent", starting),
		timeEach("  listing it", listing),
	}
}
