// Package broker embeds an MQTT broker, for a site that has none.
package broker

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strconv"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
)

const (
	// redeliveryDelay is how long the broker waits for an acknowledgement.
	redeliveryDelay = time.Minute
	// messageStream is where NATS keeps MQTT messages until their subscribers acknowledge them.
	messageStream = "$MQTT_msgs"
	// patience is how long the broker may take to start, or to rewind its sessions.
	patience = 30 * time.Second
	// tlsTimeoutSeconds is how long a client may take over its TLS handshake.
	tlsTimeoutSeconds = 10
)

// Broker is a running broker.
type Broker struct {
	// Settings are those that it was started with, except that Listen is the address that it got.
	Settings configs.Broker

	server *server.Server
	log    *serverLog
}

// Start runs a broker that keeps its sessions and queues in dir.
func Start(settings configs.Broker, dir string, log *slog.Logger) (*Broker, error) {
	options, err := serverOptions(settings, dir)
	if err != nil {
		return nil, err
	}
	natsServer, err := server.NewServer(options)
	if err != nil {
		return nil, fmt.Errorf("starting the embedded broker: %w", err)
	}
	b := &Broker{Settings: settings, server: natsServer, log: newServerLog(log)}
	natsServer.SetLogger(b.log, false, false)
	natsServer.Start()
	if err := b.awaitReady(); err != nil {
		natsServer.Shutdown()
		return nil, fmt.Errorf("starting the embedded broker: %w", err)
	}
	// The server has written the port that it got into its options.
	b.Settings.Listen = net.JoinHostPort(options.MQTT.Host, strconv.Itoa(options.MQTT.Port))
	return b, nil
}

// serverOptions describe a NATS server that speaks nothing but MQTT to the network.
func serverOptions(settings configs.Broker, dir string) (*server.Options, error) {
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
	return &server.Options{
		ServerName: "pipewarden",
		DontListen: true, // The port for NATS's own protocol stays closed.
		NoSigs:     true, // The agent handles the signals.
		MaxPayload: ingest.MaxMessageSize,
		JetStream:  true,
		StoreDir:   dir,
		SyncAlways: true, // A message must be on disk before its publisher gets an acknowledgement.
		MQTT: server.MQTTOpts{
			Host:       host,
			Port:       port,
			Username:   settings.Username,
			Password:   settings.Password,
			TLSConfig:  settings.TLS,
			TLSTimeout: tlsTimeoutSeconds,
			AckWait:    redeliveryDelay,
		},
	}, nil
}

// awaitReady returns why the server did not start, which NATS tells only to its log.
func (b *Broker) awaitReady() error {
	select {
	case err := <-b.log.fatal:
		return err
	default:
	}
	if !b.server.ReadyForConnections(patience) {
		return errors.New("it did not become ready")
	}
	return nil
}

// Rewind makes the sessions that are offline start again at their oldest unacknowledged message.
// Left alone, the broker would repeat those only after a delay, behind newer ones, when they are too late to count.
func (b *Broker) Rewind(ctx context.Context) error {
	connection, err := nats.Connect("", nats.InProcessServer(b.server))
	if err != nil {
		return err
	}
	defer connection.Close()
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	client, err := jetstream.New(connection)
	if err != nil {
		return err
	}
	stream, err := client.Stream(ctx, messageStream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil // No client has connected yet.
	}
	if err != nil {
		return err
	}
	consumers := stream.ListConsumers(ctx)
	var failures []error
	for consumer := range consumers.Info() {
		offline := !consumer.PushBound
		if offline && consumer.NumAckPending > 0 {
			_, err := stream.ResetConsumer(ctx, consumer.Name)
			failures = append(failures, err)
		}
	}
	return errors.Join(append(failures, consumers.Err())...)
}

// Storing reports whether the broker can store messages. It stops for good when its disk fills.
func (b *Broker) Storing() bool { return b.server.JetStreamEnabled() && !b.log.diskFull.Load() }

// Stop shuts the broker down and waits for it.
func (b *Broker) Stop() {
	b.server.Shutdown()
	b.server.WaitForShutdown()
}
