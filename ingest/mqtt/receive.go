package mqtt

import (
	"context"
	"fmt"

	paho "github.com/eclipse/paho.mqtt.golang"
)

// Message is a delivery that the broker will repeat until it is acknowledged.
type Message struct {
	Topic   string
	Payload []byte
	// Retained is true if the broker kept it from before the subscription.
	Retained bool
	// Ack tells the broker that the message is safe. After a reconnect it does
	// nothing, and the message comes again.
	Ack func()
	// Reply publishes at QoS 0 over the same connection, and does not wait.
	Reply func(topic string, payload []byte)
}

// receiver takes the messages on some topics, in order, over one connection.
type receiver struct {
	options    *paho.ClientOptions
	topics     []string
	qos        byte
	subscribed func() // it is called once the broker has granted every topic
	deliver    func(Message)
}

// run returns nil if ctx ends after it has subscribed, and otherwise what went wrong.
func (r receiver) run(ctx context.Context) error {
	lost := make(chan error, 1)
	r.options.SetOrderMatters(true)
	r.options.SetConnectionLostHandler(func(_ paho.Client, err error) { lost <- err })
	// The handler is set before connecting, as queued messages arrive before any subscription.
	r.options.SetDefaultPublishHandler(func(client paho.Client, m paho.Message) { r.deliver(newMessage(client, m)) })
	client := paho.NewClient(r.options)
	defer client.Disconnect(quiesceMillis)
	if err := await(ctx, client.Connect()); err != nil {
		return fmt.Errorf("connecting: %w", err)
	}
	if err := subscribe(ctx, client, r.topics, r.qos); err != nil {
		return err
	}
	r.subscribed()
	select {
	case err := <-lost:
		return fmt.Errorf("connection lost: %w", err)
	case <-ctx.Done():
		return nil
	}
}

func subscribe(ctx context.Context, client paho.Client, topics []string, qos byte) error {
	filters := map[string]byte{}
	for _, topic := range topics {
		filters[topic] = qos
	}
	token := client.SubscribeMultiple(filters, nil)
	if err := await(ctx, token); err != nil {
		return fmt.Errorf("subscribing: %w", err)
	}
	for topic, granted := range token.(*paho.SubscribeToken).Result() {
		if granted != qos {
			return fmt.Errorf("the broker does not grant QoS %d on %q; check its access rules", qos, topic)
		}
	}
	return nil
}

func newMessage(client paho.Client, m paho.Message) Message {
	return Message{
		Topic:    m.Topic(),
		Payload:  m.Payload(),
		Retained: m.Retained(),
		Ack:      m.Ack,
		Reply:    func(topic string, payload []byte) { go client.Publish(topic, atMostOnce, false, payload) },
	}
}
