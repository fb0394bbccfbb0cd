package configs

import (
	"crypto/tls"
	"net"
	"regexp"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/text/units"
)

// The longest name of a topic, less room for the endings of a fleet's own.
var topicName = regexp.MustCompile(`^[A-Za-z0-9._-]{1,230}$`)

// Kafka is a consumer group on some topics.
type Kafka struct {
	kafka.Cluster
	Topics []string
	Format payload.Format
	Group  string
	// StatePrefix starts the names of the compacted topics that the group keeps.
	StatePrefix                        string
	SessionTimeout, CheckpointInterval time.Duration
}

// Forward is a topic to which samples from MQTT are passed on.
type Forward struct {
	kafka.Cluster
	Topic string
}

func readCluster(n node) kafka.Cluster {
	var c kafka.Cluster
	for _, item := range n.field("brokers").items() {
		host, port, err := net.SplitHostPort(item.text(""))
		item.expect(n.unused || err == nil && topicName.MatchString(port) && (topicName.MatchString(host) || net.ParseIP(host) != nil), "must be a host and a port, such as kafka-1:9092")
		c.Brokers = append(c.Brokers, item.text(""))
	}
	n.field("brokers").expect(len(c.Brokers) > 0, "is required")
	if n.field("tls").is("true") {
		c.TLS = &tls.Config{MinVersion: tls.VersionTLS12}
	} else if !n.field("tls").is("false") {
		c.TLS = readClientTLS(n)
	}
	if sasl := n.field("sasl"); sasl.anyGiven("username") {
		sasl.only("mechanism", "username", "password", "password_file")
		sasl.field("mechanism").required()
		sasl.field("username").required()
		c.Mechanism = sasl.field("mechanism").choice("plain", "scram-sha-256", "scram-sha-512")
		c.Username, c.Password = sasl.field("username").text(""), sasl.secret("password")
		sasl.field("password").expect(n.unused || c.Password != "", "is required")
	}
	return c
}

func (n node) topic(fallback string) string {
	name := n.text(fallback)
	n.expect(n.unused || topicName.MatchString(name), "must be up to 230 letters, digits, dots, hyphens and underscores")
	return name
}

func readKafka(n node) *Kafka {
	n.only(append([]string{"brokers", "topics", "group", "state_prefix", "session_timeout", "checkpoint_interval", "tls", "sasl"}, formatKeys...)...)
	k := &Kafka{Format: readFormat(n), Cluster: readCluster(n), Group: n.field("group").topic("pipewarden"), SessionTimeout: 30 * time.Second}
	for _, item := range n.field("topics").items() {
		item.expect(!slices.Contains(k.Topics, item.text("")), "is listed twice")
		k.Topics = append(k.Topics, item.topic(""))
	}
	n.field("topics").expect(len(k.Topics) > 0, "is required")
	k.StatePrefix = n.field("state_prefix").topic(k.Group)
	if f := n.field("session_timeout"); f.given() {
		k.SessionTimeout = time.Duration(1e9 * f.between(units.Duration, "1 s", "30 min"))
	}
	k.CheckpointInterval = n.field("checkpoint_interval").duration(time.Minute, day)
	return k
}

func readForward(n node) *Forward {
	n.only("kafka")
	n = n.field("kafka")
	n.only("brokers", "topic", "tls", "sasl")
	n.field("topic").required()
	return &Forward{Cluster: readCluster(n), Topic: n.field("topic").topic("")}
}
