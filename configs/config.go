// Package configs loads and validates Pipewarden's configuration, from YAML, TOML or JSON. The YAML files beside this
// one show every key.
//
// A value comes from the first of these that has it: a flag, a PIPEWARDEN_ variable, the file, and the default.
// Quantities are converted to fractions of strain, MPa, °C and mm.
package configs

import (
	"crypto/tls"
	"log/slog"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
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
	Forward   *Forward  // nil unless samples are passed on to Kafka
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

	// AllSources lists the sources of every kind, those of Sources and Kafka included, in the file's order.
	AllSources []Source
}

// Plant returns what is monitored. It shares the configuration's channels and points.
func (c *Config) Plant() *Plant {
	return &Plant{Channels: c.Channels, Points: c.Points, Tolerance: c.Tolerance}
}

// Redact hides every secret in a text.
func (c *Config) Redact(text string) string {
	for _, secret := range c.Secrets {
		text = strings.ReplaceAll(text, secret, "[secret]")
	}
	return text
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

// Broker is the embedded MQTT broker.
type Broker struct {
	Listen             string
	Username, Password string
	TLS                *tls.Config
}

// InfluxDB is where results are written.
type InfluxDB struct {
	URL, Org, Bucket, Token string
	TLS                     *tls.Config
	TrendInterval           time.Duration // of event time, per strain and temperature point
}

// Report holds the settings of the reports.
type Report struct {
	Title string
	Font  string // a TrueType file, or empty
}
