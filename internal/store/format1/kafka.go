package format1

import "encoding/json"

// KafkaPartitions is how many partitions the topics of states and history have. An origin's is the CRC-32 of its
// name, modulo this.
const KafkaPartitions = 16

// KafkaLabel names a JSON value that is stored in parts, as it may be larger than Kafka lets a record be.
// The order of its fields is frozen too, since a record is deleted by writing its key again, byte for byte.
type KafkaLabel struct {
	Version   int    `json:"v"`
	Origin    string `json:"origin"`    // the input topic and partition
	Component string `json:"component"` // empty for the origin's cursor
	Position  int64  `json:"position"`  // of the first input record that the value does not include
	Serial    int64  `json:"serial"`    // orders the values at one position
	ID        string `json:"id"`
	Previous  string `json:"previous,omitempty"` // in a history, the id of the entry before
	Parts     int    `json:"parts"`
	CRC       uint32 `json:"crc32"` // of the whole value
}

// KafkaKey is the key of one part.
type KafkaKey struct {
	KafkaLabel
	Part int `json:"part"`
}

// KafkaCursor is how far an input partition has been counted.
type KafkaCursor struct {
	Offset  int64  `json:"offset"`  // of the next record
	Base    int64  `json:"base"`    // added to an offset, it gives a position
	Lost    int64  `json:"lost"`    // records that were deleted unread
	Remade  int64  `json:"remade"`  // times that the offsets started again
	Decoder []byte `json:"decoder"` // the decoder's memory
	// Components gives the least position of each one's state, so that a missing state is noticed.
	Components map[string]int64 `json:"components"`
}

// KafkaComponent is a component's state in one partition.
type KafkaComponent struct {
	History string                `json:"history"` // the id of its latest history entry
	Points  map[string]KafkaPoint `json:"points"`  // by the point's key
}

// KafkaPoint is a point's checkpoint, with the result that was last shown.
type KafkaPoint struct {
	State  []byte          `json:"state"`
	Result json.RawMessage `json:"result"`
}

// KafkaNotice is a point's result, as its owner shows it to the rest of the fleet.
type KafkaNotice struct {
	Version  int             `json:"v"`
	Origin   string          `json:"origin"`
	Position int64           `json:"position"`
	Result   json.RawMessage `json:"result"`
}
