// Package survey listens to messages for a while, and tells which channels they hold. It stores and counts nothing.
package survey

import (
	"context"
	"sync"
	"time"

	"github.com/pipewarden/pipewarden/ingest/payload"
)

// Handler takes one message, and returns the replies that its format would send. Several goroutines may call it.
type Handler func(payload.Message) []payload.Reply

// Receiver gives messages to a handler until ctx ends, and then returns nil. It need not send the replies.
type Receiver func(ctx context.Context, handle Handler) error

// Listen receives messages for a time, and reads them in the given format. With a nil format it guesses each
// message's, and returns the findings for each format that it met, the one with most samples first.
// It always returns at least one, even with an error.
func Listen(ctx context.Context, receive Receiver, format *payload.Format, duration time.Duration) ([]Findings, error) {
	ctx, cancel := context.WithTimeout(ctx, duration)
	defer cancel()
	var mu sync.Mutex
	formats := newFormatSet(format)
	err := receive(ctx, func(message payload.Message) []payload.Reply {
		mu.Lock()
		defer mu.Unlock()
		return formats.collectorFor(message).add(message)
	})
	mu.Lock()
	defer mu.Unlock()
	return formats.findings(), err
}
