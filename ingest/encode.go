package ingest

import (
	"encoding/json"
	"math"
	"strconv"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

// AppendJSON adds samples to a message that the json format reads back exactly, in order and with their
// marks, once a closing bracket ends it. Start with an empty message. It holds no line break.
func AppendJSON(message []byte, samples []Sample) []byte {
	for i, s := range samples {
		// Rising names keep a record's keys distinct, as other readers of JSON expect.
		if i > 0 && s.Time == samples[i-1].Time && s.Channel > samples[i-1].Channel {
			message = message[:len(message)-1] // This opens the last record again.
		} else {
			message = openRecord(message, s.Time)
		}
		name, _ := json.Marshal(s.Channel) // A string always can be encoded.
		message = append(message, ',')
		message = append(message, name...)
		message = append(message, ':')
		message = appendReading(message, s)
		message = append(message, '}')
	}
	return message
}

func openRecord(message []byte, at int64) []byte {
	if len(message) == 0 {
		message = append(message, '[')
	} else {
		message = append(message, ',')
	}
	message = append(message, `{"time":"`...)
	message = append(message, timestamp.Format(at)...)
	return append(message, '"')
}

func appendReading(message []byte, s Sample) []byte {
	// A bare "quality" would be taken for the record's own, and the others for signs of another format.
	reserved := s.Channel == "quality" || s.Channel == "value" || s.Channel == "v" || s.Channel == "bn"
	if s.Mark == 0 && !reserved {
		return appendNumber(message, s.Value)
	}
	message = append(message, `{"value":`...)
	message = appendNumber(message, s.Value)
	switch s.Mark {
	case 0:
	case Doubted: // A reader of format 1 rejects a mark that it does not know, but passes over another key.
		message = append(message, `,"doubted":true`...)
	default:
		message = append(message, `,"mark":`...)
		message = strconv.AppendQuote(message, s.Mark.String())
	}
	return append(message, '}')
}

func appendNumber(message []byte, value float64) []byte {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		// JSON has no such number. It goes as a string, so that the receiver counts the fault.
		return strconv.AppendQuote(message, strconv.FormatFloat(value, 'g', -1, 64))
	}
	return strconv.AppendFloat(message, value, 'g', -1, 64)
}
