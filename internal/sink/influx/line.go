package influx

import (
	"cmp"
	"slices"
	"time"

	"github.com/influxdata/line-protocol/v2/lineprotocol"
)

type tag struct{ key, value string }

// line is a line of line protocol that is being written. It has no unsigned integers, as InfluxDB 1.x takes none.
type line struct{ encoder *lineprotocol.Encoder }

func startLine(encoder *lineprotocol.Encoder, measurement string, tags []tag) line {
	slices.SortFunc(tags, func(a, b tag) int { return cmp.Compare(a.key, b.key) })
	encoder.StartLine(measurement)
	for _, t := range tags {
		encoder.AddTag(t.key, t.value)
	}
	return line{encoder}
}

// float leaves out what is not finite: one NaN would stop a whole batch.
func (l line) float(key string, number float64) line {
	if value, ok := lineprotocol.FloatValue(number); ok {
		l.encoder.AddField(key, value)
	}
	return l
}

func (l line) optional(key string, number *float64) line {
	if number == nil {
		return l
	}
	return l.float(key, *number)
}

func (l line) integer(key string, number int64) line {
	l.encoder.AddField(key, lineprotocol.IntValue(number))
	return l
}

func (l line) boolean(key string, truth bool) line {
	l.encoder.AddField(key, lineprotocol.BoolValue(truth))
	return l
}

func (l line) text(key, text string) line {
	if value, ok := lineprotocol.StringValue(text); ok {
		l.encoder.AddField(key, value)
	}
	return l
}

func (l line) end(at time.Time) { l.encoder.EndLine(at) }
