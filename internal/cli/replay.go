package cli

import (
	"context"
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
	"github.com/pipewarden/pipewarden/internal/cli/input"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/lab/playback"
	"github.com/pipewarden/pipewarden/internal/source/mqttsource"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

type replayOptions struct{ config, url, topic, speed, start string }

func replayCommand() *cobra.Command {
	var o replayOptions
	cmd := &cobra.Command{
		Use:   "replay (--config FILE | --url URL) RECORDING...",
		Short: "Publish recordings to an MQTT broker",
		Long: "Replay publishes recordings as JSON messages at QoS 1. With --config it sends the\n" +
			"channels in use to the first source's broker, with its credentials and TLS settings.\n" +
			"An agent counts a replay as real load: never aim one at a production ledger.",
		Example: "  pipewarden replay --config plant.yaml --speed max january.csv\n" +
			"  pipewarden replay --url tcp://127.0.0.1:1883 --topic plant/tee --speed 10 --start now test.asc",
		Args: cobra.MinimumNArgs(1),
		RunE: o.run,
	}
	flags := cmd.Flags()
	flags.StringVarP(&o.config, "config", "c", "", "take the broker, topic and channels from this configuration `file`")
	flags.StringVar(&o.url, "url", "", "the broker, such as tcp://127.0.0.1:1883; no credentials are sent to it")
	flags.StringVar(&o.topic, "topic", "",
		"the topic (default: one that the first source subscribes to, or plant/replay)")
	flags.StringVar(&o.speed, "speed", "1", "a multiple of real time, or max")
	flags.StringVar(&o.start, "start", "",
		"shift the recording to start at this `time`, or now (default: its own times)")
	fileFlags(cmd)
	return cmd
}

func (o *replayOptions) run(cmd *cobra.Command, paths []string) error {
	pace, err := o.pace()
	if err != nil {
		return usageError{err}
	}
	config, channelsInUse, err := o.load()
	if err != nil {
		return err
	}
	connection, topic, err := o.destination(config)
	if err != nil {
		return usageError{err}
	}
	files, err := openRecordings(cmd, paths, config, channelsInUse)
	if err != nil {
		return err
	}
	defer files.Close()
	publisher, err := mqtt.Dial(cmd.Context(), connection)
	if err != nil {
		return err
	}
	defer publisher.Close()

	player := playback.New(publisher, topic, pace)
	summary, err := playFiles(cmd.Context(), files, player)
	if err != nil {
		return err
	}
	summary.PrintWithDoubts(cmd.ErrOrStderr())
	fmt.Fprintf(cmd.OutOrStdout(), "Published %s to %s.\n", plural(player.Messages, "message"), topic)
	return summary.Check()
}

// playFiles gives the player one row at a time, because it paces each by the row's own time.
func playFiles(ctx context.Context, files *input.Files, player *playback.Player) (*input.Summary, error) {
	summary, err := files.Read(ctx, input.Consumer{Take: func(row []ingest.Sample) ([]engine.Refusal, error) {
		for i := range row {
			// A message has no place for this mark, so the sample goes as a missing value.
			if row[i].Mark == ingest.Disowned {
				row[i].Value = math.NaN()
			}
		}
		return nil, player.Play(ctx, row)
	}})
	if err != nil {
		return nil, err
	}
	return summary, player.Flush(ctx)
}

// load returns the configuration, and an engine that tells which channels it uses. Without --config both are nil.
func (o *replayOptions) load() (*configs.Config, *engine.Engine, error) {
	if o.config == "" {
		return nil, nil, nil
	}
	config, err := loadConfig(o.config, configs.Service)
	if err != nil {
		return nil, nil, err
	}
	channelsInUse, err := engine.New(config.Plant(), 0)
	return config, channelsInUse, err
}

func (o *replayOptions) pace() (playback.Pace, error) {
	pace := playback.Pace{Speed: math.Inf(1)}
	if o.speed != "max" {
		speed, err := strconv.ParseFloat(o.speed, 64)
		if err != nil || math.IsNaN(speed) || speed <= 0 {
			return pace, fmt.Errorf("--speed: %q is neither a number above zero nor max", o.speed)
		}
		pace.Speed = speed
	}
	switch o.start {
	case "": // The recording keeps its own times.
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

// destination returns the broker and the topic. The flags override the configuration's first source, if there is one.
func (o *replayOptions) destination(config *configs.Config) (connection mqtt.Connection, topic string, err error) {
	topic = "plant/replay"
	readsFlatJSON := true
	if config != nil && len(config.Sources) > 0 {
		source := config.Sources[0]
		connection = mqttsource.Connection(source, config.Broker)
		topic = strings.NewReplacer("#", "replay", "+", "replay").Replace(source.Topics[0])
		readsFlatJSON = source.Format.Name == payload.JSON && source.Format.Paths == payload.Paths{}
	}
	if o.url != "" {
		connection = mqtt.Connection{URL: o.url}
	}
	if o.topic != "" {
		topic = o.topic
	}
	connection.ClientID = "pw-replay-" + rand.Text()[:8]
	switch {
	case connection.URL == "":
		err = errors.New("name a broker with --url, or with --config and a source in it")
	case o.url == "" && !readsFlatJSON:
		err = errors.New("replay sends flat JSON, which the first source does not read")
	case strings.ContainsAny(topic, "+#"):
		err = fmt.Errorf("--topic: %q holds a wildcard, which only a subscription may", topic)
	}
	return connection, topic, err
}
