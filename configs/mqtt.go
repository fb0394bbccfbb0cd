package configs

import (
	"cmp"
	"crypto/tls"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest/payload"
)

var (
	plainMQTTSchemes     = []string{"tcp", "mqtt", "ws"}
	encryptedMQTTSchemes = []string{"ssl", "tls", "mqtts", "wss"}
)

// MQTT is a subscription to a broker.
type MQTT struct {
	URL                string // empty for the embedded broker
	Topics             []string
	Format             payload.Format
	ClientID           string // empty to derive one from the ledger
	Username, Password string
	TLS                *tls.Config
	KeepAlive          time.Duration
}

// Describe names the topics, the broker and the format.
func (m MQTT) Describe() string {
	broker := cmp.Or(m.URL, "the embedded broker")
	return fmt.Sprintf("%s on %s, as %s", strings.Join(m.Topics, ", "), broker, m.Format.Name)
}

// readMQTT also adds the source to config.Sources.
func readMQTT(n node, config *Config) Source {
	n.only(withFormatKeys("url", "topics", "client_id", "username", "password", "password_file", "tls", "keepalive")...)
	n.setDefaults(defaults{"keepalive": "30 s"})
	source := MQTT{
		Format:    readFormat(n),
		ClientID:  n.field("client_id").text(),
		Username:  n.field("username").text(),
		Password:  n.secret("password"),
		TLS:       readClientTLS(n.field("tls")),
		KeepAlive: n.field("keepalive").durationBetween("2 s", "1 h"),
	}
	n.field("username").expect(source.Password == "" || source.Username != "", "is required with a password")
	if address := n.field("url"); address.given() {
		source.URL = readBrokerURL(address, source.TLS)
	} else {
		address.expect(config.Broker != nil, "is required, unless a broker section starts the embedded broker")
	}
	for _, item := range n.field("topics").items() {
		filter := item.text()
		item.expect(n.offline || isTopicFilter(filter),
			"is not an MQTT topic filter: + and # stand for a whole level, and # comes last")
		source.Topics = append(source.Topics, filter)
	}
	n.field("topics").expect(len(source.Topics) > 0, "is required")
	sharesSession := slices.ContainsFunc(config.Sources, func(other MQTT) bool {
		return other.URL == source.URL && other.ClientID == source.ClientID
	})
	n.field("client_id").expect(n.offline || !sharesSession,
		"must differ between sources on one broker, or they disconnect each other")
	config.Sources = append(config.Sources, source)
	return source
}

// readBrokerURL adds MQTT's usual port to a URL that has none, unless it is a WebSocket's.
func readBrokerURL(n node, security *tls.Config) string {
	const example = "tcp://127.0.0.1:1883 or ssl://broker:8883"
	parsed := n.url(example, slices.Concat(plainMQTTSchemes, encryptedMQTTSchemes))
	encrypted := slices.Contains(encryptedMQTTSchemes, parsed.Scheme)
	n.expect(n.offline || security == nil || encrypted,
		"must start with ssl://, mqtts:// or wss:// for the tls section to take effect")
	switch {
	case parsed.Port() != "" || parsed.Host == "" || strings.HasPrefix(parsed.Scheme, "ws"):
	case encrypted:
		parsed.Host += ":8883"
	default:
		parsed.Host += ":1883"
	}
	return parsed.String()
}

func isTopicFilter(filter string) bool {
	levels := strings.Split(filter, "/")
	for i, level := range levels {
		isWildcard := level == "+" || level == "#" && i == len(levels)-1
		if !isWildcard && strings.ContainsAny(level, "+#") {
			return false
		}
	}
	return filter != ""
}
