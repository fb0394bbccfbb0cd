package cli

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/ingest/mqtt"
	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/cli/scaffold"
	"github.com/pipewarden/pipewarden/internal/source/survey"
)

// passwordVariable keeps the password off the command line, and out of the file that init writes.
const passwordVariable = "MQTT_PASSWORD"

// brokerSurvey is how init listens to a broker.
type brokerSurvey struct {
	url, username string
	topics        []string
	duration      time.Duration
	askBirths     bool
}

func (b *brokerSurvey) flags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&b.url, "mqtt", "", "listen to the broker at this `URL`, such as tcp://127.0.0.1:1883, instead of reading files")
	flags.StringArrayVar(&b.topics, "topic", []string{"#"}, "a topic `filter` to listen to; may be repeated")
	flags.DurationVar(&b.duration, "listen", 30*time.Second, "listen for this `time`")
	flags.StringVar(&b.username, "username", "", "the broker's `user`; the password is taken from $"+passwordVariable)
	flags.BoolVar(&b.askBirths, "rebirth", false, "ask Sparkplug nodes for their births, which hold the names")
}

func (b *brokerSurvey) run(cmd *cobra.Command) (found scaffold.Findings, err error) {
	if parsed, err := url.Parse(b.url); err != nil || parsed.Port() == "" || parsed.User != nil || parsed.RawQuery != "" || b.duration <= 0 {
		return found, usageError{errors.New("--mqtt needs a URL such as tcp://127.0.0.1:1883, with no credentials in it, and --listen a time above zero")}
	}
	connection := mqtt.Connection{URL: b.url, ClientID: "pw-init-" + rand.Text()[:8]}
	if b.username != "" {
		connection.Username, connection.Password = b.username, os.Getenv(passwordVariable)
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "Listening for %s...\n", b.duration)
	formats, err := survey.Listen(cmd.Context(), survey.MQTT(connection, b.topics, b.askBirths), nil, b.duration)
	if err != nil {
		return found, err
	}
	found = scaffold.Findings{Origin: b.url, Sections: "sources:\n"}
	named := map[string]bool{}
	for i, f := range formats {
		(&hearing{name: "as " + f.Format.Name, found: f}).describe(cmd.ErrOrStderr())
		if len(f.Channels) == 0 {
			continue
		}
		found.Sections += b.source(f, i, len(formats) > 1)
		for _, c := range f.Channels {
			if !named[c.Name] {
				named[c.Name], found.Channels = true, append(found.Channels, scaffold.Channel{Name: c.Name, Unit: c.Unit, Examples: c.Examples})
			}
		}
	}
	if len(found.Channels) == 0 {
		return found, fmt.Errorf("no channel came within %s; try a longer --listen, or another --topic", b.duration)
	}
	return found, nil
}

// source writes one format's source. Among several, each takes only the topics that it was heard on.
func (b *brokerSurvey) source(f survey.Findings, index int, several bool) string {
	var text strings.Builder
	key := func(name, value string) {
		if value != "" {
			fmt.Fprintf(&text, "      %s: %q\n", name, strings.ReplaceAll(value, "${", "$${"))
		}
	}
	topics := b.topics
	if several {
		topics = f.Topics()
	}
	text.WriteString("  - mqtt:\n")
	key("url", b.url)
	text.WriteString("      topics:\n")
	for _, topic := range topics {
		fmt.Fprintf(&text, "        - %q\n", strings.ReplaceAll(topic, "${", "$${"))
	}
	if key("format", cmp.Or(f.Format.Name, payload.JSON)); several {
		key("client_id", fmt.Sprintf("pipewarden-%s-%d", strings.ToLower(rand.Text()[:6]), index+1))
	}
	if key("username", b.username); b.username != "" {
		text.WriteString("      password: ${" + passwordVariable + "}\n")
	}
	key("channel", f.Format.Channel)
	if p := f.Format.Paths; p != (payload.Paths{}) {
		text.WriteString("      paths:\n")
		for _, path := range [][2]string{{"records", p.Records}, {"time", p.Time}, {"values", p.Values}, {"name", p.Name}, {"value", p.Value}, {"quality", p.Quality}, {"rate", p.Rate}} {
			key("  "+path[0], path[1])
		}
	}
	return text.String()
}
