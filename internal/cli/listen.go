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
	"text/tabwriter"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/agent"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/source/survey"
)

// listedUnused bounds the list of channels that arrive for nothing.
const listedUnused = 200

// hearing is a source that check listens to.
type hearing struct {
	name   string
	feed   survey.Feed
	format payload.Format

	found survey.Findings
	err   error
}

func hearings(config *configs.Config, askBirths bool) (all []*hearing) {
	for _, source := range config.Sources {
		source.Format.NoRebirth = !askBirths // the command line decides
		all = append(all, &hearing{
			name:   strings.Join(source.Topics, ", ") + " on " + cmp.Or(source.URL, "the embedded broker (which runs only with the agent)"),
			feed:   survey.MQTT(agent.Connection(source, config.Broker), source.Topics, askBirths),
			format: source.Format,
		})
	}
	if k := config.Kafka; k != nil {
		all = append(all, &hearing{name: strings.Join(k.Topics, ", ") + " on Kafka", feed: survey.Kafka(k.Cluster, k.Topics), format: k.Format})
	}
	return all
}

// listen fails if a source cannot be heard, or brings nothing that a point uses.
func listen(ctx context.Context, out io.Writer, config *configs.Config, sources []*hearing, duration time.Duration) error {
	eng, err := engine.New(config.Plant(), 0)
	if err != nil {
		return err
	}
	var listeners sync.WaitGroup
	for _, h := range sources {
		listeners.Go(func() {
			var found []survey.Findings
			found, h.err = survey.Listen(ctx, h.feed, &h.format, duration)
			h.found = found[0]
		})
	}
	listeners.Wait()
	arrived := map[string]survey.Channel{}
	for _, h := range sources {
		if h.describe(out); h.err != nil {
			err = errors.Join(err, fmt.Errorf("listening to %s: %s", h.name, config.Redact(h.err.Error())))
		}
		for _, c := range h.found.Channels {
			if c.Samples >= arrived[c.Name].Samples {
				arrived[c.Name] = c
			}
		}
	}
	if describeArrivals(out, config, eng, arrived) == 0 && err == nil {
		return fmt.Errorf("no usable sample for any point came within %s", duration)
	}
	return err
}

func (h *hearing) describe(out io.Writer) {
	fmt.Fprintf(out, "\n%s: %s\n", h.name, plural(h.found.Messages, "message"))
	for _, p := range h.found.Problems {
		fmt.Fprintf(out, "  %d %s, first on %q: %s\n", p.Count, p.Reason, p.Topic, strings.TrimSpace(p.Channel+" "+p.Detail))
		if p.Reason == ingest.UnknownAlias {
			fmt.Fprintln(out, "  Sparkplug names come only with births; --rebirth asks the nodes for them")
		}
	}
}

// describeArrivals returns how many of the channels that points use are arriving.
func describeArrivals(out io.Writer, config *configs.Config, eng *engine.Engine, arrived map[string]survey.Channel) (usable int) {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	defer table.Flush()
	fmt.Fprintln(table, "\nchannels that points use")
	for _, key := range slices.Sorted(maps.Keys(config.Channels)) {
		channel, c := config.Channels[key], arrived[key]
		state := "arriving"
		switch {
		case !eng.Uses(key):
			continue
		case c.Samples+c.Unusable == 0 && channel.OnChange:
			state = "not heard; it is sent only on change"
		case c.Samples+c.Unusable == 0:
			state = "NOT ARRIVING"
		case channel.Contradicts(c.Unit):
			state = "WRONG UNIT, not " + channel.Unit
		case c.Samples == 0:
			state = "UNUSABLE"
		case channel.Fault(channel.Convert(c.Examples[0])) != "":
			state = "IMPOSSIBLE in " + channel.Unit
		default:
			usable++
		}
		fmt.Fprintf(table, "  %s\t%s\t%s\n", channel.Name, state, describeChannel(c))
	}
	unused := slices.DeleteFunc(slices.Sorted(maps.Keys(arrived)), eng.Uses)
	fmt.Fprintf(table, "\narriving but unused: %s\n", plural(len(unused), "channel"))
	for _, key := range unused[:min(len(unused), listedUnused)] {
		fmt.Fprintf(table, "  %q\t%s\n", key, describeChannel(arrived[key]))
	}
	if len(unused) > listedUnused {
		fmt.Fprintf(table, "  and %d more\n", len(unused)-listedUnused)
	}
	return usable
}

func describeChannel(c survey.Channel) string {
	var parts []string
	if c.Samples > 0 {
		parts = append(parts, strings.TrimSpace(fmt.Sprintf("%s, such as %g %s", plural(c.Samples, "sample"), c.Examples[0], c.Unit)))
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
