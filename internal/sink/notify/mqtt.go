package notify

import (
	"context"
	"crypto/rand"
	"encoding/json"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/ingest/mqtt"
)

func (n Notifier) publish(ctx context.Context, changes []alerts.Alert) error {
	publisher, err := mqtt.Dial(ctx, mqtt.Connection{
		URL: n.URL, ClientID: "pw-alerts-" + rand.Text()[:8], Username: n.Username, Password: n.Password, TLS: n.TLS,
	})
	if err != nil {
		return err
	}
	defer publisher.Close()
	for _, a := range changes {
		message, err := json.Marshal(a)
		if err == nil {
			err = publisher.Publish(ctx, n.Topic, message)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
