package payload

import (
	"errors"
	"math"
	"strconv"

	"google.golang.org/protobuf/encoding/protowire"
)

// These are the numbers of fields in Sparkplug B's protobuf schema.
const (
	payloadTimestamp = 1
	payloadMetrics   = 2
	payloadSeq       = 3
	payloadUUID      = 4

	metricName       = 1
	metricAlias      = 2
	metricTimestamp  = 3
	metricDatatype   = 4
	metricHistorical = 5
	metricNull       = 7
	metricProperties = 9
	metricInt        = 10 // the first of the fields that can hold the value
	metricLong       = 11
	metricFloat      = 12
	metricDouble     = 13
	metricBool       = 14
	metricString     = 15
	metricTemplate   = 18
	metricExtension  = 19 // the last of them

	templateMetrics      = 2
	templateIsDefinition = 5

	propertyKeys   = 1
	propertyValues = 2

	propertyInt    = 3
	propertyLong   = 4
	propertyString = 8
)

// These are the numbers that Sparkplug B gives its data types. Births are stored with them.
const (
	typeInt8    = 1
	typeInt16   = 2
	typeInt32   = 3
	typeInt64   = 4
	typeDouble  = 10 // the last of the types that are numbers
	typeBoolean = 11
)

// seqModulus is the number at which a node's seq starts again from zero.
const seqModulus = 256

var payloadSchema = wireSchema{
	payloadTimestamp: protowire.VarintType,
	payloadMetrics:   protowire.BytesType,
	payloadSeq:       protowire.VarintType,
}

var metricSchema = wireSchema{
	metricName:      protowire.BytesType,
	metricAlias:     protowire.VarintType,
	metricTimestamp: protowire.VarintType,
	metricDatatype:  protowire.VarintType,
	metricInt:       protowire.VarintType,
	metricLong:      protowire.VarintType,
	metricFloat:     protowire.Fixed32Type,
	metricDouble:    protowire.Fixed64Type,
}

// sparkplugPayload is the body of a Sparkplug B message.
type sparkplugPayload struct {
	timestamp  uint64 // in Unix milliseconds, or zero if it has none
	seq        int    // absent if it has none
	compressed bool
	metrics    []sparkplugMetric // the members of a template's instance come straight after it
}

// sparkplugMetric is one metric of a payload. A field that it does not state is zero.
type sparkplugMetric struct {
	name       []byte
	alias      uint64
	hasAlias   bool
	timestamp  uint64 // in Unix milliseconds
	datatype   uint32
	value      wireField
	null       bool
	historical bool
	unit       []byte
	quality    []byte
	parent     int    // the index of the instance that it is a member of, or absent
	key        string // its whole name as a channel key, once that is known
}

func (p *sparkplugPayload) parse(body []byte) error {
	*p = sparkplugPayload{seq: absent, metrics: p.metrics[:0]}
	return eachField(body, payloadSchema, func(f wireField) error {
		switch f.number {
		case payloadTimestamp:
			p.timestamp = f.bits
		case payloadSeq:
			p.seq = int(f.bits % seqModulus)
		case payloadUUID:
			p.compressed = string(f.bytes) == "SPBV1.0_COMPRESSED"
		case payloadMetrics:
			return p.parseMetric(f.bytes, absent, 1)
		}
		return nil
	})
}

func (p *sparkplugPayload) parseMetric(body []byte, parent, depth int) error {
	if len(p.metrics) == maxItems {
		return errTooMany
	}
	if depth > maxDepth {
		return errTooDeep
	}
	m := sparkplugMetric{parent: parent}
	if err := eachField(body, metricSchema, m.set); err != nil {
		return err
	}
	p.metrics = append(p.metrics, m)
	if m.value.number == metricTemplate {
		return p.parseTemplate(m.value.bytes, depth)
	}
	return nil
}

// parseTemplate reads the members of the metric that was added last.
func (p *sparkplugPayload) parseTemplate(body []byte, depth int) error {
	instance := len(p.metrics) - 1
	isDefinition := false
	err := eachField(body, nil, func(f wireField) error {
		switch {
		case f.number == templateIsDefinition && f.bits != 0:
			isDefinition = true
		case f.number == templateMetrics:
			return p.parseMetric(f.bytes, instance, depth+1)
		}
		return nil
	})
	if isDefinition {
		p.metrics = p.metrics[:instance] // Its values are defaults, not readings.
	}
	return err
}

func (m *sparkplugMetric) set(f wireField) error {
	switch f.number {
	case metricName:
		m.name = f.bytes
	case metricAlias:
		m.alias = f.bits
		m.hasAlias = true
	case metricTimestamp:
		m.timestamp = f.bits
	case metricDatatype:
		m.datatype = uint32(f.bits)
	case metricHistorical:
		m.historical = f.bits != 0
	case metricNull:
		m.null = f.bits != 0
	case metricProperties:
		return m.setProperties(f.bytes)
	default:
		if f.number >= metricInt && f.number <= metricExtension {
			m.value = f
		}
	}
	return nil
}

// setProperties takes the quality and the unit from a property set, which lists its keys and its values apart.
func (m *sparkplugMetric) setProperties(set []byte) error {
	qualityIndex := absent
	unitIndex := absent
	keysErr := eachRepeat(set, propertyKeys, func(index int, key []byte) error {
		if equalsAny(key, "quality") {
			qualityIndex = index
		} else if equalsAny(key, "engunit", "unit", "units") {
			unitIndex = index
		}
		return nil
	})
	valuesErr := eachRepeat(set, propertyValues, func(index int, value []byte) (err error) {
		switch index {
		case qualityIndex:
			m.quality, err = propertyText(value)
		case unitIndex:
			m.unit, err = propertyText(value)
		}
		return err
	})
	return errors.Join(keysErr, valuesErr)
}

// propertyText gives a property's string, or its integer in digits, or else nil.
func propertyText(value []byte) (text []byte, err error) {
	err = eachField(value, nil, func(f wireField) error {
		switch f.number {
		case propertyInt, propertyLong:
			text = strconv.AppendInt(nil, int64(int32(f.bits)), 10)
		case propertyString:
			text = f.bytes
		}
		return nil
	})
	return text, err
}

// number is the metric's value, or NaN if that is no number. The datatype is zero if it is not known.
// It reports false for an integer that may then be either large or negative.
func (m *sparkplugMetric) number(datatype uint32) (float64, bool) {
	if m.null {
		return math.NaN(), true
	}
	switch m.value.number {
	case metricFloat:
		return float64(math.Float32frombits(uint32(m.value.bits))), true
	case metricDouble:
		return math.Float64frombits(m.value.bits), true
	case metricString:
		return parseNumber(m.value.bytes), true
	case metricInt, metricLong:
		return m.integer(datatype)
	}
	return math.NaN(), true
}

// integer reads a value that is sent unsigned, and in two's complement if its type is signed.
func (m *sparkplugMetric) integer(datatype uint32) (float64, bool) {
	bits := m.value.bits
	switch {
	case datatype == typeInt8:
		return float64(int8(bits)), true
	case datatype == typeInt16:
		return float64(int16(bits)), true
	case datatype == typeInt32 || datatype == typeInt64 && m.value.number == metricInt:
		return float64(int32(bits)), true
	case datatype == typeInt64:
		return float64(int64(bits)), true
	}
	return float64(bits), datatype != 0 || bits <= math.MaxInt8
}

// rebirthRequest is the command that has a node send all its births again.
func rebirthRequest(milliseconds uint64) []byte {
	metric := appendBytesField(nil, metricName, []byte("Node Control/Rebirth"))
	metric = appendVarintField(metric, metricTimestamp, milliseconds)
	metric = appendVarintField(metric, metricDatatype, typeBoolean)
	metric = appendVarintField(metric, metricBool, 1)
	request := appendVarintField(nil, payloadTimestamp, milliseconds)
	return appendBytesField(request, payloadMetrics, metric)
}
