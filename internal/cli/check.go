package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/configs"
)

type checkOptions struct {
	config    string
	listenFor time.Duration
	askBirths bool
}

func checkCommand() *cobra.Command {
	var o checkOptions
	cmd := &cobra.Command{
		Use:   "check --config FILE [RECORDING...]",
		Short: "Validate a configuration, and say what each point will compute",
		Long: "Check validates a configuration, and says what each point will compute.\n" +
			"Given recordings, it also says how their channels were exported, and whether their samples are enough.",
		Example: "  pipewarden check --config configs/example.yaml\n" +
			"  pipewarden check --config plant.yaml january.csv\n" +
			"  pipewarden check --config plant.yaml --listen 10s",
		Args: cobra.ArbitraryArgs,
		RunE: o.run,
	}
	configFlag(cmd, &o.config)
	flags := cmd.Flags()
	flags.DurationVar(&o.listenFor, "listen", 0,
		"listen to the sources for this `time`, and show which channels arrive")
	flags.BoolVar(&o.askBirths, "rebirth", false,
		"while listening, ask Sparkplug nodes for their births, which hold the names")
	fileFlags(cmd)
	return cmd
}

func (o *checkOptions) run(cmd *cobra.Command, paths []string) error {
	config, err := loadConfig(o.config, configs.Service)
	if err != nil {
		return err
	}
	sources := hearings(config, o.askBirths)
	listens := o.listenFor > 0
	if o.listenFor < 0 || o.askBirths && !listens || listens && len(sources) == 0 {
		return usageError{errors.New(
			"--listen needs a source in the configuration and a time above zero, and --rebirth needs --listen")}
	}
	out := cmd.OutOrStdout()
	points := plural(len(config.Points), "point")
	channels := plural(len(config.Channels), "channel")
	fmt.Fprintf(out, "%s is valid: %s, %s.\n\n", o.config, points, channels)
	describeService(out, config)
	for _, point := range config.Points {
		describePoint(out, config, point)
	}
	for _, notice := range config.Notices {
		fmt.Fprintf(out, "\nNote: %s.\n", notice)
	}
	if len(paths) > 0 {
		if err := checkRecordings(cmd, paths, config); err != nil {
			return err
		}
	}
	if !listens {
		return nil
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "Listening for %s...\n", o.listenFor)
	return listen(cmd.Context(), out, config, sources, o.listenFor)
}

// describe prints one labelled line of a description.
func describe(out io.Writer, label, format string, args ...any) {
	fmt.Fprintf(out, "  %-12s %s\n", label, fmt.Sprintf(format, args...))
}

func describeService(out io.Writer, config *configs.Config) {
	fmt.Fprintln(out, "agent")
	for _, source := range config.AllSources {
		describe(out, "source", "%s", source.Describe())
	}
	if len(config.AllSources) == 0 {
		describe(out, "source", "none: assess works, run does not")
	}
	if forward := config.Forward; forward != nil {
		describe(out, "forwards", "to %s on Kafka at %s", forward.Topic, strings.Join(forward.Brokers, ", "))
	}
	describe(out, "waits", "%s for a late sample, and %s more for a lagging channel",
		config.Tolerance.Lateness, config.Tolerance.ChannelLag)
	sampleDays := config.Ledger.KeepSamples.Hours() / 24
	describe(out, "ledger", "%s, with raw samples for %g days", config.StateDir, sampleDays)
	if influx := config.InfluxDB; influx != nil {
		describe(out, "influxdb", "bucket %s at %s", influx.Bucket, influx.URL)
	}
	describe(out, "http", "%s", config.HTTP.Listen)
	usage := config.Rules[alerts.Usage]
	describe(out, "alerts", "warning at a usage of %g, critical at %g", usage.Warning, usage.Critical)
	for _, notifier := range config.Notifiers {
		describe(out, "notifies", "%s", notifier)
	}
}
