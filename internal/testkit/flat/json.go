package flat

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
)

// zeroTime is how encoding/json writes a time.Time that was never set.
const zeroTime = "0001-01-01T00:00:00Z"

// JSON flattens a JSON value. Zeros and nulls are among its Values, as a reader can tell them from a missing key.
// mapFields are the fields whose objects have data for keys, and "" names the whole value.
func JSON(data []byte, mapFields ...string) (Record, error) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	var value any
	if err := decoder.Decode(&value); err != nil {
		return Record{}, err
	}
	record := New()
	record.addJSON(place{}, value, mapFields)
	return record, nil
}

func (r Record) addJSON(at place, value any, mapFields []string) {
	switch value := value.(type) {
	case map[string]any:
		r.Values[at.path] = "an object"
		for key, member := range value {
			if slices.Contains(mapFields, at.field) {
				r.addJSON(at.item(key), member, mapFields)
			} else {
				r.addJSON(at.member(key), member, mapFields)
			}
		}
	case []any:
		r.Values[at.path] = fmt.Sprint("a list of ", len(value))
		for i, item := range value {
			r.addJSON(at.item(i), item, mapFields)
		}
	case json.Number:
		r.addPlain(at, "number", value.String(), value != "0")
	case string:
		r.addPlain(at, "string", strconv.Quote(value), value != "" && value != zeroTime)
	case bool:
		r.addPlain(at, "bool", strconv.FormatBool(value), value)
	default:
		r.Values[at.path] = "null"
	}
}

func (r Record) addPlain(at place, kind, text string, nonZero bool) {
	r.Values[at.path] = text
	r.Fields[at.field] = kind
	if nonZero {
		r.NonZero[at.field] = true
	}
}
