package payload

import "slices"

// In Sparkplug B, an edge node opens a session with a birth (NBIRTH), and then sends one for each of its devices
// (DBIRTH). A birth declares the names, aliases and types by which the data after it is read.
// This file remembers the births. Its times are in Unix nanoseconds.

const (
	// keptBirths of each node and device let old messages, sent again, be read with the aliases of their own time.
	keptBirths = 3
	// knownBirths of a node are still told from new ones when they come again.
	knownBirths = 64
	// maxRemembered bounds the nodes, births and metrics of one source together.
	maxRemembered = 200_000
)

// edgeNodes is what is known of a source's edge nodes.
type edgeNodes struct {
	byName  map[string]*edgeNode // by "group/node"
	size    int                  // what counts towards maxRemembered
	changed bool                 // since it was last saved
}

type edgeNode struct {
	births     birthHistory
	devices    map[string]birthHistory
	birthTimes []int64 // of its latest births, kept or not
	lead       int64   // of its clock over arrival

	// These are not saved.
	newestSent     int64 // by its clock
	rebirthAskedAt int64 // the arrival at which a rebirth was last requested, or zero
	oldBirthSince  int64 // the arrival since which its messages have belonged to an earlier birth, or zero
}

// birthHistory is the latest births of a node or a device, in time order.
type birthHistory []*birth

// birth is that of a node or a device. A node's birth also stands for the session that it opens.
type birth struct {
	time    int64
	session int64 // for a node its bdSeq, or absent; for a device, the time of its node's birth
	dead    bool
	metrics []declaration

	// These are not saved. The maps are made at the first lookup.
	byAlias map[uint64]*declaration
	byName  map[string]*declaration
	// outOfOrder is true if it came after a later birth. Either it is an old one, or the clock was set back.
	outOfOrder bool
	// These follow a node's messages under this birth, since the decoder started.
	seqKnown   bool
	nextSeq    int
	newestSent int64
}

// declaration is a metric as its birth describes it.
type declaration struct {
	name     string
	alias    uint64
	hasAlias bool
	datatype uint32
	unit     string
	numeric  bool // it can be a sensor
}

// findOrAdd returns a node, or nil if there is no room for a new one.
func (ns *edgeNodes) findOrAdd(name string) *edgeNode {
	node := ns.byName[name]
	if node != nil || ns.size >= maxRemembered {
		return node
	}
	if ns.byName == nil {
		ns.byName = map[string]*edgeNode{}
	}
	node = &edgeNode{}
	ns.byName[name] = node
	ns.size += node.size()
	return node
}

// forgetAfter returns a history without its births after a time.
func (ns *edgeNodes) forgetAfter(history birthHistory, at int64) birthHistory {
	kept := slices.DeleteFunc(slices.Clone(history), func(b *birth) bool { return b.time > at })
	ns.size += kept.size() - history.size()
	ns.changed = true
	return kept
}

// insert places a birth by its time, after any of the same time. It reports false if there is no room for
// it. The births that it replaces are then forgotten all the same, as their aliases no longer hold.
func (ns *edgeNodes) insert(history birthHistory, b *birth) (birthHistory, bool) {
	ns.size -= history.size()
	position := len(history)
	for position > 0 && history[position-1].time > b.time {
		position--
	}
	history = slices.Insert(history, position, b)
	for len(history) > keptBirths || len(history) > 0 && ns.size+history.size() > maxRemembered {
		oldest := 0
		if history[0] == b && len(history) > 2 {
			oldest = 1 // A birth that came out of order may prove to be the present one.
		}
		history = slices.Delete(history, oldest, oldest+1)
	}
	ns.size += history.size()
	ns.changed = true
	return history, slices.Contains(history, b)
}

// size counts the node, and the births and metrics of itself and its devices.
func (n *edgeNode) size() int {
	size := 1 + n.births.size()
	for _, history := range n.devices {
		size += history.size()
	}
	return size
}

// setDevice keeps a device's history, or forgets the device if that is empty.
func (n *edgeNode) setDevice(device string, history birthHistory) {
	if len(history) == 0 {
		delete(n.devices, device)
		return
	}
	if n.devices == nil {
		n.devices = map[string]birthHistory{}
	}
	n.devices[device] = history
}

// sessionOf returns the node's birth that a message belongs to, or nil.
func (n *edgeNode) sessionOf(sent int64, seq int) *birth {
	byTime := n.births.at(sent)
	latest := n.births.last()
	if byTime == nil && latest.expects(seq) && sent < slices.Min(n.birthTimes) {
		return latest // No message was ever this old, so the clock was set back.
	}
	if byTime != latest || latest.expects(seq) && n.oldBirthSince == 0 {
		return byTime
	}
	// A session that began with its clock set back may by now have passed the time of the latest birth.
	for _, b := range n.births {
		if b.outOfOrder && b.expects(seq) {
			return b
		}
	}
	return byTime
}

// birthOf returns the birth that a device had at a time, within a session that may be nil.
// For the device "" it returns the session, which is the node's own birth.
func (n *edgeNode) birthOf(device string, session *birth, sent int64) *birth {
	if device == "" {
		return session
	}
	if session == nil && len(n.births) > 0 {
		return nil
	}
	sessionTime := session.timeOrZero()
	for _, b := range slices.Backward(n.devices[device]) {
		// Only a clock that was set back dates a message before its session.
		if b.session == sessionTime && (b.time <= sent || sent < sessionTime) {
			return b
		}
	}
	return nil
}

// hasSeen reports whether a birth of the node has come before, even if it is no longer kept.
func (n *edgeNode) hasSeen(b *birth) bool {
	forgotten := slices.Contains(n.birthTimes, b.time) && n.births.at(b.time).timeOrZero() != b.time
	return forgotten || n.births.contains(b)
}

func (h birthHistory) size() int {
	size := 0
	for _, b := range h {
		size += 1 + len(b.metrics)
	}
	return size
}

// last is the latest birth, or nil.
func (h birthHistory) last() *birth {
	if len(h) == 0 {
		return nil
	}
	return h[len(h)-1]
}

// at is the latest birth up to a time, or nil.
func (h birthHistory) at(at int64) *birth {
	for _, b := range slices.Backward(h) {
		if b.time <= at {
			return b
		}
	}
	return nil
}

// contains reports whether a birth repeats one in the history.
func (h birthHistory) contains(b *birth) bool {
	return slices.ContainsFunc(h, func(old *birth) bool {
		return old.time == b.time && old.session == b.session && slices.Equal(old.metrics, b.metrics)
	})
}

// timeOrZero is the time of a birth that may be nil.
func (b *birth) timeOrZero() int64 {
	if b == nil {
		return 0
	}
	return b.time
}

// expects reports whether a seq is the next under a birth, which may be nil.
func (b *birth) expects(seq int) bool { return b != nil && b.seqKnown && b.nextSeq == seq }

// noteMessage records the latest message of a session.
func (b *birth) noteMessage(seq int, sent int64) {
	b.seqKnown = seq != absent
	b.nextSeq = (seq + 1) % seqModulus
	b.newestSent = sent
}

// lookup returns what a birth, which may be nil, declared for a name or else for an alias. It returns nil for nothing.
func (b *birth) lookup(name string, alias uint64) *declaration {
	if b == nil {
		return nil
	}
	if b.byName == nil {
		b.index()
	}
	if name != "" {
		return b.byName[name]
	}
	return b.byAlias[alias]
}

func (b *birth) index() {
	b.byAlias = map[uint64]*declaration{}
	b.byName = map[string]*declaration{}
	for i := range b.metrics {
		m := &b.metrics[i]
		b.byName[m.name] = m
		if !m.hasAlias {
			continue
		}
		if _, taken := b.byAlias[m.alias]; taken {
			b.byAlias[m.alias] = nil // It could stand for either metric, so it stands for neither.
		} else {
			b.byAlias[m.alias] = m
		}
	}
}
