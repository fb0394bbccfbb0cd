package agent

import (
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// The names of the ledger's counters.
const (
	messagesCounter = "messages"
	samplesCounter  = "samples"
	setAsideCounter = "set_aside." // followed by the reason
)

const (
	excerptLength     = 256
	complaintInterval = time.Minute // between log lines for one reason
	// examplesPerCommit of each reason are stored in full, so that a flood of one cannot crowd out the rest.
	examplesPerCommit = 20
	// earliestClockYear tells a clock that was never set, which must not make all data look like the future.
	earliestClockYear = 2026
)

// received is a message from any source.
type received struct {
	payload.Message
	size int // of the whole body, of which an oversize one keeps only an excerpt
}

func receive(topic string, body []byte, arrival time.Time) received {
	m := received{payload.Message{Topic: topic, Body: body, Arrival: arrival.UnixNano()}, len(body)}
	if m.size > ingest.MaxMessageSize {
		m.Body = slices.Clone(body[:excerptLength])
	}
	return m
}

// intake decodes messages, and accounts for all that they hold.
type intake struct {
	maxFuture     time.Duration
	channels      map[string]*plant.Channel
	log           *slog.Logger
	lastComplaint map[ingest.Reason]time.Time
}

func newIntake(config *configs.Config, log *slog.Logger) *intake {
	return &intake{maxFuture: config.MaxFuture, channels: config.Channels, log: log, lastComplaint: map[ingest.Reason]time.Time{}}
}

// decode returns a message's usable samples, and notes the rest in a commit.
func (in *intake) decode(commit *ledger.Commit, decoder *payload.Decoder, m received, now time.Time) payload.Decoded {
	var decoded payload.Decoded
	if m.size > ingest.MaxMessageSize {
		decoded.Rejections = append(decoded.Rejections, ingest.Oversize(m.size))
	} else {
		decoded = decoder.Decode(m.Message)
	}
	commit.Count(messagesCounter, 1)
	commit.Count(samplesCounter, int64(len(decoded.Samples)))
	in.setAside(commit, decoded.Rejections, m, now)
	decoded.Samples, decoded.Units = in.checkUnits(commit, decoded, m, now), nil
	if latest := now.Add(in.maxFuture).UnixNano(); now.Year() >= earliestClockYear {
		decoded.Samples = slices.DeleteFunc(decoded.Samples, func(s ingest.Sample) bool {
			if s.Time > latest {
				in.setAside(commit, []ingest.Rejection{{
					Reason: ingest.FarFuture, Channel: s.Channel, Time: s.Time, Detail: "it leads the agent's clock by more than ingest.max_future",
				}}, m, now)
			}
			return s.Time > latest
		})
	}
	return decoded
}

// checkUnits returns the samples whose stated unit, if any, can be their channel's.
func (in *intake) checkUnits(commit *ledger.Commit, decoded payload.Decoded, m received, now time.Time) []ingest.Sample {
	kept := decoded.Samples[:0]
	for i, unit := range decoded.Units {
		s := decoded.Samples[i]
		if channel := in.channels[s.Channel]; unit == "" || channel == nil || !channel.Contradicts(unit) {
			kept = append(kept, s)
		} else {
			detail := fmt.Sprintf("it is in %s, and the channel's unit is %s", unit, channel.Unit)
			in.setAside(commit, []ingest.Rejection{{Reason: ingest.WrongUnit, Channel: s.Channel, Time: s.Time, Detail: detail}}, m, now)
		}
	}
	if len(kept) == len(decoded.Units) {
		return decoded.Samples
	}
	return append(kept, decoded.Samples[len(decoded.Units):]...)
}

// passOver sets aside a sample that no point uses, unless its channel is configured.
func (in *intake) passOver(commit *ledger.Commit, s *ingest.Sample, m received, now time.Time) {
	if in.channels[s.Channel] == nil {
		in.setAside(commit, []ingest.Rejection{{Reason: ingest.UnknownChannel, Channel: s.Channel, Time: s.Time}}, m, now)
	}
}

func (in *intake) setAside(commit *ledger.Commit, rejections []ingest.Rejection, m received, now time.Time) {
	for _, r := range rejections {
		// A duplicate is what QoS 1 promises; its count is all there is to know.
		if commit.Count(setAsideCounter+string(r.Reason), 1) > examplesPerCommit || r.Reason == ingest.Duplicate {
			continue
		}
		entry := ledger.SetAside{Rejection: r, Received: now, Topic: m.Topic}
		attributes := []any{"reason", r.Reason, "topic", m.Topic, "detail", r.Detail}
		if r.Channel == "" {
			entry.Excerpt = slices.Clone(m.Body[:min(len(m.Body), excerptLength)])
		} else {
			attributes = append(attributes, "channel", r.Channel[:min(len(r.Channel), excerptLength)], "sample_time", timestamp.Format(r.Time))
		}
		commit.SetAside = append(commit.SetAside, entry)
		if now.Sub(in.lastComplaint[r.Reason]).Abs() >= complaintInterval {
			in.lastComplaint[r.Reason] = now
			in.log.Warn("input set aside", attributes...)
		}
	}
}
