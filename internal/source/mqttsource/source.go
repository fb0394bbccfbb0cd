// Package mqttsource takes messages from a persistent MQTT session. The broker keeps what has not been
// acknowledged, so a bookmark's offset only counts the messages of this run.
package mqttsource

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest/mqtt"
	"github.com/pipewarden/pipewarden/internal/source"
	"github.com/pipewarden/pipewarden/internal/source/broker"
)

// Source is one subscription.
type Source struct {
	settings     configs.MQTT
	batching     configs.Ledger
	subscription mqtt.Subscription

	mu           sync.Mutex
	acks         []func() // of the delivered messages that are not acknowledged yet, oldest first
	acknowledged int64    // how many are
}

// All returns a configuration's MQTT sources. Embedded is nil without the embedded broker.
// The client id is for those that name none.
func All(config *configs.Config, embedded *broker.Broker, clientID string) (sources []source.Source) {
	for _, settings := range config.Sources {
		s := &Source{settings: settings, batching: config.Ledger}
		s.subscription.Topics = settings.Topics
		if settings.URL == "" {
			s.subscription.Connection = Connection(settings, &embedded.Settings)
			s.subscription.Prepare = embedded.Rewind
		} else {
			s.subscription.Connection = Connection(settings, nil)
		}
		s.subscription.Connection.ClientID = cmp.Or(settings.ClientID, clientID)
		sources = append(sources, s)
	}
	return sources
}

// Connection says how to reach a source's broker. Embedded is needed only by a source with no URL.
func Connection(settings configs.MQTT, embedded *configs.Broker) mqtt.Connection {
	connection := mqtt.Connection{
		URL: settings.URL, Username: settings.Username, Password: settings.Password, TLS: settings.TLS,
	}
	if settings.URL == "" {
		connection = broker.Connection(*embedded)
	}
	connection.KeepAlive = settings.KeepAlive
	return connection
}

// Identity implements [source.Source].
func (s *Source) Identity() source.Identity {
	return source.Identity{
		Key:      fmt.Sprintf("source %q %q", s.settings.URL, s.settings.ClientID),
		URL:      s.subscription.Connection.URL,
		ClientID: s.subscription.Connection.ClientID,
	}
}

// Run implements [source.Source].
func (s *Source) Run(ctx context.Context, from source.Bookmark, to source.Receiver) error {
	decoder, err := source.NewBatchDecoder(s.settings.Format, from, to)
	if err != nil {
		return err
	}
	queue := newQueue()
	subscription := s.subscription
	subscription.Deliver = queue.put
	subscription.Status = to.Report
	var connection sync.WaitGroup
	defer connection.Wait()
	connection.Go(func() { subscription.Run(ctx) })

	var offset int64
	for {
		deliveries := queue.gather(ctx, s.batching.CommitMessages, s.batching.CommitInterval)
		if deliveries == nil {
			return nil
		}
		for _, d := range deliveries {
			for _, reply := range decoder.Add(d.Raw, offset) {
				d.reply(reply.Topic, reply.Body)
			}
			offset++
		}
		s.awaitAcknowledgement(deliveries)
		decoder.Deliver(to, source.Bookmark{Offset: offset})
	}
}

func (s *Source) awaitAcknowledgement(deliveries []delivery) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, d := range deliveries {
		s.acks = append(s.acks, d.ack)
	}
}

// Acknowledge implements [source.Source]. It cannot fail: a message whose acknowledgement is lost comes again.
func (s *Source) Acknowledge(through source.Bookmark) error {
	s.mu.Lock()
	due := s.acks[:through.Offset-s.acknowledged]
	s.acks = s.acks[len(due):]
	s.acknowledged = through.Offset
	s.mu.Unlock()

	for _, ack := range due {
		ack()
	}
	clear(due) // each holds on to its message
	return nil
}
