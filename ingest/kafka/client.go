// Package kafka reads and writes Kafka partitions, and shares them in a consumer group.
package kafka

import (
	"crypto/tls"
	"errors"
	"fmt"
	"time"

	kafkago "github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/sasl"
	"github.com/segmentio/kafka-go/sasl/plain"
	"github.com/segmentio/kafka-go/sasl/scram"
)

const (
	dialTimeout   = 5 * time.Second
	answerTimeout = 15 * time.Second
	// metadataTTL is how long the cluster's topics and their leaders are cached.
	metadataTTL = 3 * time.Second
)

// Cluster says how to reach Kafka.
type Cluster struct {
	Brokers []string
	TLS     *tls.Config // nil for no encryption
	// Mechanism is plain, scram-sha-256 or scram-sha-512, or empty for no authentication.
	Mechanism, Username, Password string
}

// mechanism returns nil for no authentication.
func (c Cluster) mechanism() (sasl.Mechanism, error) {
	switch c.Mechanism {
	case "":
		return nil, nil
	case "plain":
		return plain.Mechanism{Username: c.Username, Password: c.Password}, nil
	case "scram-sha-256":
		return c.scram(scram.SHA256)
	case "scram-sha-512":
		return c.scram(scram.SHA512)
	}
	return nil, fmt.Errorf("%q is not a SASL mechanism", c.Mechanism)
}

func (c Cluster) scram(algorithm scram.Algorithm) (sasl.Mechanism, error) {
	mechanism, err := scram.Mechanism(algorithm, c.Username, c.Password)
	if err != nil {
		// The library's error quotes the password, so it is not passed on.
		return nil, errors.New("the username or the password holds a character that SCRAM forbids")
	}
	return mechanism, nil
}

// Client is safe for concurrent use.
type Client struct {
	client    kafkago.Client
	transport *kafkago.Transport

	// A consumer group makes connections of its own, with these.
	brokers []string
	dialer  *kafkago.Dialer
}

// NewClient does not connect yet.
func NewClient(cluster Cluster, id string) (*Client, error) {
	mechanism, err := cluster.mechanism()
	if err != nil {
		return nil, err
	}
	transport := &kafkago.Transport{ClientID: id, TLS: cluster.TLS, SASL: mechanism, MetadataTTL: metadataTTL}
	return &Client{
		client:    kafkago.Client{Addr: kafkago.TCP(cluster.Brokers...), Transport: transport, Timeout: answerTimeout},
		transport: transport,
		brokers:   cluster.Brokers,
		dialer: &kafkago.Dialer{
			ClientID:      id,
			TLS:           cluster.TLS,
			SASLMechanism: mechanism,
			Timeout:       dialTimeout,
			DualStack:     true,
		},
	}, nil
}

// Close drops the connections.
func (c *Client) Close() { c.transport.CloseIdleConnections() }
