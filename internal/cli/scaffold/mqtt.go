package scaffold

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"strconv"
	"strings"

	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/source/survey"
)

// PasswordVariable is the environment variable that holds a broker's
// password, which keeps that off the command line and out of the configuration.
const PasswordVariable = "MQTT_PASSWORD"

// Broker is an MQTT broker that was listened to.
type Broker struct {
	URL      string
	Username string
	Topics   []string
}

// Findings turns what was heard into channels, and into one source for each message format that had any.
func (b Broker) Findings(formats []survey.Findings) Findings {
	found := Findings{Origin: b.URL}
	var sources strings.Builder
	sources.WriteString("sources:\n")
	for i, heard := range formats {
		if len(heard.Channels) == 0 {
			continue
		}
		if len(formats) == 1 {
			b.writeSource(&sources, heard.Format, b.Topics, "")
		} else {
			// Each of several sources takes only the topics that it was heard on, in a session of its own.
			clientID := fmt.Sprintf("pipewarden-%s-%d", strings.ToLower(rand.Text()[:6]), i+1)
			b.writeSource(&sources, heard.Format, heard.Topics(), clientID)
		}
		for _, c := range heard.Channels {
			found.Channels = append(found.Channels, Channel{Name: c.Name, Unit: c.Unit, Examples: c.Examples})
		}
	}
	found.Sections = sources.String()
	return found
}

func (b Broker) writeSource(text *strings.Builder, format payload.Format, topics []string, clientID string) {
	writeKey := func(key, value string) {
		if value != "" {
			fmt.Fprintf(text, "      %s: %s\n", key, literal(value))
		}
	}
	text.WriteString("  - mqtt:\n")
	writeKey("url", b.URL)
	text.WriteString("      topics:\n")
	for _, topic := range topics {
		fmt.Fprintf(text, "        - %s\n", literal(topic))
	}
	writeKey("format", cmp.Or(format.Name, payload.JSON))
	writeKey("client_id", clientID)
	if b.Username != "" {
		writeKey("username", b.Username)
		text.WriteString("      password: ${" + PasswordVariable + "}\n")
	}
	writeKey("channel", format.Channel)
	if paths := format.Paths; paths != (payload.Paths{}) {
		text.WriteString("      paths:\n")
		writeKey("  records", paths.Records)
		writeKey("  time", paths.Time)
		writeKey("  values", paths.Values)
		writeKey("  name", paths.Name)
		writeKey("  value", paths.Value)
		writeKey("  quality", paths.Quality)
		writeKey("  rate", paths.Rate)
	}
}

// literal quotes text, and escapes what the configuration would take for an environment variable.
func literal(text string) string { return strconv.Quote(strings.ReplaceAll(text, "${", "$${")) }
