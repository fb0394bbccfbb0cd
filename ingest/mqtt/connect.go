// Package mqtt exchanges messages with an MQTT 3.1.1 broker at QoS 1.
package mqtt

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
)

const (
	// These are MQTT's levels of quality of service.
	atMostOnce  = 0
	atLeastOnce = 1
	// version311 is the number of MQTT 3.1.1 in a request to connect.
	version311 = 4

	connectTimeout   = 10 * time.Second
	pingTimeout      = 10 * time.Second
	answerTimeout    = 30 * time.Second
	defaultKeepAlive = 30 * time.Second
	// quiesceMillis lets acknowledgements that are already queued leave before a disconnect.
	quiesceMillis = 500
)

// Connection says how to reach a broker.
type Connection struct {
	URL                string
	ClientID           string
	Username, Password string
	TLS                *tls.Config // nil trusts the system's authorities
	// KeepAlive is the silence after which the link is probed. Zero means 30 s.
	KeepAlive time.Duration
}

func (c Connection) options() *paho.ClientOptions {
	keepAlive := cmp.Or(c.KeepAlive, defaultKeepAlive)
	return paho.NewClientOptions().
		AddBroker(c.URL).
		SetClientID(c.ClientID).
		SetUsername(c.Username).
		SetPassword(c.Password).
		SetTLSConfig(c.TLS).
		SetProtocolVersion(version311).
		SetConnectTimeout(connectTimeout).
		SetAutoReconnect(false).
		SetKeepAlive(keepAlive).
		SetPingTimeout(min(keepAlive, pingTimeout)).
		SetWriteTimeout(answerTimeout)
}

// await returns once the broker has answered a request, or has taken too long.
func await(ctx context.Context, token paho.Token) error {
	select {
	case <-token.Done():
		return token.Error()
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(answerTimeout):
		return errors.New("the broker does not answer")
	}
}
