package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	kafkago "github.com/segmentio/kafka-go"
	"golang.org/x/sync/errgroup"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

const (
	backlogMessages   = 40_000
	samplesPerMessage = 100
	backlogSamples    = backlogMessages * samplesPerMessage
	backlogPartitions = 4
	backlogRounds     = 2
)

var backlogWorks = works{pressedRosette, 100, sampleInterval, timeOf(0)}

// eachOfBacklog visits the messages that wait for a consumer. The points take turns.
func eachOfBacklog(visit func(point, step int, readings []reading)) {
	steps := samplesPerMessage / len(backlogWorks.channels)
	record := plantRecord(backlogMessages / backlogWorks.points * steps)
	for i := range backlogMessages {
		step := i / backlogWorks.points * steps
		visit(i%backlogWorks.points, step, record[step:][:steps])
	}
}

// drain is how long a consumer took over the backlog.
type drain struct{ wall, cpu time.Duration }

func timed(job func()) drain {
	start, cpu := time.Now(), cpuTime()
	job()
	return drain{time.Since(start), cpuTime() - cpu}
}

func (d drain) better(other drain) drain {
	if d.wall == 0 {
		return other
	}
	return drain{min(d.wall, other.wall), min(d.cpu, other.cpu)}
}

func (d drain) against(bare drain, what string, atLeast float64) figure {
	rate := func(d drain) float64 { return backlogMessages / d.wall.Seconds() }
	return figure{what: what, value: rate(d) / rate(bare), unit: ratio, atLeast: atLeast, note: fmt.Sprintf("%.0f messages a second, against %.0f", rate(d), rate(bare))}
}

// cpuShares tells the engine's CPU time from the rest, which is fair on a busy machine too.
func cpuShares(s *stage, whole, bare drain) []figure {
	var samples []ingest.Sample
	eachOfBacklog(func(point, step int, readings []reading) {
		samples = append(samples, backlogWorks.samples(point, step, readings)...)
	})
	eng, err := engine.New(loadConfig(s, backlogWorks.configure(s, "")).Plant(), 0)
	testkit.Must(s, err)
	counting := timed(func() {
		for message := range slices.Chunk(samples, samplesPerMessage) {
			eng.AddAll(message)
		}
	})
	perSample := func(what string, cpu time.Duration) figure {
		return figure{what: what, value: float64(cpu) / backlogSamples, unit: "ns"}
	}
	return []figure{perSample("  CPU a sample: the bare consumer", bare.cpu), perSample("  the agent, less its engine", whole.cpu-counting.cpu), perSample("  the engine alone", counting.cpu)}
}

// drainByAgent times an agent from when it is ready until its ledger has counted every message.
func drainByAgent(s *stage, settings string, ready func(agent.Status) bool) drain {
	a, err := agent.Start(loadConfig(s, backlogWorks.configure(s, settings)), quiet)
	testkit.Must(s, err)
	defer a.Close()
	ctx, stop := context.WithTimeout(context.Background(), time.Minute)
	defer stop()
	running, ctx := errgroup.WithContext(ctx)
	running.Go(func() error { return a.Run(ctx, nil) })
	var status agent.Status
	until := func(done func(agent.Status) bool) {
		for err == nil && ctx.Err() == nil && !done(status) {
			time.Sleep(10 * time.Millisecond)
			status, err = a.Status()
		}
	}
	until(func(status agent.Status) bool { return len(status.Sources) > 0 && ready(status) })
	d := timed(func() { until(func(status agent.Status) bool { return status.Input.Messages >= backlogMessages }) })
	stop()
	if failure := running.Wait(); failure != nil || status.Input.Samples != backlogSamples || len(status.Input.SetAside) > 0 {
		s.Fatalf("the agent took %+v (%v, %v)", status.Input, err, failure)
	}
	return d
}

func measureMQTT(s *stage) []figure {
	whole, bare := raceOnMosquitto(s, 1000)
	narrow, narrowBare := raceOnMosquitto(s, 20)
	return append([]figure{
		whole.against(bare, "MQTT to the ledger, 1,000 in flight", 0.7), narrow.against(narrowBare, "  with Mosquitto's default of 20", 0),
	}, cpuShares(s, whole, bare)...)
}

// raceOnMosquitto queues the same backlog for each consumer's session, and lets them drain it in turn.
func raceOnMosquitto(s *stage, inFlight int) (whole, bare drain) {
	broker := testkit.Mosquitto(s, fmt.Sprintf("allow_anonymous true\nmax_inflight_messages %d", inFlight))
	session := func(number int) *paho.ClientOptions {
		return paho.NewClientOptions().SetClientID(strconv.Itoa(number)).SetCleanSession(false)
	}
	for number := range 2 * backlogRounds {
		client := dial(s, broker, session(number))
		await(s, client.Subscribe("plant/#", 1, nil))
		client.Disconnect(100)
	}
	gateway := dial(s, broker, paho.NewClientOptions())
	var last paho.Token
	eachOfBacklog(func(point, step int, readings []reading) {
		last = gateway.Publish("plant/"+componentName(point), 1, false, backlogWorks.message(point, step, readings))
	})
	await(s, last)
	for round := range backlogRounds {
		arrived := make(chan struct{})
		left := backlogMessages
		bare = bare.better(timed(func() {
			dial(s, broker, session(2*round).SetDefaultPublishHandler(func(paho.Client, paho.Message) {
				if left--; left == 0 {
					close(arrived)
				}
			}))
			select {
			case <-arrived:
			case <-time.After(time.Minute):
				s.Fatalf("the bare consumer did not get every message")
			}
		}))
		source := fmt.Sprintf(`sources: [mqtt: {url: "tcp://%s", topics: ["plant/#"], client_id: "%d"}]`, broker.Address, 2*round+1)
		whole = whole.better(drainByAgent(s, source, func(agent.Status) bool { return true }))
	}
	return whole, bare
}

func kafkaSource(cluster *testkit.Kafka, group string) string {
	return fmt.Sprintf("sources: [kafka: {brokers: %s, topics: [%s], group: %s}]\n", cluster.List(), cluster.Topic, group)
}

// measureKafka runs against kfake, a stand-in, whose CPU time counts for both consumers.
func measureKafka(s *stage) []figure {
	cluster := testkit.FakeKafka(s, backlogPartitions)
	client, err := kafka.NewClient(kafka.Cluster{Brokers: cluster.Brokers}, "gateway")
	testkit.Must(s, err)
	defer client.Close()
	var partitions [backlogPartitions][]kafka.Record
	eachOfBacklog(func(point, step int, readings []reading) {
		records := &partitions[point%backlogPartitions]
		*records = append(*records, kafka.Record{Key: []byte(componentName(point)), Value: backlogWorks.message(point, step, readings)})
	})
	for number, records := range partitions {
		testkit.Must(s, client.Produce(context.Background(), kafka.Partition{Topic: cluster.Topic, Number: number}, records))
	}
	var whole, bare drain
	for round := range backlogRounds {
		bare = bare.better(drainByReaders(s, cluster))
		whole = whole.better(drainByAgent(s, kafkaSource(cluster, fmt.Sprint("round-", round)), func(status agent.Status) bool { return status.Partitions > 0 }))
	}
	return append([]figure{whole.against(bare, "Kafka (kfake) to the ledger", 0.5)}, cpuShares(s, whole, bare)...)
}

func drainByReaders(s *stage, cluster *testkit.Kafka) drain {
	ctx, stop := context.WithTimeout(context.Background(), time.Minute)
	defer stop()
	return timed(func() {
		var readers errgroup.Group
		for number := range backlogPartitions {
			reader := kafkago.NewReader(kafkago.ReaderConfig{Brokers: cluster.Brokers, Topic: cluster.Topic, Partition: number, MaxWait: 250 * time.Millisecond})
			s.Cleanup(func() { _ = reader.Close() })
			readers.Go(func() (err error) {
				for i := 0; i < backlogMessages/backlogPartitions && err == nil; i++ {
					_, err = reader.ReadMessage(ctx)
				}
				return err
			})
		}
		testkit.Must(s, readers.Wait())
	})
}
