package payload

import (
	"maps"
	"math"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
)

// This file follows a Sparkplug node's sessions: their births, the sequence of their messages, and their deaths.

const (
	// rebirthInterval is the least time between requests to one node.
	// Each request makes the node send everything again, to every subscriber.
	rebirthInterval = int64(30 * time.Second)
	// oldBirthProof is how long an earlier birth must be the only one in use, to prove that the clock was set back.
	oldBirthProof = int64(time.Minute)
)

// followSession returns the node's birth that the message belongs to, or nil.
// It checks by the message's seq that none before it is missing.
func (r *sparkplugReader) followSession() *birth {
	seq := r.payload.seq
	session := r.node.sessionOf(r.sent, seq)
	r.forgetUnusedBirths(session)
	if session == nil || seq == absent {
		return session
	}
	isCurrent := session == r.node.births.last()
	missing := (seq - session.nextSeq + seqModulus) % seqModulus
	switch {
	case session.expects(seq):
	case !session.seqKnown:
		// What was sent while the decoder was away is unknown, and Sparkplug's QoS 0 is seldom queued.
		if isCurrent {
			r.markMissed(session)
			r.askRebirth()
		}
	case r.sent < session.newestSent || r.sent == session.newestSent && missing > seqModulus/2:
		return session // The message has come again.
	case isCurrent:
		const detail = "%d messages of %s/%s are missing before seq %d, or that and a multiple of 256"
		r.rejectf(ingest.Lost, detail, missing, r.topic.group, r.topic.node, seq)
		r.markMissed(session)
		r.askRebirth()
	}
	session.noteMessage(seq, r.sent)
	if isCurrent {
		r.noteNodeClock()
		if session.dead {
			// The death was an earlier connection's, or the new birth was missed.
			r.askRebirth()
		}
	}
	return session
}

func (r *sparkplugReader) noteNodeClock() {
	if r.sentIsStated {
		r.node.newestSent = r.sent
		r.node.lead = r.sent - r.message.Arrival
	}
}

// forgetUnusedBirths forgets the later births once the node has kept to one that came out of order.
func (r *sparkplugReader) forgetUnusedBirths(session *birth) {
	node := r.node
	switch {
	case session == nil || session == node.births.last():
		node.oldBirthSince = 0
	case node.oldBirthSince == 0:
		node.oldBirthSince = r.message.Arrival
	case r.message.Arrival-node.oldBirthSince > oldBirthProof && !session.dead && session.outOfOrder:
		node.births = r.nodes.forgetAfter(node.births, session.time)
		node.oldBirthSince = 0
		session.outOfOrder = false
	}
}

// askRebirth asks the node for its births, and so for its present values, unless it has just been asked.
func (r *sparkplugReader) askRebirth() {
	arrival := r.message.Arrival
	justAsked := r.node.rebirthAskedAt != 0 && abs(arrival-r.node.rebirthAskedAt) < rebirthInterval
	if r.format.NoRebirth || justAsked {
		return
	}
	r.node.rebirthAskedAt = arrival
	r.out.Replies = append(r.out.Replies, Reply{
		Topic: sparkplugNamespace + r.topic.group + "/NCMD/" + r.topic.node,
		Body:  rebirthRequest(uint64(arrival / 1e6)),
	})
}

func (r *sparkplugReader) readNodeBirth() {
	b := r.newBirth(r.bdSeq())
	if r.refusal != nil {
		return
	}
	if !r.node.hasSeen(b) {
		r.openSession(b)
	}
	r.readMetrics(b, nil)
}

// openSession takes a new birth of the node.
func (r *sparkplugReader) openSession(b *birth) {
	node := r.node
	forgotten := max(0, len(node.birthTimes)+1-knownBirths)
	node.birthTimes = append(node.birthTimes[forgotten:], b.time)

	previous := node.births.last()
	if previous != nil && b.time < previous.time {
		clockWentBack := previous.seqKnown && previous.newestSent < previous.time
		if previous.dead || clockWentBack {
			// The earlier time is then no sign of an old message, so this birth is the present one.
			node.births = r.nodes.forgetAfter(node.births, b.time)
		}
	}
	b.noteMessage(r.payload.seq, r.sent)
	node.births = r.remember(node.births, b)
	b.outOfOrder = b != node.births.last()
	if b.outOfOrder {
		r.askRebirth()
		return
	}
	r.noteNodeClock()
	// Nothing can have been missed if the last session died, or was being followed and is only born again.
	if previous != nil && !previous.dead && (previous.session != b.session || !previous.seqKnown) {
		r.markMissed(previous)
	}
}

func (r *sparkplugReader) readDeviceBirth() {
	node := r.node
	isNewest := node.births.last().expects(r.payload.seq)
	session := r.followSession()
	b := r.newBirth(session.timeOrZero())
	if r.refusal != nil {
		return
	}
	history := node.devices[r.topic.device]
	placeable := session != nil || len(node.births) == 0
	if placeable && !history.contains(b) {
		last := history.last()
		if last != nil && last.time > b.time && isNewest && session == node.births.last() {
			// The node's newest message has an earlier time, so its clock was set back.
			history = r.nodes.forgetAfter(history, b.time)
		}
		node.setDevice(r.topic.device, r.remember(history, b))
	}
	r.readMetrics(b, nil)
}

// remember adds a birth to a history, and says so if there is no room for it.
func (r *sparkplugReader) remember(history birthHistory, b *birth) birthHistory {
	history, kept := r.nodes.insert(history, b)
	if !kept {
		const detail = "the birth's aliases are not kept, as %d Sparkplug metrics are the limit; " +
			"subscribe to fewer topics"
		r.rejectf(ingest.Malformed, detail, maxRemembered)
	}
	return history
}

// bdSeq is the number that pairs a node's birth with its death, or absent.
func (r *sparkplugReader) bdSeq() int64 {
	for i := range r.payload.metrics {
		if m := &r.payload.metrics[i]; equalsAny(m.name, "bdseq") {
			return int64(m.value.bits & math.MaxInt64)
		}
	}
	return absent
}

// readNodeDeath marks the sensors only for the death of the latest session,
// as a broker may publish an old death long after the next birth.
func (r *sparkplugReader) readNodeDeath() {
	bdSeq := r.bdSeq()
	death := markedTime{time: r.sent, mark: ingest.Died}
	latest := r.node.births.last()
	if latest == nil {
		r.markSession(nil, death) // Births of its devices may be known all the same.
	}
	for _, b := range r.node.births {
		otherSession := bdSeq != absent && b.session != absent && b.session != bdSeq
		if b.dead || otherSession {
			continue
		}
		b.dead = true
		r.nodes.changed = true
		if b == latest {
			r.markSession(b, death)
		}
	}
}

// readDeviceDeath need not remember the death. It bears its own time, so a repeat changes nothing.
func (r *sparkplugReader) readDeviceDeath() {
	session := r.followSession()
	b := r.node.birthOf(r.topic.device, session, r.sent)
	r.markSensors(r.topic.device, b, markedTime{time: r.sent, mark: ingest.Died})
}

// markMissed tells the channels of a session that messages before this one may be missing.
func (r *sparkplugReader) markMissed(session *birth) {
	r.markSession(session, markedTime{time: r.earliestLiveTime() - 1, mark: ingest.Missed})
}

// markSession emits a mark for every sensor of a node and its devices.
func (r *sparkplugReader) markSession(session *birth, at markedTime) {
	r.markSensors("", session, at)
	for _, device := range slices.Sorted(maps.Keys(r.node.devices)) {
		r.markSensors(device, r.node.birthOf(device, session, math.MaxInt64), at)
	}
}

// markSensors emits a mark for every sensor of one birth, which may be nil.
func (r *sparkplugReader) markSensors(device string, b *birth, at markedTime) {
	if b == nil {
		return
	}
	series := r.selectDevice(device)
	for _, m := range b.metrics {
		if m.numeric {
			r.emitFromSeries(series, m.name, reading{at: at, value: math.NaN()})
		}
	}
}
