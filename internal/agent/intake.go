package agent

import (
	"fmt"
	"log/slog"
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/container/lookup"
	"github.com/pipewarden/pipewarden/internal/source"
	"github.com/pipewarden/pipewarden/internal/store"
)

// earliestClockYear tells a clock that was never set, which must not make all data look like the future.
const earliestClockYear = 2026

// latestBelievable is the time, in Unix nanoseconds, beyond which a sample is taken to come from a wrong clock.
func latestBelievable(now time.Time, maxFuture time.Duration) int64 {
	if now.Year() < earliestClockYear {
		return math.MaxInt64
	}
	return now.Add(maxFuture).UnixNano()
}

// batch is a source's batch on its way to the engine and the store.
type batch struct {
	commit   store.Commit // with the samples that some point uses
	bookmark source.Bookmark
	messages []message
	shares   []share
}

// message is what is remembered of one, for the samples of it that the engine may set aside.
type message struct {
	topic    string
	excerpt  []byte
	position int64
	end      int // of its samples in the commit
}

// messageOf returns the message that one of the commit's samples came in.
func (b *batch) messageOf(sample int32) *message {
	i, _ := slices.BinarySearchFunc(b.messages, int(sample)+1, func(m message, end int) int { return m.end - end })
	return &b.messages[i]
}

// share is the samples for one group, as indices into the commit's.
type share struct {
	group   *pointGroup
	indices []int32
}

func (s share) samples(all []ingest.Sample) []ingest.Sample {
	if len(s.indices) == len(all) {
		return all
	}
	own := make([]ingest.Sample, len(s.indices))
	for k, i := range s.indices {
		own[k] = all[i]
	}
	return own
}

// intake accounts for all that one source delivers, and routes the usable samples. It touches no point,
// so it runs on the source's goroutine.
type intake struct {
	sourceKey string
	routes    *routes
	config    *configs.Config
	setAside  *setAsideRecorder

	lost    int64                       // as of the latest bookmark
	readers lookup.Table[[]*pointGroup] // the routes of the channels that have come, quicker to search

	// Of the batch being made.
	batch       *batch
	shareOf     map[*pointGroup]int
	latestShare int
}

func newIntake(sourceKey string, from source.Bookmark, r *routes, config *configs.Config, log *slog.Logger) *intake {
	return &intake{
		sourceKey: sourceKey, routes: r, config: config, setAside: newSetAsideRecorder(log),
		lost: from.Lost, shareOf: map[*pointGroup]int{},
	}
}

func (in *intake) take(delivered source.Batch, now time.Time) *batch {
	samples := 0
	for i := range delivered.Messages {
		samples += len(delivered.Messages[i].Samples)
	}
	b := &batch{bookmark: delivered.Bookmark, messages: make([]message, len(delivered.Messages))}
	b.commit.Samples = make([]ingest.Sample, 0, samples)
	b.commit.Bookmarks = map[string]source.Bookmark{in.sourceKey: b.bookmark}
	b.commit.Log.Count(messagesCounter, int64(len(delivered.Messages)))
	b.commit.Log.Count(samplesCounter, int64(samples))
	if b.bookmark.Lost > in.lost {
		b.commit.Log.Count(lostCounter, b.bookmark.Lost-in.lost)
		in.lost = b.bookmark.Lost
	}

	in.batch = b
	for i := range delivered.Messages {
		m := &delivered.Messages[i]
		b.messages[i] = message{topic: m.Topic, excerpt: m.Excerpt, position: m.Position}
		in.takeMessage(m, &b.messages[i], now)
		b.messages[i].end = len(b.commit.Samples)
	}
	in.batch = nil
	clear(in.shareOf)
	return b
}

func (in *intake) takeMessage(m *source.Message, from *message, now time.Time) {
	log := &in.batch.commit.Log
	for _, r := range m.Rejections {
		in.setAside.record(log, r, from, now)
	}
	latest := latestBelievable(now, in.config.MaxFuture)
	addressee := in.routes.addressee(m.Topic)
	for i := range m.Samples {
		s := &m.Samples[i]
		reject := func(reason ingest.Reason, detail string) {
			r := ingest.Rejection{Reason: reason, Channel: s.Channel, Time: s.Time, Detail: detail}
			in.setAside.record(log, r, from, now)
		}
		switch readers := in.readersOf(s.Channel); {
		case i < len(m.Units) && in.contradictsChannel(m.Units[i], s.Channel):
			configured := in.config.Channels[s.Channel].Unit
			reject(ingest.WrongUnit, fmt.Sprintf("it is in %s, and the channel's unit is %s", m.Units[i], configured))
		case s.Time > latest:
			reject(ingest.FarFuture, "it leads the agent's clock by more than ingest.max_future")
		case readers != nil:
			in.keep(s, narrow(readers, addressee))
		case in.config.Channels[s.Channel] == nil: // one that is configured and unused is no fault
			reject(ingest.UnknownChannel, "")
		}
	}
}

func (in *intake) contradictsChannel(unit, key string) bool {
	channel := in.config.Channels[key]
	return unit != "" && channel != nil && channel.Contradicts(unit)
}

func (in *intake) readersOf(channel string) []*pointGroup {
	if known := in.readers.Get(channel); known != nil {
		return *known
	}
	readers := in.routes.readers[channel]
	if readers != nil {
		in.readers.Add(channel, readers)
	}
	return readers
}

func (in *intake) keep(s *ingest.Sample, readers []*pointGroup) {
	commit := &in.batch.commit
	for _, g := range readers {
		share := in.share(g)
		share.indices = append(share.indices, int32(len(commit.Samples)))
	}
	commit.Samples = append(commit.Samples, *s)
}

// share finds or begins a group's. It is most often that of the sample before.
func (in *intake) share(g *pointGroup) *share {
	b := in.batch
	if in.latestShare < len(b.shares) && b.shares[in.latestShare].group == g {
		return &b.shares[in.latestShare]
	}
	i, found := in.shareOf[g]
	if !found {
		i = len(b.shares)
		in.shareOf[g] = i
		b.shares = append(b.shares, share{group: g})
	}
	in.latestShare = i
	return &b.shares[i]
}
