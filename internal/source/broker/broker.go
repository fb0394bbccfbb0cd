// Package broker embeds an MQTT broker, for a site that has none.
package broker

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/mqtt"
)

const (
	// redeliveryDelay is how long the broker waits for an acknowledgement.
	redeliveryDelay = time.Minute
	// messageStream is where NATS keeps MQTT messages until their subscribers acknowledge them.
	messageStream = "$MQTT_msgs"
)

// Broker is a running broker.
type Broker struct {
	// Settings are those it was started with, Listen being the address it got.
	Settings configs.Broker

	server *server.Server
	failed *atomic.Bool
}

// Start runs a broker that keeps its sessions and queues in dir.
func Start(settings configs.Broker, dir string, log *slog.Logger) (*Broker, error) {
	host, portText, err := net.SplitHostPort(settings.Listen)
	if err != nil {
		return nil, err
	}
	port, err := strconv.Atoi(portText)
	if err != nil {
		return nil, err
	}
	if port == 0 {
		port = server.RANDOM_PORT
	}
	options := &server.Options{
		ServerName: "pipewarden", DontListen: true, NoSigs: true, MaxPayload: ingest.MaxMessageSize,
		JetStream: true, StoreDir: dir, SyncAlways: true, // a publisher's acknowledgement must mean "on disk" too
		MQTT: server.MQTTOpts{
			Host: host, Port: port, Username: settings.Username, Password: settings.Password,
			TLSConfig: settings.TLS, TLSTimeout: 10, AckWait: redeliveryDelay,
		},
	}
	s, err := server.NewServer(options)
	if err != nil {
		return nil, fmt.Errorf("starting the embedded broker: %w", err)
	}
	bridge := logBridge{log: log.With("part", "broker"), fatal: make(chan error, 1), failed: &atomic.Bool{}}
	s.SetLogger(bridge, false, false)
	s.Start()
	select {
	case err = <-bridge.fatal:
	default:
		if !s.ReadyForConnections(30 * time.Second) {
			err = errors.New("it did not become ready")
		}
	}
	if err != nil {
		s.Shutdown()
		return nil, fmt.Errorf("starting the embedded broker: %w", err)
	}
	settings.Listen = net.JoinHostPort(host, strconv.Itoa(options.MQTT.Port))
	return &Broker{Settings: settings, server: s, failed: bridge.failed}, nil
}

// Rewind makes the sessions that are offline start again at their oldest unacknowledged message.
// Left alone, the broker would repeat those only after a delay, behind newer ones, when they are too late to count.
func (b *Broker) Rewind(ctx context.Context) error {
	connection, err := nats.Connect("", nats.InProcessServer(b.server))
	if err != nil {
		return err
	}
	defer connection.Close()
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	client, err := jetstream.New(connection)
	if err != nil {
		return err
	}
	stream, err := client.Stream(ctx, messageStream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil // no client has connected yet
	} else if err != nil {
		return err
	}
	consumers := stream.ListConsumers(ctx)
	for consumer := range consumers.Info() {
		if !consumer.PushBound && consumer.NumAckPending > 0 {
			_, failure := stream.ResetConsumer(ctx, consumer.Name)
			err = errors.Join(err, failure)
		}
	}
	return errors.Join(err, consumers.Err())
}

// Storing reports whether the broker can store messages. It stops for good when its disk fills.
func (b *Broker) Storing() bool { return b.server.JetStreamEnabled() && !b.failed.Load() }

// Stop shuts the broker down and waits for it.
func (b *Broker) Stop() {
	b.server.Shutdown()
	b.server.WaitForShutdown()
}

// Connection reaches a broker with the given settings from its own machine.
func Connection(settings configs.Broker) mqtt.Connection {
	address := settings.Listen
	if host, port, _ := net.SplitHostPort(address); net.ParseIP(host).IsUnspecified() {
		address = net.JoinHostPort("127.0.0.1", port)
	}
	connection := mqtt.Connection{URL: "tcp://" + address, Username: settings.Username, Password: settings.Password}
	if settings.TLS == nil {
		return connection
	}
	// The certificate names the host as the plant knows it, not as loopback. So
	// instead of its name, check that it is the very certificate that was configured.
	own := settings.TLS.Certificates[0].Certificate[0]
	connection.URL = "ssl://" + address
	connection.TLS = &tls.Config{
		InsecureSkipVerify: true, //nolint:gosec // VerifyConnection pins the certificate
		VerifyConnection: func(state tls.ConnectionState) error {
			if !bytes.Equal(state.PeerCertificates[0].Raw, own) {
				return errors.New("the certificate is not the embedded broker's")
			}
			return nil
		},
	}
	return connection
}

// logBridge passes the broker's messages to the agent's log.
type logBridge struct {
	log    *slog.Logger
	fatal  chan error
	failed *atomic.Bool // a write has
}

func (l logBridge) Tracef(string, ...any)           {}
func (l logBridge) Debugf(string, ...any)           {}
func (l logBridge) Noticef(format string, v ...any) { l.log.Debug(fmt.Sprintf(format, v...)) }
func (l logBridge) Warnf(format string, v ...any)   { l.log.Warn(l.watch(fmt.Sprintf(format, v...))) }
func (l logBridge) Errorf(format string, v ...any)  { l.log.Error(l.watch(fmt.Sprintf(format, v...))) }

// watch notes a failed write, which the broker tells of in no other way.
func (l logBridge) watch(message string) string {
	if strings.Contains(message, syscall.ENOSPC.Error()) {
		l.failed.Store(true)
	}
	return message
}

func (l logBridge) Fatalf(format string, v ...any) {
	select {
	case l.fatal <- fmt.Errorf(format, v...):
	default:
		l.Errorf(format, v...)
	}
}
