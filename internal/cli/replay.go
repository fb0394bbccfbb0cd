package cli

import (
	"crypto/rand"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/mqtt"
	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/lab/playback"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

type replayOptions struct{ config, url, topic, speed, start string }

func replayCommand() *cobra.Command {
	var options replayOptions
	cmd := &cobra.Command{
		Use:   "replay (--config FILE | --url URL) RECORDING...",
		Short: "Publish recordings to an MQTT broker",
		Long: "Replay publishes recordings as JSON messages at QoS 1. With --config it sends the\n" +
			"channels in use to the first source's broker, with its credentials and TLS settings.\n" +
			"An agent counts a replay as real load: never aim one at a production ledger.",
		Example: "  pipewarden replay --config plant.yaml --speed max january.csv\n" +
			"  pipewarden replay --url tcp://127.0.0.1:1883 --topic plant/tee --speed 10 --start now test.asc",
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error { return replay(cmd, options, paths) },
	}
	flags := cmd.Flags()
	flags.StringVarP(&options.config, "config", "c", "", "take the broker, topic and channels from this configuration `file`")
	flags.StringVar(&options.url, "url", "", "the broker, such as tcp://127.0.0.1:1883; no credentials are sent to it")
	flags.StringVar(&options.topic, "topic", "", "the topic (default: one that the first source subscribes to, or plant/replay)")
	flags.StringVar(&options.speed, "speed", "1", "a multiple of real time, or max")
	flags.StringVar(&options.start, "start", "", "shift the recording to start at this `time`, or now (default: its own times)")
	fileFlags(cmd)
	return cmd
}

func replay(cmd *cobra.Command, options replayOptions, paths []string) error {
	pace, err := options.pace()
	if err != nil {
		return usageError{err}
	}
	var config *configs.Config
	var eng *engine.Engine
	var wanted func(string) bool
	if options.config != "" {
		if config, err = loadConfig(options.config, configs.Service); err != nil {
			return err
		}
		if eng, err = engine.New(config.Plant(), 0); err != nil {
			return err
		}
		wanted = eng.Uses
	}
	connection, topic, err := options.target(config)
	if err != nil {
		return usageError{err}
	}
	files, err := openRecordings(cmd, paths, config, wanted)
	if err != nil {
		return err
	}
	defer files.close()
	if config != nil {
		if err := checkColumns(files, eng, config); err != nil {
			return err
		}
	}
	ctx := cmd.Context()
	publisher, err := mqtt.Dial(ctx, connection)
	if err != nil {
		return err
	}
	defer publisher.Close()

	player, tally := playback.New(publisher, topic, pace), newInputTally()
	if err := files.each(ctx, func(path string, row recording.Row) error {
		tally.add(path, row)
		for i := range row.Samples {
			if row.Samples[i].Mark == ingest.Disowned { // a message has no place for the mark
				row.Samples[i].Value = math.NaN()
			}
		}
		return player.Play(ctx, row.Samples)
	}); err != nil {
		return err
	}
	if err := player.Flush(ctx); err != nil {
		return err
	}
	tally.note(files)
	tally.print(cmd.ErrOrStderr())
	printDoubts(cmd.ErrOrStderr(), files)
	fmt.Fprintf(cmd.OutOrStdout(), "Published %s to %s.\n", plural(player.Messages, "message"), topic)
	return checkYield(tally)
}

func (o replayOptions) pace() (playback.Pace, error) {
	pace := playback.Pace{Speed: math.Inf(1)}
	if o.speed != "max" {
		var err error
		if pace.Speed, err = strconv.ParseFloat(o.speed, 64); err != nil || !(pace.Speed > 0) {
			return pace, fmt.Errorf("--speed: %q is neither a number above zero nor max", o.speed)
		}
	}
	switch o.start {
	case "":
	case "now":
		pace.Start = new(time.Now().UnixNano())
	default:
		start, err := timestamp.Parse(o.start)
		if err != nil {
			return pace, fmt.Errorf("--start: %w", err)
		}
		pace.Start = &start
	}
	return pace, nil
}

func (o replayOptions) target(config *configs.Config) (connection mqtt.Connection, topic string, err error) {
	topic = "plant/replay"
	if config != nil && len(config.Sources) > 0 {
		connection = agent.Connection(config.Sources[0], config.Broker)
		topic = strings.NewReplacer("#", "replay", "+", "replay").Replace(config.Sources[0].Topics[0])
	}
	if o.url != "" {
		connection = mqtt.Connection{URL: o.url}
	}
	if o.topic != "" {
		topic = o.topic
	}
	connection.ClientID = "pw-replay-" + rand.Text()[:8]
	switch {
	case o.url == "" && connection.URL != "" && (config.Sources[0].Format.Name != payload.JSON || config.Sources[0].Format.Paths != payload.Paths{}):
		err = errors.New("replay sends flat JSON, which the first source does not read")
	case connection.URL == "":
		err = errors.New("name a broker with --url, or with --config and a source in it")
	case strings.ContainsAny(topic, "+#"):
		err = fmt.Errorf("--topic: %q holds a wildcard, which only a subscription may", topic)
	}
	return connection, topic, err
}
