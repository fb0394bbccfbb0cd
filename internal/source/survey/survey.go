// Package survey listens to messages for a while, and tells which channels they hold. It stores and counts nothing.
package survey

import (
	"context"
	"sync"
	"time"

	"github.com/pipewarden/pipewarden/ingest/mqtt"
	"github.com/pipewarden/pipewarden/ingest/payload"
)

// Feed delivers messages until ctx ends, and then returns nil. It may send the replies that deliver returns.
type Feed func(ctx context.Context, deliver func(payload.Message) []payload.Reply) error

// MQTT is a Feed that disturbs no other client. It publishes nothing unless
// askBirths lets it request the births of Sparkplug nodes whose aliases it does not know.
func MQTT(connection mqtt.Connection, topics []string, askBirths bool) Feed {
	return func(ctx context.Context, deliver func(payload.Message) []payload.Reply) error {
		return mqtt.Listen(ctx, connection, topics, func(m mqtt.Message) {
			replies := deliver(payload.Message{Topic: m.Topic, Body: m.Payload, Arrival: time.Now().UnixNano(), Retained: m.Retained})
			for i := 0; askBirths && i < len(replies); i++ {
				m.Reply(replies[i].Topic, replies[i].Body)
			}
		})
	}
}

// Listen reads a feed for a time, in the given format. With nil it guesses, and returns the findings for each format
// that it met, the one with most samples first. There is always at least one, even with an error.
func Listen(ctx context.Context, feed Feed, format *payload.Format, duration time.Duration) ([]Findings, error) {
	ctx, cancel := context.WithTimeout(ctx, duration)
	defer cancel()
	var mu sync.Mutex
	s := newSorter(format)
	err := feed(ctx, func(m payload.Message) []payload.Reply {
		mu.Lock()
		defer mu.Unlock()
		return s.tallyFor(m).add(m)
	})
	mu.Lock()
	defer mu.Unlock()
	return s.findings(), err
}
