package mqtt

import (
	"context"
	"time"
)

// The wait before connecting again doubles from the first to the longest.
const (
	firstRetry   = 250 * time.Millisecond
	longestRetry = 5 * time.Second
)

// Subscription is a persistent session, under its connection's client id.
type Subscription struct {
	Connection Connection
	Topics     []string
	// Prepare, if not nil, runs before each attempt to connect.
	Prepare func(context.Context) error
	// Deliver takes each message, in the broker's order. It may block until its context ends.
	Deliver func(context.Context, Message)
	// Status is called with nil once subscribed, and with the cause whenever it is not.
	Status func(error)
}

// Run subscribes until ctx ends, and reconnects for ever.
func (s Subscription) Run(ctx context.Context) {
	for wait := firstRetry; ; wait = min(2*wait, longestRetry) {
		err := s.runOnce(ctx, func() {
			wait = firstRetry
			s.Status(nil)
		})
		if ctx.Err() != nil {
			return
		}
		s.Status(err)
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
	}
}

// runOnce runs one connection, and returns why it ended.
func (s Subscription) runOnce(ctx context.Context, subscribed func()) error {
	if s.Prepare != nil {
		if err := s.Prepare(ctx); err != nil {
			return err
		}
	}
	r := receiver{
		options:    s.Connection.options().SetCleanSession(false).SetAutoAckDisabled(true),
		topics:     s.Topics,
		qos:        atLeastOnce,
		subscribed: subscribed,
		deliver:    func(m Message) { s.Deliver(ctx, m) },
	}
	return r.run(ctx)
}
