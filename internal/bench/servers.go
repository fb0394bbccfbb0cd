package main

import (
	"fmt"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

// mosquittoSettings lets a consumer have so many unacknowledged messages.
func mosquittoSettings(inFlight int) string {
	return fmt.Sprintf("allow_anonymous true\nmax_inflight_messages %d", inFlight)
}

// mqttSource is the YAML of a source that takes the topics under a name, which is also its client's.
func mqttSource(broker *testkit.Server, name string) string {
	return mqttSourceAs(broker, name, name)
}

func mqttSourceAs(broker *testkit.Server, topicRoot, clientID string) string {
	return fmt.Sprintf("sources: [mqtt: {url: %q, topics: [%q], client_id: %q}]\n",
		"tcp://"+broker.Address, topicRoot+"/#", clientID)
}

func kafkaSource(cluster *testkit.Kafka, group string) string {
	return fmt.Sprintf("sources: [kafka: {brokers: %s, topics: [%s], group: %s}]\n",
		cluster.List(), cluster.Topic, group)
}

func influxOutput(server *testkit.Influx, trendInterval time.Duration) string {
	return fmt.Sprintf("influxdb: {url: %q, bucket: piping, trend_interval: %g s}\n",
		server.URL(), trendInterval.Seconds())
}

func await(h testkit.Host, token paho.Token) {
	token.Wait()
	testkit.Must(h, token.Error())
}

func dial(h testkit.Host, broker *testkit.Server, options *paho.ClientOptions) paho.Client {
	client := paho.NewClient(options.AddBroker("tcp://" + broker.Address))
	await(h, client.Connect())
	h.Cleanup(func() { client.Disconnect(0) })
	return client
}

// readingsFunc returns so many of a point's readings, from a step on.
type readingsFunc func(point, step, steps int) []reading

// publishLive sends each point's readings once a second, under each of the topic roots.
// The points' messages are spread evenly over the second.
func (p uniformPlant) publishLive(gateway paho.Client, topicRoots []string, seconds int, readings readingsFunc) {
	stepsPerMessage := int(time.Second / p.interval)
	began := time.Now()
	for i := range seconds * p.points {
		point := i % p.points
		step := i / p.points * stepsPerMessage
		due := began.Add(time.Duration(i) * time.Second / time.Duration(p.points))
		time.Sleep(time.Until(due))
		body := p.message(point, step, readings(point, step, stepsPerMessage))
		for _, root := range topicRoots {
			// Waiting for the broker would slow the pace. A row checks instead that its agent got every message.
			gateway.Publish(root+"/"+componentName(point), 1, false, body)
		}
	}
}
