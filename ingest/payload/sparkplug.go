package payload

import (
	"math"
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

const sparkplugNamespace = "spBv1.0/"

// sparkplugTopic is spBv1.0/GROUP/TYPE/NODE, or the same with /DEVICE.
type sparkplugTopic struct {
	group, messageType, node string
	device                   string // empty in a message of the node itself
}

// sparkplugReader reads one Sparkplug B message.
type sparkplugReader struct {
	*Decoder
	topic   sparkplugTopic
	payload *sparkplugPayload
	node    *edgeNode
	// sent is the time of sending by the node's clock, in Unix nanoseconds. Unless sentIsStated, it is an estimate.
	sent         int64
	sentIsStated bool
}

func (d *Decoder) readSparkplug() {
	levels := strings.SplitN(d.message.Topic, "/", 6)
	isHostState := levels[0] == "STATE" || len(levels) == 3 && levels[1] == "STATE"
	if isHostState {
		return
	}
	topic, ok := parseSparkplugTopic(levels)
	if !ok || len(d.message.Topic) > maxName {
		const detail = "the topic, or on Kafka the key, is not %sGROUP/TYPE/NODE or %[1]sGROUP/TYPE/NODE/DEVICE"
		d.rejectf(ingest.Malformed, detail, sparkplugNamespace)
		return
	}
	isCommand := topic.messageType == "NCMD" || topic.messageType == "DCMD"
	if isCommand {
		return
	}
	r := sparkplugReader{Decoder: d, topic: topic, payload: &d.sparkplug}
	r.read()
}

func parseSparkplugTopic(levels []string) (sparkplugTopic, bool) {
	if len(levels) < 4 || levels[0]+"/" != sparkplugNamespace {
		return sparkplugTopic{}, false
	}
	topic := sparkplugTopic{group: levels[1], messageType: levels[2], node: levels[3]}
	if !strings.HasPrefix(topic.messageType, "D") {
		return topic, len(levels) == 4
	}
	if len(levels) != 5 {
		return sparkplugTopic{}, false
	}
	topic.device = levels[4]
	return topic, true
}

func (r *sparkplugReader) read() {
	if ok := r.parsePayload(); !ok {
		return
	}
	name := r.topic.group + "/" + r.topic.node
	r.node = r.nodes.findOrAdd(name)
	if r.node == nil {
		const detail = "more than %d Sparkplug nodes and metrics are known; subscribe to fewer topics"
		r.rejectf(ingest.Malformed, detail, maxRemembered)
		return
	}
	r.sent, r.sentIsStated = r.timeOfSending()
	r.sender = sender{device: name, sent: r.sent}

	switch r.topic.messageType {
	case "NBIRTH":
		r.readNodeBirth()
	case "DBIRTH":
		r.readDeviceBirth()
	case "NDATA", "DDATA":
		r.readData()
	case "NDEATH":
		r.readNodeDeath()
	case "DDEATH":
		r.readDeviceDeath()
	default:
		r.rejectf(ingest.Malformed, "%.40q is not a type of Sparkplug message", r.topic.messageType)
	}
}

// parsePayload reports false once it has set the message aside.
func (r *sparkplugReader) parsePayload() bool {
	err := r.payload.parse(r.message.Body)
	switch {
	case isOverLimit(err):
		r.refusal = err
	case err != nil:
		r.rejectf(ingest.Malformed, "it is not a Sparkplug B payload: %v", err)
	case r.payload.compressed:
		const detail = "the payload is compressed, which Sparkplug B does not specify; turn that off at the node"
		r.rejectf(ingest.Malformed, detail)
	default:
		return true
	}
	return false
}

// timeOfSending is the payload's time, or that of its newest live metric, or else an estimate from its arrival.
func (r *sparkplugReader) timeOfSending() (sent int64, stated bool) {
	milliseconds := r.payload.timestamp
	if milliseconds == 0 {
		for i := range r.payload.metrics {
			if m := &r.payload.metrics[i]; !m.historical {
				milliseconds = max(milliseconds, m.timestamp)
			}
		}
	}
	sent, stated = fromMilliseconds(milliseconds)
	// A node's death is written when it connects, so its time says nothing.
	if stated && r.topic.messageType != "NDEATH" {
		return sent, true
	}
	return max(r.message.Arrival+r.node.lead, r.node.newestSent+1), false
}

// fromMilliseconds converts a Unix time to nanoseconds. It reports false for zero, and for a time too late to count.
func fromMilliseconds(milliseconds uint64) (int64, bool) {
	return int64(milliseconds) * 1e6, milliseconds > 0 && milliseconds <= timestamp.Limit/1e6
}

func (r *sparkplugReader) readData() {
	session := r.followSession()
	own := r.node.birthOf(r.topic.device, session, r.sent)
	latest := r.node.birthOf(r.topic.device, r.node.births.last(), math.MaxInt64)
	r.readMetrics(own, latest)
}
