// Package configs loads and validates Pipewarden's configuration. The YAML files
// beside this one show every key.
//
// Quantities are converted to fractions of strain, MPa, °C and mm.
package configs

import (
	"crypto/tls"
	"fmt"
	"log/slog"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/ingest/recording"
)

// Config is a valid configuration.
type Config struct {
	StateDir  string
	Ledger    Ledger
	HTTP      HTTP
	LogLevel  slog.Level
	LogJSON   bool
	Broker    *Broker // nil without the embedded broker
	Sources   []MQTT
	Kafka     *Kafka    // nil without that source
	Forward   *Forward  // likewise
	InfluxDB  *InfluxDB // nil if results stay in the ledger
	Tolerance ingest.Tolerance
	Files     recording.Options
	MaxFuture time.Duration // how far a message's time may lead the agent's clock
	Outlook                 // for the points that do not say otherwise
	Notifiers []Notifier
	Report    Report
	Channels  map[string]*Channel // by [ingest.ChannelKey]
	Materials []Material          // built in and configured, by name
	Points    []Point
	Notices   []string // what is allowed but probably unintended
	Secrets   []string // every password and token, to be kept out of all output
}

// Ledger says what the ledger keeps. Sizes are in bytes.
type Ledger struct {
	KeepSamples, CommitInterval        time.Duration
	SamplesLimit, OutboxLimit, MinFree int64
	CommitMessages                     int // how many a commit waits for, up to CommitInterval
}

// HTTP is the agent's own server.
type HTTP struct {
	Listen string
	Token  string      // empty for no authentication
	TLS    *tls.Config // nil for no encryption
}

// Redact hides every secret in a text.
func (c *Config) Redact(text string) string {
	for _, secret := range c.Secrets {
		text = strings.ReplaceAll(text, secret, "[secret]")
	}
	return text
}

// Broker is the embedded MQTT broker.
type Broker struct {
	Listen             string
	Username, Password string
	TLS                *tls.Config
}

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

// InfluxDB is where results are written.
type InfluxDB struct {
	URL, Org, Bucket, Token string
	TLS                     *tls.Config
	TrendInterval           time.Duration // of event time, per strain and temperature point
}

// Fault is one thing wrong with a configuration.
type Fault struct {
	Key     string // such as components[0].pipe.wall
	Line    int    // 0 if the value came from the environment
	Message string
}

// Faults is everything wrong with a configuration.
type Faults []Fault

func (faults Faults) Error() string {
	lines := make([]string, len(faults))
	for i, f := range faults {
		lines[i] = f.Message
		if f.Key != "" {
			lines[i] = f.Key + ": " + f.Message
		}
		if f.Line > 0 {
			lines[i] = fmt.Sprintf("line %d: %s", f.Line, lines[i])
		}
	}
	return strings.Join(lines, "\n")
}

// Plant returns what is monitored. It shares the configuration's channels and points.
func (c *Config) Plant() *Plant {
	return &Plant{Channels: c.Channels, Points: c.Points, Tolerance: c.Tolerance}
}
