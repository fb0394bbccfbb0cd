// Package notify delivers alerts from the outbox: to Alertmanager, a webhook, e-mail or MQTT.
// Alerts that wait together go out together, so a plant-wide fault is one message and no flood.
package notify

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/sink/outbox"
)

const (
	timeout = 30 * time.Second
	// listed is how many alerts a text spells out.
	listed = 50
)

// Test is the rule of an alert that only tries the delivery.
const Test alerts.Kind = "test"

// Notifier reaches one destination.
type Notifier struct{ configs.Notifier }

// Target is the notifier's queue in the outbox.
func (n Notifier) Target() outbox.Target { return outbox.Target("notify:" + n.Name) }

func (n Notifier) wanted(changes []alerts.Alert) []alerts.Alert {
	return slices.DeleteFunc(slices.Clone(changes), func(a alerts.Alert) bool {
		tooMild := n.CriticalOnly && a.Level != alerts.Critical
		meaningless := n.Kind == "alertmanager" && a.State == alerts.Acknowledged
		return tooMild || meaningless
	})
}

// Parcel returns the changes that the notifier wants, one JSON object to a line.
func (n Notifier) Parcel(changes []alerts.Alert) (outbox.Parcel, error) {
	var lines []byte
	for _, a := range n.wanted(changes) {
		line, err := result.EncodeAlert(a)
		if err != nil {
			return outbox.Parcel{}, err
		}
		lines = append(append(lines, line...), '\n')
	}
	return outbox.Parcel{Target: n.Target(), Lines: lines}, nil
}

// Send delivers a parcel's lines.
func (n Notifier) Send(ctx context.Context, lines []byte) ([]outbox.Refusal, error) {
	var changes []alerts.Alert
	for line := range bytes.Lines(lines) {
		change, err := result.DecodeAlert(line)
		if err != nil {
			return []outbox.Refusal{{Lines: lines, Answer: err.Error()}}, nil
		}
		changes = append(changes, change)
	}
	err := n.Deliver(ctx, changes)
	if final, ok := errors.AsType[refusal](err); ok {
		return []outbox.Refusal{{Lines: lines, Answer: string(final)}}, nil
	}
	return nil, err
}

// refusal is an answer that no retry will change.
type refusal string

func (r refusal) Error() string { return string(r) }

// Close has nothing to release: each delivery has its own connection.
func (Notifier) Close() {}

// Deliver makes one attempt.
func (n Notifier) Deliver(ctx context.Context, changes []alerts.Alert) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	switch n.Kind {
	case "alertmanager":
		return n.post(ctx, strings.TrimSuffix(n.URL, "/")+"/api/v2/alerts", forAlertmanager(changes, time.Now()))
	case "webhook":
		body := map[string]any{"version": 1, "title": subject(changes), "text": text(changes), "alerts": changes}
		return n.post(ctx, n.URL, body)
	case "email":
		return n.mail(ctx, changes)
	}
	return n.publish(ctx, changes)
}

// Remind repeats the firing alerts to Alertmanager, which forgets them when it restarts.
func (n Notifier) Remind(ctx context.Context, firing []alerts.Alert) error {
	firing = n.wanted(firing)
	if n.Kind != "alertmanager" || len(firing) == 0 {
		return nil
	}
	return n.Deliver(ctx, firing)
}

func gravestFirst(changes []alerts.Alert) []alerts.Alert {
	rank := func(a alerts.Alert) int {
		switch {
		case a.State != alerts.Firing:
			return 0
		case a.Level == alerts.Critical:
			return 2
		}
		return 1
	}
	return slices.SortedStableFunc(slices.Values(changes), func(a, b alerts.Alert) int { return rank(b) - rank(a) })
}

func label(a alerts.Alert) string {
	if a.State == alerts.Firing {
		return strings.ToUpper(string(a.Level))
	}
	return strings.ToUpper(string(a.State))
}

func subject(changes []alerts.Alert) string {
	a := gravestFirst(changes)[0]
	line := fmt.Sprintf("[Pipewarden] %s: %s/%s, %s", label(a), a.Component, a.Point, a.Rule.Title())
	if len(changes) > 1 {
		line += fmt.Sprintf(", and %d more", len(changes)-1)
	}
	return line
}

func text(changes []alerts.Alert) string {
	var body strings.Builder
	for i, a := range gravestFirst(changes) {
		if i == listed {
			fmt.Fprintf(&body, "%d more are on the agent's page.\n", len(changes)-listed)
			break
		}
		fmt.Fprintf(&body, "%s, %s\n%s\n\n", label(a), a.Time.UTC().Format("2006-01-02 15:04:05 UTC"), a.Message)
	}
	return strings.TrimSpace(body.String())
}
