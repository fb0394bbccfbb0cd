package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/source/mqttsource"
	"github.com/pipewarden/pipewarden/internal/source/survey"
)

// maxUnusedListed bounds the list of channels that arrive and that no point uses.
const maxUnusedListed = 200

// listenedSource is a source that check --listen listens to.
type listenedSource struct {
	name    string
	receive survey.Receiver
	format  payload.Format
}

// hearings returns every source of a configuration, ready to be listened to.
func hearings(config *configs.Config, askBirths bool) []listenedSource {
	var sources []listenedSource
	for _, source := range config.Sources {
		source.Format.NoRebirth = !askBirths // The command line decides, not the configuration.
		broker := cmp.Or(source.URL, "the embedded broker (which runs only with the agent)")
		sources = append(sources, listenedSource{
			name:    strings.Join(source.Topics, ", ") + " on " + broker,
			receive: survey.MQTT(mqttsource.Connection(source, config.Broker), source.Topics, askBirths),
			format:  source.Format,
		})
	}
	if kafka := config.Kafka; kafka != nil {
		sources = append(sources, listenedSource{
			name:    strings.Join(kafka.Topics, ", ") + " on Kafka",
			receive: survey.Kafka(kafka.Cluster, kafka.Topics),
			format:  kafka.Format,
		})
	}
	return sources
}

// listen shows which channels arrive. It fails if a source cannot be heard, or if nothing comes that a point can use.
func listen(
	ctx context.Context, out io.Writer, config *configs.Config, sources []listenedSource, duration time.Duration,
) error {
	channelsInUse, err := engine.New(config.Plant(), 0)
	if err != nil {
		return err
	}
	heard := make([]survey.Findings, len(sources))
	failures := make([]error, len(sources))
	var listeners sync.WaitGroup
	for i, source := range sources {
		listeners.Go(func() {
			found, err := survey.Listen(ctx, source.receive, &source.format, duration)
			heard[i] = found[0]
			if err != nil {
				failures[i] = fmt.Errorf("listening to %s: %s", source.name, config.Redact(err.Error()))
			}
		})
	}
	listeners.Wait()

	for i, source := range sources {
		printMessages(out, source.name, heard[i])
	}
	arrived := arrivedChannels(heard)
	table := newTable(out)
	usable := printUsedChannels(table, config, channelsInUse.Uses, arrived)
	printUnusedChannels(table, channelsInUse.Uses, arrived)
	if err := errors.Join(append(failures, table.Flush())...); err != nil {
		return err
	}
	if usable == 0 {
		return fmt.Errorf("no usable sample for any point came within %s", duration)
	}
	return nil
}

// arrivedChannels returns the channels by key. One that came from several sources is shown as the busiest had it.
func arrivedChannels(heard []survey.Findings) map[string]survey.Channel {
	arrived := map[string]survey.Channel{}
	for _, found := range heard {
		for _, channel := range found.Channels {
			if channel.Samples >= arrived[channel.Name].Samples {
				arrived[channel.Name] = channel
			}
		}
	}
	return arrived
}

// printMessages says how many messages came, and what was wrong with them.
func printMessages(out io.Writer, heading string, heard survey.Findings) {
	fmt.Fprintf(out, "\n%s: %s\n", heading, plural(heard.Messages, "message"))
	for _, problem := range heard.Problems {
		detail := strings.TrimSpace(problem.Channel + " " + problem.Detail)
		fmt.Fprintf(out, "  %d %s, first on %q: %s\n", problem.Count, problem.Reason, problem.Topic, detail)
		if problem.Reason == ingest.UnknownAlias {
			fmt.Fprintln(out, "  Sparkplug names come only with births; --rebirth asks the nodes for them")
		}
	}
}

// printUsedChannels returns how many of the channels that points use are arriving in a usable state.
func printUsedChannels(
	table io.Writer, config *configs.Config, isUsed func(key string) bool, arrived map[string]survey.Channel,
) (usable int) {
	fmt.Fprintln(table, "\nchannels that points use")
	for _, key := range slices.Sorted(maps.Keys(config.Channels)) {
		if !isUsed(key) {
			continue
		}
		channel := config.Channels[key]
		problem := arrivalProblem(channel, arrived[key])
		if problem == "" {
			usable++
		}
		fmt.Fprintf(table, "  %s\t%s\t%s\n", channel.Name, cmp.Or(problem, "arriving"), describeArrival(arrived[key]))
	}
	return usable
}

// arrivalProblem says why what came for a channel is of no use. It is empty if all is well.
func arrivalProblem(channel *configs.Channel, arrived survey.Channel) string {
	silent := arrived.Samples+arrived.Unusable == 0
	switch {
	case silent && channel.OnChange:
		return "not heard; it is sent only on change"
	case silent:
		return "NOT ARRIVING"
	case channel.Contradicts(arrived.Unit):
		return "WRONG UNIT, not " + channel.Unit
	case arrived.Samples == 0:
		return "UNUSABLE"
	case channel.Fault(channel.Convert(arrived.Examples[0])) != "":
		return "IMPOSSIBLE in " + channel.Unit
	}
	return ""
}

func printUnusedChannels(table io.Writer, isUsed func(key string) bool, arrived map[string]survey.Channel) {
	unused := slices.DeleteFunc(slices.Sorted(maps.Keys(arrived)), isUsed)
	fmt.Fprintf(table, "\narriving but unused: %s\n", plural(len(unused), "channel"))
	for _, key := range unused[:min(len(unused), maxUnusedListed)] {
		fmt.Fprintf(table, "  %q\t%s\n", key, describeArrival(arrived[key]))
	}
	if len(unused) > maxUnusedListed {
		fmt.Fprintf(table, "  and %d more\n", len(unused)-maxUnusedListed)
	}
}

func describeArrival(c survey.Channel) string {
	var parts []string
	if c.Samples > 0 {
		example := strings.TrimSpace(fmt.Sprintf("%g %s", c.Examples[0], c.Unit))
		parts = append(parts, plural(c.Samples, "sample")+", such as "+example)
	}
	if c.Unusable > 0 {
		parts = append(parts, fmt.Sprintf("%d with no number or a bad quality", c.Unusable))
	}
	if c.Untimed {
		parts = append(parts, "timed by arrival")
	}
	if len(c.Topics) > 0 {
		parts = append(parts, fmt.Sprintf("on %q", c.Topics[0]))
	}
	return strings.Join(parts, "; ")
}
