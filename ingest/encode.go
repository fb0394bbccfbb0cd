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
		if i == 0 || s.Time != samples[i-1].Time || s.Channel <= samples[i-1].Channel {
			opening := `,{"time":"`
			if len(message) == 0 {
				opening = `[{"time":"`
			}
			message = append(append(append(message, opening...), timestamp.Format(s.Time)...), `"}`...)
		}
		name, _ := json.Marshal(s.Channel) // a string always can be
		message = append(append(append(message[:len(message)-1], ','), name...), ':')
		message = append(appendReading(message, s), '}')
	}
	return message
}

func appendReading(message []byte, s Sample) []byte {
	// A bare "quality" would be taken for the record's own, and the others for signs of another format.
	if s.Mark == 0 && s.Channel != "quality" && s.Channel != "value" && s.Channel != "v" && s.Channel != "bn" {
		return appendNumber(message, s.Value)
	}
	message = appendNumber(append(message, `{"value":`...), s.Value)
	if s.Mark != 0 {
		message = strconv.AppendQuote(append(message, `,"mark":`...), s.Mark.String())
	}
	return append(message, '}')
}

func appendNumber(message []byte, value float64) []byte {
	if math.IsNaN(value) || math.IsInf(value, 0) { // passed on, so that it is counted
		return strconv.AppendQuote(message, strconv.FormatFloat(value, 'g', -1, 64))
	}
	return strconv.AppendFloat(message, value, 'g', -1, 64)
}
