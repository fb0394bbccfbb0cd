package agent

import (
	"fmt"
	"log/slog"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/container/lookup"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

// batch is MQTT messages that are counted together, and journalled as one entry.
type batch struct {
	deliveries []delivery
	ends       []int // of each one's samples in the commit
	commit     ledger.Commit
}

// reception turns deliveries into batches. It touches no point, so it can work beside the engine.
type reception struct {
	sources  []configs.MQTT
	intake   *intake
	decoders []*payload.Decoder // per source
	used     lookup.Table[struct{}]
	density  int // samples a message, lately
}

func newReception(config *configs.Config, book *ledger.Ledger, points []*watched, log *slog.Logger) (*reception, error) {
	r := &reception{sources: config.Sources, intake: newIntake(config, log)}
	for _, w := range points {
		for _, channel := range w.Channels() {
			if r.used.Get(channel) == nil {
				r.used.Add(channel, struct{}{})
			}
		}
	}
	for _, source := range config.Sources {
		decoder := payload.NewDecoder(source.Format)
		memory, err := book.Memo(memoName(source))
		if err == nil {
			err = decoder.Recall(memory)
		}
		if r.decoders = append(r.decoders, decoder); err != nil {
			return nil, err
		}
	}
	return r, nil
}

func memoName(source configs.MQTT) string {
	return fmt.Sprintf("source %q %q", source.URL, source.ClientID)
}

// decode keeps the samples that some point uses.
func (r *reception) decode(deliveries []delivery, now time.Time) *batch {
	const mostForeseen = 1 << 16
	b := &batch{deliveries: deliveries, ends: make([]int, len(deliveries))}
	commit := &b.commit
	commit.Samples = make([]ingest.Sample, 0, min(r.density*len(deliveries), mostForeseen))
	for i, m := range deliveries {
		decoded := r.intake.decode(commit, r.decoders[m.source], m.received, now)
		for k := range decoded.Samples {
			if sample := &decoded.Samples[k]; r.used.Get(sample.Channel) != nil {
				commit.Samples = append(commit.Samples, *sample)
			} else {
				r.intake.passOver(commit, sample, m.received, now)
			}
		}
		for _, reply := range decoded.Replies {
			m.reply(reply.Topic, reply.Body)
		}
		b.ends[i], r.density = len(commit.Samples), len(commit.Samples)/(i+1)
	}
	for i, decoder := range r.decoders {
		if memory, changed := decoder.Memory(); changed {
			commit.Memos = append(commit.Memos, ledger.Memo{Name: memoName(r.sources[i]), Value: memory})
		}
	}
	return b
}
