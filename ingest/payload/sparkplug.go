package payload

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

const (
	namespace = "spBv1.0/"
	// rebirthInterval is the least time between requests to one node: each makes it send everything again, to everyone.
	rebirthInterval = int64(30 * time.Second)
	// staleInBirth is the age past which a birth's value is dated by the birth. It is then the time of its last change.
	staleInBirth = int64(time.Second)
)

// spark is a Sparkplug message being read.
type spark struct {
	*Decoder
	*sparkPayload
	group, verb, edge, device string

	node  *node
	sent  int64 // by the node's clock
	dated bool  // sent is stated, not estimated
}

func (d *Decoder) readSparkplug() {
	levels := strings.SplitN(d.message.Topic, "/", 6)
	switch {
	case levels[0] == "STATE" || len(levels) == 3 && levels[1] == "STATE":
		return
	case !strings.HasPrefix(d.message.Topic, namespace) || len(levels) < 4 || len(d.message.Topic) > maxName ||
		len(levels) != 4 && !strings.HasPrefix(levels[2], "D") || len(levels) != 5 && strings.HasPrefix(levels[2], "D"):
		d.rejectf(ingest.Malformed, "the topic, or on Kafka the key, is not %sGROUP/TYPE/NODE or %[1]sGROUP/TYPE/NODE/DEVICE", namespace)
		return
	}
	levels = append(levels, "")
	s := spark{Decoder: d, sparkPayload: &d.nodes.payload, group: levels[1], verb: levels[2], edge: levels[3], device: levels[4]}
	if s.verb == "NCMD" || s.verb == "DCMD" || !s.open() {
		return
	}
	switch s.verb {
	case "NBIRTH":
		s.readNodeBirth()
	case "DBIRTH":
		s.readDeviceBirth()
	case "NDATA", "DDATA":
		s.readMetrics(s.node.device(s.device, s.follow(), s.sent), s.node.device(s.device, s.node.Births.last(), math.MaxInt64))
	case "NDEATH":
		s.readNodeDeath()
	case "DDEATH":
		s.readDeviceDeath(s.follow())
	default:
		d.rejectf(ingest.Malformed, "%.40q is not a type of Sparkplug message", s.verb)
	}
}

// open parses the payload, and finds its node and its time.
func (s *spark) open() bool {
	switch err := s.parse(s.message.Body); {
	case errors.Is(err, errTooMany) || errors.Is(err, errDepth):
		s.refusal = err
		return false
	case err != nil:
		s.rejectf(ingest.Malformed, "it is not a Sparkplug B payload: %v", err)
		return false
	case s.compressed:
		s.rejectf(ingest.Malformed, "the payload is compressed, which Sparkplug B does not specify; turn that off at the node")
		return false
	}
	name := s.group + "/" + s.edge
	if s.node = s.nodes.node(name); s.node == nil {
		s.rejectf(ingest.Malformed, "more than %d Sparkplug nodes and metrics are known; subscribe to fewer topics", maxRemembered)
		return false
	}
	stamp := s.timestamp
	for i := 0; s.timestamp == 0 && i < len(s.metrics); i++ {
		if !s.metrics[i].historical {
			stamp = max(stamp, s.metrics[i].timestamp)
		}
	}
	// A node's death is written when it connects, so its time says nothing.
	if s.sent, s.dated = fromMilliseconds(stamp); !s.dated || s.verb == "NDEATH" {
		s.sent, s.dated = max(s.message.Arrival+s.node.Lead, s.node.heard+1), false
	}
	s.dial = dial{name, s.sent}
	return true
}

func fromMilliseconds(stamp uint64) (int64, bool) {
	return int64(stamp) * 1e6, stamp > 0 && stamp <= timestamp.Limit/1e6
}

// follow places a message in a session of its node, and checks that none before it is missing.
func (s *spark) follow() *birth {
	own := s.node.session(s.sent, s.seq)
	if s.settleBirths(own); own == nil || s.seq == absent {
		return own
	}
	current := own == s.node.Births.last()
	missing := (s.seq - own.next + 256) % 256
	switch {
	case own.expects(s.seq):
	case !own.counting:
		// What was sent while the decoder was away is unknown, and Sparkplug's QoS 0 is seldom queued.
		if current {
			s.lose(own)
		}
	case s.sent < own.latest || s.sent == own.latest && missing > 128:
		return own // it has come again
	case current:
		s.rejectf(ingest.Lost, "%d messages of %s/%s are missing before seq %d, or that and a multiple of 256", missing, s.group, s.edge, s.seq)
		s.lose(own)
	}
	own.counting, own.next, own.latest = true, (s.seq+1)%256, s.sent
	if current {
		s.hear()
	}
	if own.Dead && current { // its death was an earlier connection's, or its new birth was missed
		s.askRebirth()
	}
	return own
}

func (s *spark) hear() {
	if s.dated {
		s.node.heard, s.node.Lead = s.sent, s.sent-s.message.Arrival
	}
}

// settleBirths forgets later births once the node has kept to an earlier one.
func (s *spark) settleBirths(own *birth) {
	switch n := s.node; {
	case own == nil || own == n.Births.last():
		n.behindSince = 0
	case n.behindSince == 0:
		n.behindSince = s.message.Arrival
	case s.message.Arrival-n.behindSince > abandoned && !own.Dead && own.unplaced:
		n.Births, own.unplaced, n.behindSince = s.nodes.until(n.Births, own.Time), false, 0
	}
}

// lose tells the channels of a session that messages are missing, and asks for their present values.
func (s *spark) lose(session *birth) {
	s.tellAll(session, moment{s.earliest() - 1, ingest.Missed})
	s.askRebirth()
}

// earliest is the first time that the message vouches for.
func (s *spark) earliest() int64 {
	first := s.sent
	for i := range s.metrics {
		if at, ok := fromMilliseconds(s.metrics[i].timestamp); ok && !s.metrics[i].historical && (!s.isBirth() || s.sent-at <= staleInBirth) {
			first = min(first, at)
		}
	}
	return first
}

func (s *spark) isBirth() bool { return strings.HasSuffix(s.verb, "BIRTH") }

func (s *spark) askRebirth() {
	arrival := s.message.Arrival
	if s.format.NoRebirth || s.node.asked != 0 && abs(arrival-s.node.asked) < rebirthInterval {
		return
	}
	s.node.asked = arrival
	s.out.Replies = append(s.out.Replies, Reply{namespace + s.group + "/NCMD/" + s.edge, rebirthRequest(uint64(arrival / 1e6))})
}

func (s *spark) readNodeBirth() {
	n, b := s.node, s.declare(s.bdSeq())
	if s.refusal != nil {
		return
	}
	if n.Births.find(b) != nil || slices.Contains(n.Born, b.Time) && n.Births.at(b.Time).time() != b.Time {
		s.readMetrics(b, nil) // it has come again
		return
	}
	n.Born = append(n.Born[max(0, len(n.Born)+1-knownBirths):], b.Time)
	latest := n.Births.last()
	if latest != nil && b.Time < latest.Time && (latest.Dead || latest.counting && latest.latest < latest.Time) {
		// Nothing else is alive, or the clock is known to have gone back: this is the present.
		n.Births = s.nodes.until(n.Births, b.Time)
	}
	b.counting, b.next, b.latest = s.seq != absent, (s.seq+1)%256, s.sent
	n.Births = s.remember(n.Births, b)
	if b.unplaced = b != n.Births.last(); b.unplaced {
		s.askRebirth()
	} else if s.hear(); latest != nil && !latest.Dead && (latest.Session != b.Session || !latest.counting) {
		s.tellAll(latest, moment{s.earliest() - 1, ingest.Missed})
	}
	s.readMetrics(b, nil)
}

func (s *spark) readDeviceBirth() {
	newest := s.node.Births.last().expects(s.seq)
	session := s.follow()
	n, b := s.node, s.declare(session.time())
	if s.refusal != nil {
		return
	}
	if n.Devices[s.device].find(b) == nil && (session != nil || len(n.Births) == 0) {
		if n.Devices == nil {
			n.Devices = map[string]births{}
		}
		list := n.Devices[s.device]
		if last := list.last(); last != nil && last.Time > b.Time && newest && session == n.Births.last() {
			list = s.nodes.until(list, b.Time) // it is the node's newest message, so the clock was set back
		}
		if n.Devices[s.device] = s.remember(list, b); len(n.Devices[s.device]) == 0 {
			delete(n.Devices, s.device)
		}
	}
	s.readMetrics(b, nil)
}

func (s *spark) remember(list births, b *birth) births {
	list, ok := s.nodes.insert(list, b)
	if !ok {
		s.rejectf(ingest.Malformed, "the birth's aliases are not kept, as %d Sparkplug metrics are the limit; subscribe to fewer topics", maxRemembered)
	}
	return list
}

func (s *spark) bdSeq() int64 {
	for i := range s.metrics {
		if m := &s.metrics[i]; isAny(m.name, "bdseq") {
			return int64(m.value.bits & math.MaxInt64)
		}
	}
	return absent
}

func (s *spark) declare(session int64) *birth {
	b := &birth{Time: s.sent, Session: session}
	for i := range s.metrics {
		m := &s.metrics[i]
		if m.key = s.wholeName(m); m.key == "" {
			continue
		}
		const typeDouble = 10
		entry := declared{Name: m.key, Type: m.datatype, Unit: unitName(m.unit), Numeric: m.datatype <= typeDouble && !isControl(m.key)}
		if m.aliased {
			entry.Alias = new(m.alias)
		}
		b.Metrics = append(b.Metrics, entry)
	}
	return b
}

func isControl(name string) bool {
	return name == "bdseq" || strings.HasPrefix(name, "node control/") || strings.HasPrefix(name, "device control/")
}

// wholeName is a metric's name after that of the instance that it is in, or "" if either is not stated.
func (s *spark) wholeName(m *sparkMetric) string {
	switch {
	case m.parent == absent || len(m.name) == 0:
		return s.key(m.name)
	case s.metrics[m.parent].key == "":
		return ""
	}
	s.names.scratch = append(append(append(s.names.scratch[:0], s.metrics[m.parent].key...), '/'), m.name...)
	return s.key(s.names.scratch)
}

// readNodeDeath heeds only the death of the latest session: a broker may publish an old one long after the next birth.
func (s *spark) readNodeDeath() {
	session, latest := s.bdSeq(), s.node.Births.last()
	if latest == nil && len(s.node.Devices) > 0 {
		s.tellAll(nil, moment{s.sent, ingest.Died})
	}
	for _, b := range s.node.Births {
		if b.Dead || session != absent && b.Session != absent && b.Session != session {
			continue
		}
		if b.Dead, s.nodes.changed = true, true; b == latest {
			s.tellAll(b, moment{s.sent, ingest.Died})
		}
	}
}

func (s *spark) readDeviceDeath(session *birth) {
	if b := s.node.device(s.device, session, s.sent); b != nil {
		s.tell(s.device, b, moment{s.sent, ingest.Died}) // it bears its own time, so a repeat changes nothing
	}
}

// tellAll gives a piece of news to every sensor of a node and its devices.
func (s *spark) tellAll(session *birth, news moment) {
	s.tell("", session, news)
	for _, device := range slices.Sorted(maps.Keys(s.node.Devices)) {
		s.tell(device, s.node.device(device, session, math.MaxInt64), news)
	}
}

func (s *spark) tell(device string, b *birth, news moment) {
	if b == nil {
		return
	}
	origin := s.label(device)
	for i := range b.Metrics {
		if m := &b.Metrics[i]; m.Numeric {
			s.emitFrom(origin, m.Name, reading{moment: news, value: math.NaN()})
		}
	}
}

// label fills in the placeholders for a device, and returns its whole name.
func (s *spark) label(device string) string {
	s.labels = append(s.labels[:0], label{"group", s.group}, label{"node", s.edge}, label{"device", device})
	return s.group + "/" + s.edge + "/" + device
}

// readMetrics reads values by a birth, which may be nil. An alias to which the latest birth gives another
// meaning is unknown, as an old message cannot be told from a new one whose clock was set back.
func (s *spark) readMetrics(b, latest *birth) {
	origin := s.label(s.device)
	for i := 0; i < len(s.metrics) && s.refusal == nil; i++ {
		m := &s.metrics[i]
		known := s.identify(m, b, latest)
		if m.parent != absent && m.timestamp == 0 {
			m.timestamp = s.metrics[m.parent].timestamp
		}
		value, signed := m.number(cmp.Or(m.datatype, known.Type))
		switch {
		case m.key == "":
			s.rejectf(ingest.UnknownAlias, "no birth of %s is known that gives the alias %d one name", origin, m.alias)
			s.askRebirth()
		case isControl(m.key) || m.value.number == metricTemplate:
		case !signed:
			s.rejectf(ingest.UnknownAlias, "no birth of %s is known that says whether %q is signed", origin, m.key)
			s.askRebirth()
		default:
			if at, ok := s.momentOf(m); ok {
				s.emitFrom(origin, m.key, reading{at, value, cmp.Or(unitName(m.unit), known.Unit)})
			}
		}
	}
}

// identify sets a metric's key, and returns what was declared of it.
func (s *spark) identify(m *sparkMetric, b, latest *birth) declared {
	if m.key = s.wholeName(m); m.key == "" && !m.aliased {
		return declared{}
	}
	known := b.lookup(m.key, m.alias)
	if other := latest.lookup(m.key, m.alias); known == nil || other != nil && (other.Name != known.Name || other.Type != known.Type) {
		return declared{}
	}
	m.key = known.Name
	return *known
}

func (s *spark) momentOf(m *sparkMetric) (at moment, ok bool) {
	at.time, ok = fromMilliseconds(m.timestamp)
	switch {
	case !ok && m.timestamp != 0:
		s.rejectf(ingest.FarFuture, "the time %d of %q is not in milliseconds, or lies beyond the year 2112", m.timestamp, m.key)
	case !ok && m.historical:
		s.rejectf(ingest.BadTime, "a historical value of %q has no time", m.key)
	case s.dated && (!ok || s.isBirth() && !m.historical && s.sent-at.time > staleInBirth):
		at.time, ok = s.sent, true
	case !ok:
		at, ok = s.arrival()
	}
	switch {
	case !ok || m.quality == nil:
	case len(s.format.Good) > 0:
		return s.qualify(at, m.quality)
	case string(m.quality) != "192": // the specification's GOOD
		at.mark = ingest.Disowned
	}
	return at, ok
}
