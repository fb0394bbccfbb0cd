package configs

import (
	"crypto/tls"
	"fmt"
	"net"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/ingest/payload"
)

// topicName allows Kafka's longest name, less room for the endings that a fleet adds to name its own topics.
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

// Describe names the topics, the brokers and the group.
func (k *Kafka) Describe() string {
	topics := strings.Join(k.Topics, ", ")
	return fmt.Sprintf("%s on Kafka at %s, in the group %s", topics, strings.Join(k.Brokers, ", "), k.Group)
}

// Forward is a topic to which samples from MQTT are passed on.
type Forward struct {
	kafka.Cluster
	Topic string
}

// readKafka also sets config.Kafka.
func readKafka(n node, config *Config) Source {
	n.expect(config.Kafka == nil, "an agent joins one consumer group; list all the topics under one kafka source")
	n.only(withFormatKeys(
		"brokers", "topics", "group", "state_prefix", "session_timeout", "checkpoint_interval", "tls", "sasl")...)
	n.setDefaults(defaults{"group": "pipewarden", "session_timeout": "30 s", "checkpoint_interval": "1 min"})
	source := &Kafka{Format: readFormat(n), Cluster: readCluster(n), Group: readTopicName(n.field("group"))}
	for _, item := range n.field("topics").items() {
		item.expect(!slices.Contains(source.Topics, item.text()), "is listed twice")
		source.Topics = append(source.Topics, readTopicName(item))
	}
	n.field("topics").expect(len(source.Topics) > 0, "is required")
	source.StatePrefix = source.Group
	if prefix := n.field("state_prefix"); prefix.given() {
		source.StatePrefix = readTopicName(prefix)
	}
	source.SessionTimeout = n.field("session_timeout").durationBetween("1 s", "30 min")
	source.CheckpointInterval = n.field("checkpoint_interval").duration(day)
	config.Kafka = source
	return source
}

// readForward needs the sources to have been read.
func readForward(section node, config *Config) *Forward {
	section.only("kafka")
	n := section.field("kafka")
	n.only("brokers", "topic", "tls", "sasl")
	n.field("topic").required()
	forward := &Forward{Cluster: readCluster(n), Topic: readTopicName(n.field("topic"))}
	section.expect(len(config.Sources) > 0, "passes on samples from MQTT, and there is no mqtt source")
	section.expect(config.Kafka == nil || !slices.Contains(config.Kafka.Topics, forward.Topic),
		"must not write to a topic that this agent reads, or it would count each sample twice")
	return forward
}

func readCluster(n node) kafka.Cluster {
	var cluster kafka.Cluster
	for _, item := range n.field("brokers").items() {
		address := item.text()
		item.expect(n.offline || isBrokerAddress(address), "must be a host and a port, such as kafka-1:9092")
		cluster.Brokers = append(cluster.Brokers, address)
	}
	n.field("brokers").expect(len(cluster.Brokers) > 0, "is required")
	if security := n.field("tls"); security.is("true") {
		cluster.TLS = &tls.Config{MinVersion: tls.VersionTLS12}
	} else if !security.is("false") {
		cluster.TLS = readClientTLS(security)
	}
	if sasl := n.field("sasl"); sasl.givenAsSection("username") {
		sasl.only("mechanism", "username", "password", "password_file")
		sasl.field("mechanism").required()
		sasl.field("username").required()
		cluster.Mechanism = sasl.field("mechanism").choice("plain", "scram-sha-256", "scram-sha-512")
		cluster.Username = sasl.field("username").text()
		cluster.Password = sasl.secret("password")
		sasl.field("password").expect(n.offline || cluster.Password != "", "is required")
	}
	return cluster
}

// isBrokerAddress allows a host and a port the characters of a topic's name, which keeps credentials out of the log.
func isBrokerAddress(address string) bool {
	host, port, err := net.SplitHostPort(address)
	return err == nil && topicName.MatchString(port) && (topicName.MatchString(host) || net.ParseIP(host) != nil)
}

func readTopicName(n node) string {
	name := n.text()
	n.expect(n.offline || topicName.MatchString(name),
		"must be up to 230 letters, digits, dots, hyphens and underscores")
	return name
}
