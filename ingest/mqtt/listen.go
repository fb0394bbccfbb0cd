package mqtt

import (
	"context"
	"crypto/rand"
)

// Listen delivers the messages on some topics, in order, until ctx ends. It uses a clean session
// under a new client id, whatever the connection's, so it disturbs no other client and leaves nothing behind.
func Listen(ctx context.Context, connection Connection, topics []string, deliver func(Message)) error {
	// Every broker must take an id of 23 letters and digits.
	connection.ClientID = "pwlisten" + rand.Text()[:15]
	r := receiver{
		options:    connection.options().SetCleanSession(true),
		topics:     topics,
		qos:        atMostOnce,
		subscribed: func() {},
		deliver:    deliver,
	}
	return r.run(ctx)
}
