package agent

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/ingest/payload"
	"github.com/pipewarden/pipewarden/internal/container/lookup"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/fleet"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
)

const (
	lostCounter = "kafka.lost_records"
	fetchWait   = 250 * time.Millisecond
	// handOverTime is what a partition gets for its last checkpoint.
	handOverTime = 10 * time.Second
	// noticesPerCheckpoint is how much more often than states results are published.
	noticesPerCheckpoint = 6
	// Every result is published this often, changed or not, in case a former owner wrote over it.
	republishInterval = 10 * time.Minute
	// pendingCycles is how many may wait for a partition's checkpoint.
	pendingCycles = 100_000
	// keptInbox is the room, in samples, that a shard keeps between records.
	keptInbox = 512
)

// partition counts one Kafka partition, from its stored record on.
type partition struct {
	member  *member
	lease   kafka.Lease
	record  *fleet.Record
	shards  map[*component]*shard
	intake  *intake
	decoder *payload.Decoder
	readers lookup.Table[[]*component] // the member's, of the channels that have come
	commit  ledger.Commit              // for this agent's ledger, at the next refresh

	saved                                             fleet.Cursor // as Kafka has it
	lastRefresh, lastSave, lastNotices, lastRepublish time.Time
}

// count takes a partition over, and counts it until ctx ends or its record cannot be stored.
func (m *member) count(ctx context.Context, lease kafka.Lease) error {
	p, err := m.takeOver(ctx, lease)
	if err != nil {
		return err
	}
	desk := make(chan acknowledgement)
	defer m.staff(lease.String(), desk)()
	for ctx.Err() == nil {
		select {
		case request := <-desk:
			if err := p.acknowledge(ctx, request); err != nil {
				return err
			}
		default:
		}
		records, err := m.client.Fetch(ctx, lease.Partition, p.record.Cursor.Offset, fetchWait)
		if errors.Is(err, kafka.ErrOutOfRange) {
			err = p.skipLost(ctx)
		}
		if ctx.Err() != nil {
			break
		}
		if m.report(lease.String(), err); err != nil || len(records) == 0 {
			sleep(ctx, fetchWait/10) // a transaction's marker is answered at once, with nothing
		}
		now := time.Now()
		if err := p.take(records, now); err != nil {
			return err
		}
		if err != nil { // memory is kept through an outage, and stored once Kafka answers
			sleep(ctx, kafkaRetry)
			err = p.refresh(false, now)
		} else {
			err = p.tend(context.WithoutCancel(ctx), now)
		}
		if err != nil {
			return err
		}
	}
	lastCtx, cancel := context.WithTimeout(context.WithoutCancel(ctx), handOverTime)
	defer cancel()
	if err = p.refresh(true, time.Now()); err == nil {
		err = p.store(lastCtx, true, time.Now())
	}
	if err != nil {
		m.log.Warn("the next owner will count again from the last checkpoint", "partition", lease.String(), "error", err)
	}
	return nil
}

func (m *member) takeOver(ctx context.Context, lease kafka.Lease) (*partition, error) {
	record, err := m.store.Load(ctx, lease.String())
	if err != nil {
		return nil, err
	}
	p := &partition{member: m, lease: lease, record: record, shards: map[*component]*shard{}, intake: newIntake(m.config, m.log), decoder: payload.NewDecoder(m.settings.Format)}
	if !record.Found {
		start, _, err := m.client.Bounds(ctx, lease.Partition)
		if err != nil {
			return nil, err
		} else if lease.Committed > 0 && start > 0 {
			return nil, fmt.Errorf("the group has counted %s up to offset %d, but %s.state has no record of it; restore that topic, or start anew under another group with each point's damage under 'prior'",
				lease, lease.Committed, m.settings.StatePrefix)
		}
		record.Cursor.Offset = start
		if err := record.Save(ctx, nil); err != nil { // before any offset is committed, so that the test above holds
			return nil, err
		}
	}
	p.saved = record.Cursor
	now := time.Now()
	for name := range record.Components {
		if c := m.components[name]; c != nil && p.shards[c] == nil {
			if p.shards[c], err = p.newShard(c); err != nil {
				return nil, err
			}
		}
	}
	p.lastSave = now
	p.noteLosses()
	return p, errors.Join(p.decoder.Recall(record.Cursor.Decoder), p.refresh(true, now))
}

// skipLost moves to the oldest record, when the next one is no longer there.
func (p *partition) skipLost(ctx context.Context) error {
	start, end, err := p.member.client.Bounds(ctx, p.lease.Partition)
	switch cursor := &p.record.Cursor; {
	case err != nil:
		return err
	case cursor.Offset < start:
		p.member.log.Error("Kafka deleted records before they were counted; raise the topic's retention", "partition", p.lease.String(), "records", start-cursor.Offset)
		p.commit.Count(lostCounter, start-cursor.Offset)
		cursor.Lost, cursor.Offset = cursor.Lost+start-cursor.Offset, start
	case cursor.Offset > end:
		p.member.log.Error("the partition is shorter than what was counted; it is read again from its start", "partition", p.lease.String())
		cursor.Base, cursor.Offset, cursor.Remade = cursor.Base+cursor.Offset, start, cursor.Remade+1
		for _, s := range p.shards {
			cursor.Base = max(cursor.Base, s.stored.Position)
		}
	}
	p.noteLosses()
	return nil
}

func (p *partition) noteLosses() {
	for _, s := range p.shards {
		s.note(p.losses())
	}
}

func (p *partition) losses() (notes []result.Warning) {
	if lost := p.record.Cursor.Lost; lost > 0 {
		notes = append(notes, result.Warning{Code: "offsets_lost", Message: fmt.Sprintf("Kafka deleted %d records of %s before they were counted; any load in them is missed", lost, p.lease)})
	}
	if p.record.Cursor.Remade > 0 {
		notes = append(notes, result.Warning{Code: "partition_remade", Message: fmt.Sprintf("%s was truncated or made anew; records may have been lost with it", p.lease)})
	}
	return notes
}

// take feeds records to their components: the one that a key names, or else each that uses a channel.
func (p *partition) take(records []kafka.Record, now time.Time) error {
	cursor := &p.record.Cursor
	for _, r := range records {
		message := receive(string(r.Key), r.Value, r.Time)
		shards, err := p.sort(p.intake.decode(&p.commit, p.decoder, message, now).Samples, message, now)
		if err != nil {
			return err
		}
		for _, s := range shards {
			if cursor.Base+r.Offset >= s.stored.Position {
				for _, refusal := range s.engine.AddAll(s.inbox) {
					p.intake.setAside(&p.commit, []ingest.Rejection{refusal.Rejection}, message, now)
				}
			}
			if s.inbox = s.inbox[:0]; cap(s.inbox) > keptInbox {
				s.inbox = nil
			}
		}
		cursor.Offset = r.Offset + 1
	}
	return nil
}

// sort puts a record's samples into the inboxes of the shards that it returns.
func (p *partition) sort(samples []ingest.Sample, message received, now time.Time) (shards []*shard, err error) {
	only := p.member.components[ingest.ChannelKey(message.Topic)]
	var latest *component
	var s *shard
	for i := range samples {
		readers := p.readersOf(samples[i].Channel)
		if readers == nil {
			p.intake.passOver(&p.commit, &samples[i], message, now)
		}
		for _, c := range narrow(readers, only) {
			if c != latest {
				if latest, s = c, p.shards[c]; s == nil {
					if s, err = p.newShard(c); err != nil {
						return nil, err
					}
					p.shards[c] = s
				}
			}
			if s.inbox = append(s.inbox, samples[i]); len(s.inbox) == 1 {
				shards = append(shards, s)
			}
		}
	}
	return shards, nil
}

func (p *partition) readersOf(channel string) []*component {
	if known := p.readers.Get(channel); known != nil {
		return *known
	}
	readers := p.member.readers[channel]
	if readers != nil {
		p.readers.Add(channel, readers)
	}
	return readers
}

// narrow keeps a shared channel from reaching components that get it under their own keys.
// A channel that the named component does not use still reaches those that do.
func narrow(readers []*component, only *component) []*component {
	for i, c := range readers {
		if c == only {
			return readers[i : i+1]
		}
	}
	return readers
}

func (p *partition) acknowledge(ctx context.Context, request acknowledgement) error {
	for _, s := range p.shards {
		if s.acknowledge(&p.commit, request) {
			p.lastRefresh = time.Time{}
			err := p.tend(ctx, time.Now())
			request.done <- err
			return err
		}
	}
	request.done <- ErrNotFiring
	return nil
}

// tend does what is due: results and alerts, then notices and states.
func (p *partition) tend(ctx context.Context, now time.Time) error {
	if now.Sub(p.lastRefresh) < refreshInterval {
		return nil
	}
	if err := p.refresh(false, now); err != nil {
		return err
	}
	cycles, urgent := 0, false
	for _, s := range p.shards {
		for _, w := range s.points {
			cycles, urgent = cycles+len(w.pending.Cycles), urgent || w.view.urgent
		}
	}
	interval := p.member.settings.CheckpointInterval
	if save := urgent || cycles > pendingCycles || now.Sub(p.lastSave) >= interval; save || now.Sub(p.lastNotices) >= interval/noticesPerCheckpoint {
		return p.store(ctx, save, now)
	}
	return nil
}

// refresh must come before each checkpoint, so that no line or alert is skipped by a crash.
func (p *partition) refresh(final bool, now time.Time) error {
	for _, s := range p.shards {
		s.position = max(p.record.Cursor.Position(), s.stored.Position)
		s.refresh(&p.commit, final, now)
		s.dispatch(&p.commit)
	}
	commit := p.commit
	p.commit, p.lastRefresh = ledger.Commit{}, now
	return write(p.member.ledger, p.member.config, commit, p.member.log)
}

// store publishes the results that have changed, after the states if those are due.
func (p *partition) store(ctx context.Context, states bool, now time.Time) error {
	republish := now.Sub(p.lastRepublish) >= republishInterval
	changes := map[string]fleet.Change{}
	var notices []fleet.Notice
	for c, s := range p.shards {
		if notices = append(notices, s.notices(republish)...); states && s.changed() {
			var err error
			if changes[c.keys[0]], err = s.change(); err != nil {
				return err
			}
		}
	}
	if p.lastNotices = now; states {
		p.lastSave = now
	}
	if republish {
		p.lastRepublish = now
	}
	cursor := &p.record.Cursor
	states = len(changes) > 0 || states && cursor.Position() != p.saved.Position()
	if !states && len(notices) == 0 {
		return nil
	}
	if err := p.lease.Commit(p.saved.Offset); err != nil {
		return err
	}
	if states {
		if memory, changed := p.decoder.Memory(); changed {
			cursor.Decoder = memory
		}
		if err := p.record.Save(ctx, changes); err != nil {
			return err
		}
		p.saved = *cursor
		if err := p.lease.Commit(cursor.Offset); err != nil { // for the tools that watch a group's lag
			return err
		}
	}
	return p.member.store.Publish(ctx, notices)
}
