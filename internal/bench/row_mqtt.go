package main

import (
	"fmt"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func measureMQTT(h testkit.Host) []figure {
	wide := drainMosquitto(h, 1000)
	narrow := drainMosquitto(h, 20)
	speeds := []figure{
		wide.speed("MQTT to the ledger, 1,000 in flight", 0.7),
		narrow.speed("  with Mosquitto's default of 20", 0),
	}
	return append(speeds, wide.cpuShares(h)...)
}

// drainMosquitto queues the same backlog in a session for each consumer and round, and lets them drain it in turn.
func drainMosquitto(h testkit.Host, inFlight int) drainTimes {
	broker := testkit.Mosquitto(h, mosquittoSettings(inFlight))
	bareID := func(round int) string { return fmt.Sprint("bare-", round) }
	agentID := func(round int) string { return fmt.Sprint("agent-", round) }
	for round := range backlogRounds {
		createSession(h, broker, bareID(round))
		createSession(h, broker, agentID(round))
	}
	gateway := dial(h, broker, paho.NewClientOptions())
	var last paho.Token
	eachBacklogMessage(func(point, step int, readings []reading) {
		last = gateway.Publish("plant/"+componentName(point), 1, false, backlogPlant.message(point, step, readings))
	})
	await(h, last)

	var times drainTimes
	readyAtOnce := func(agent.Status) bool { return true }
	for round := range backlogRounds {
		times.bare = times.bare.best(drainByPaho(h, broker, bareID(round)))
		times.agent = times.agent.best(drainByAgent(h, mqttSourceAs(broker, "plant", agentID(round)), readyAtOnce))
	}
	return times
}

func persistentSession(clientID string) *paho.ClientOptions {
	return paho.NewClientOptions().SetClientID(clientID).SetCleanSession(false)
}

// createSession subscribes and leaves, so that the broker queues what follows.
func createSession(h testkit.Host, broker *testkit.Server, clientID string) {
	const graceMilliseconds = 100
	client := dial(h, broker, persistentSession(clientID))
	await(h, client.Subscribe("plant/#", 1, nil))
	client.Disconnect(graceMilliseconds)
}

func drainByPaho(h testkit.Host, broker *testkit.Server, clientID string) timing {
	drained := make(chan struct{})
	left := backlogMessages
	countDown := func(paho.Client, paho.Message) {
		left--
		if left == 0 {
			close(drained)
		}
	}
	return timed(func() {
		dial(h, broker, persistentSession(clientID).SetDefaultPublishHandler(countDown))
		select {
		case <-drained:
		case <-time.After(drainTimeout):
			h.Fatalf("the bare consumer did not get every message")
		}
	})
}
