package survey

import (
	"context"
	"time"

	"github.com/pipewarden/pipewarden/ingest/mqtt"
	"github.com/pipewarden/pipewarden/ingest/payload"
)

// MQTT returns a Receiver that disturbs no other client. It publishes nothing, unless
// askBirths lets it request the births of Sparkplug nodes whose aliases it does not know.
func MQTT(connection mqtt.Connection, topics []string, askBirths bool) Receiver {
	return func(ctx context.Context, handle Handler) error {
		return mqtt.Listen(ctx, connection, topics, func(message mqtt.Message) {
			replies := handle(payload.Message{
				Topic:    message.Topic,
				Body:     message.Payload,
				Arrival:  time.Now().UnixNano(),
				Retained: message.Retained,
			})
			if !askBirths {
				return
			}
			for _, reply := range replies {
				message.Reply(reply.Topic, reply.Body)
			}
		})
	}
}
