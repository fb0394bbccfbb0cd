package cli

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net/url"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/ingest/mqtt"
	"github.com/pipewarden/pipewarden/internal/cli/scaffold"
	"github.com/pipewarden/pipewarden/internal/source/survey"
)

// mqttFinder finds channels for init by listening to a broker.
type mqttFinder struct {
	broker    scaffold.Broker
	duration  time.Duration
	askBirths bool
}

func (f *mqttFinder) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.broker.URL, "mqtt", "",
		"listen to the broker at this `URL`, such as tcp://127.0.0.1:1883, instead of reading files")
	flags.StringArrayVar(&f.broker.Topics, "topic", []string{"#"}, "a topic `filter` to listen to; may be repeated")
	flags.DurationVar(&f.duration, "listen", 30*time.Second, "listen for this `time`")
	flags.StringVar(&f.broker.Username, "username", "",
		"the broker's `user`; the password is taken from $"+scaffold.PasswordVariable)
	flags.BoolVar(&f.askBirths, "rebirth", false, "ask Sparkplug nodes for their births, which hold the names")
}

func (f *mqttFinder) chosen([]string) bool { return f.broker.URL != "" }

func (f *mqttFinder) find(cmd *cobra.Command, _ []string) (scaffold.Findings, error) {
	if !isPlainBrokerURL(f.broker.URL) || f.duration <= 0 {
		return scaffold.Findings{}, usageError{errors.New("--mqtt needs a URL such as tcp://127.0.0.1:1883, " +
			"with no credentials in it, and --listen a time above zero")}
	}
	connection := mqtt.Connection{URL: f.broker.URL, ClientID: "pw-init-" + rand.Text()[:8]}
	if f.broker.Username != "" {
		connection.Username = f.broker.Username
		connection.Password = os.Getenv(scaffold.PasswordVariable)
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "Listening for %s...\n", f.duration)
	receive := survey.MQTT(connection, f.broker.Topics, f.askBirths)
	formats, err := survey.Listen(cmd.Context(), receive, nil, f.duration)
	if err != nil {
		return scaffold.Findings{}, err
	}
	for _, heard := range formats {
		printMessages(cmd.ErrOrStderr(), "as "+heard.Format.Name, heard)
	}
	found := f.broker.Findings(formats)
	if len(found.Channels) == 0 {
		return found, fmt.Errorf("no channel came within %s; try a longer --listen, or another --topic", f.duration)
	}
	return found, nil
}

// isPlainBrokerURL accepts a URL with a port and with no place for a secret, since init writes it into a file.
func isPlainBrokerURL(text string) bool {
	parsed, err := url.Parse(text)
	return err == nil && parsed.Port() != "" && parsed.User == nil && parsed.RawQuery == ""
}
