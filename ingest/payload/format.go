package payload

import (
	"time"

	"github.com/pipewarden/pipewarden/ingest"
)

// The names of the formats. docs/messages.md has an example of each.
const (
	JSON      = "json"
	Tag       = "tag"
	Waveform  = "waveform"
	Telegraf  = "telegraf"
	Influx    = "influx"
	SenML     = "senml"
	Number    = "number"
	Sparkplug = "sparkplug"
)

// Format says how a source's messages are written. The zero value is flat JSON.
type Format struct {
	Name string
	// Channel makes a channel's name from parts of a message, as in "{device}/{name}".
	Channel string
	// Paths replace the usual keys of a JSON format.
	Paths Paths
	// SampleRate, in Hz, is that of waveform blocks that state none.
	SampleRate float64
	// TimeUnit is that of Unix times. With zero, their size tells it.
	TimeUnit time.Duration
	// Good lists the qualities of a usable value. Without it, only those that are plain are understood.
	Good []string
	// TrustClock keeps a device's times even where their arrival shows that its clock has jumped.
	TrustClock bool
	// NoRebirth forbids asking a Sparkplug node for its births.
	NoRebirth bool
}

// Paths say where the parts of a JSON message are. Dots part the keys of nested objects.
type Paths struct {
	Records string // from the top of the message; the others start at a record
	Time    string
	Values  string
	Name    string
	Value   string
	Quality string
	Rate    string
}

// Check reports what is wrong with the format's Channel, if anything is.
func (f Format) Check() error {
	_, err := parseTemplate(f)
	return err
}

// asKeys returns the paths in the form in which a message's keys are compared.
func (p Paths) asKeys() Paths {
	for _, path := range []*string{&p.Records, &p.Time, &p.Values, &p.Name, &p.Value, &p.Quality, &p.Rate} {
		*path = ingest.ChannelKey(*path)
	}
	return p
}
