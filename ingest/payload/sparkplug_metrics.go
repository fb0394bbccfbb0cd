package payload

import (
	"cmp"
	"strings"
	"time"

	"github.com/pipewarden/pipewarden/ingest"
)

// staleInBirth is the age past which a value in a birth is dated by the birth.
// Its own time is then that of its last change.
const staleInBirth = int64(time.Second)

// newBirth makes a birth of the message's metrics.
func (r *sparkplugReader) newBirth(session int64) *birth {
	b := &birth{time: r.sent, session: session}
	for i := range r.payload.metrics {
		m := &r.payload.metrics[i]
		m.key = r.wholeName(m)
		if m.key == "" {
			continue
		}
		b.metrics = append(b.metrics, declaration{
			name:     m.key,
			alias:    m.alias,
			hasAlias: m.hasAlias,
			datatype: m.datatype,
			unit:     unitName(m.unit),
			numeric:  m.datatype <= typeDouble && !isControl(m.key),
		})
	}
	return b
}

// isControl reports whether a metric belongs to the protocol, and not to a sensor.
func isControl(key string) bool {
	return key == "bdseq" || strings.HasPrefix(key, "node control/") || strings.HasPrefix(key, "device control/")
}

// wholeName is a metric's name after that of the instance that it is in, or "" if either is not stated.
func (r *sparkplugReader) wholeName(m *sparkplugMetric) string {
	if m.parent == absent || len(m.name) == 0 {
		return r.key(m.name)
	}
	instance := r.payload.metrics[m.parent].key
	if instance == "" {
		return ""
	}
	r.scratch = append(r.scratch[:0], instance...)
	r.scratch = append(r.scratch, '/')
	r.scratch = append(r.scratch, m.name...)
	return r.key(r.scratch)
}

// selectDevice sets the placeholders for a device of the node, and returns the name of its series.
func (r *sparkplugReader) selectDevice(device string) string {
	group, node := r.topic.group, r.topic.node
	r.labels = append(r.labels[:0], label{"group", group}, label{"node", node}, label{"device", device})
	return group + "/" + node + "/" + device
}

// readMetrics emits the message's values, by the birth that it belongs to and the latest one. Either may be nil.
func (r *sparkplugReader) readMetrics(own, latest *birth) {
	series := r.selectDevice(r.topic.device)
	metrics := r.payload.metrics
	for i := 0; i < len(metrics) && r.refusal == nil; i++ {
		m := &metrics[i]
		m.key = r.wholeName(m)
		declared := findDeclaration(m, own, latest)
		m.key = cmp.Or(declared.name, m.key)
		if m.parent != absent && m.timestamp == 0 {
			m.timestamp = metrics[m.parent].timestamp
		}
		r.readMetric(series, m, declared)
	}
}

func (r *sparkplugReader) readMetric(series string, m *sparkplugMetric, declared declaration) {
	if m.key == "" {
		r.rejectf(ingest.UnknownAlias, "no birth of %s is known that gives the alias %d one name", series, m.alias)
		r.askRebirth()
		return
	}
	if isControl(m.key) || m.value.number == metricTemplate {
		return
	}
	value, signKnown := m.number(cmp.Or(m.datatype, declared.datatype))
	if !signKnown {
		r.rejectf(ingest.UnknownAlias, "no birth of %s is known that says whether %q is signed", series, m.key)
		r.askRebirth()
		return
	}
	at, ok := r.metricTime(m)
	if ok {
		at, ok = r.applyMetricQuality(at, m.quality)
	}
	if ok {
		r.emitFromSeries(series, m.key, reading{at: at, value: value, unit: cmp.Or(unitName(m.unit), declared.unit)})
	}
}

// findDeclaration returns what a message's own birth declared of a metric, or the zero value. If the latest birth
// gives the metric another meaning it is unknown, as an old message looks like a new one whose clock was set back.
func findDeclaration(m *sparkplugMetric, own, latest *birth) declaration {
	if m.key == "" && !m.hasAlias {
		return declaration{}
	}
	declared := own.lookup(m.key, m.alias)
	if declared == nil {
		return declaration{}
	}
	other := latest.lookup(m.key, m.alias)
	if other != nil && (other.name != declared.name || other.datatype != declared.datatype) {
		return declaration{}
	}
	return *declared
}

// metricTime is the metric's own time, or else the message's.
func (r *sparkplugReader) metricTime(m *sparkplugMetric) (markedTime, bool) {
	own, stated := fromMilliseconds(m.timestamp)
	switch {
	case !stated && m.timestamp != 0:
		const detail = "the time %d of %q is not in milliseconds, or lies beyond the year 2112"
		r.rejectf(ingest.FarFuture, detail, m.timestamp, m.key)
		return markedTime{}, false
	case !stated && m.historical:
		r.rejectf(ingest.BadTime, "a historical value of %q has no time", m.key)
		return markedTime{}, false
	case r.sentIsStated && (!stated || !m.historical && r.isStaleInBirth(own)):
		return markedTime{time: r.sent}, true
	case !stated:
		return r.timeOfArrival()
	}
	return markedTime{time: own}, true
}

func (r *sparkplugReader) isStaleInBirth(at int64) bool {
	return strings.HasSuffix(r.topic.messageType, "BIRTH") && r.sent-at > staleInBirth
}

// earliestLiveTime is the earliest time at which the message gives a live value.
func (r *sparkplugReader) earliestLiveTime() int64 {
	earliest := r.sent
	for i := range r.payload.metrics {
		m := &r.payload.metrics[i]
		at, stated := fromMilliseconds(m.timestamp)
		if stated && !m.historical && !r.isStaleInBirth(at) {
			earliest = min(earliest, at)
		}
	}
	return earliest
}

// applyMetricQuality follows the specification, in which only one code is good, unless the option good lists others.
func (r *sparkplugReader) applyMetricQuality(at markedTime, quality []byte) (markedTime, bool) {
	switch {
	case quality == nil:
	case len(r.format.Good) > 0:
		return r.applyQuality(at, quality)
	case string(quality) != goodCode:
		at.mark = ingest.Disowned
	}
	return at, true
}
