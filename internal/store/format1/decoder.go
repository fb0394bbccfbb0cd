package format1

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
)

// maxDecoderJSON is in bytes. It is above what a decoder's limits on births and clocks allow.
const maxDecoderJSON = 256 << 20

// DecoderMemory is what the decoder of one source keeps across a restart. It is stored as one byte with the
// [Version], followed by JSON in gzip, whose checksum guards it. Times are in Unix nanoseconds.
type DecoderMemory struct {
	Nodes  map[string]*DecoderNode  `json:",omitempty"` // Sparkplug edge nodes, by "group/node"
	Clocks map[string]*DecoderClock `json:",omitempty"` // clocks that have jumped, by topic or "group/node"
	Shift  int64                    `json:",omitempty"` // the correction last made to any clock, in nanoseconds
}

// DecoderNode is a Sparkplug edge node. Its lists of births are in time order.
type DecoderNode struct {
	Births  []*DecoderBirth            `json:",omitempty"`
	Devices map[string][]*DecoderBirth `json:",omitempty"` // by the device's name
	Born    []int64                    `json:",omitempty"` // the times of its latest births, kept in Births or not
	Lead    int64                      // nanoseconds by which its clock leads the time of arrival
}

// DecoderBirth is the birth certificate of a node or a device.
type DecoderBirth struct {
	Time    int64 // by the node's clock
	Session int64 // for a node its bdSeq, or −1; for a device the Time of its node's birth, or 0
	Dead    bool  `json:",omitempty"` // the node's death has been seen
	Metrics []DecoderMetric
}

// DecoderMetric is a metric as a birth declares it.
type DecoderMetric struct {
	Name    string  // as a channel key
	Alias   *uint64 `json:",omitempty"`
	Type    uint32  // the number that Sparkplug B gives its data type, such as 1 for Int8 and 10 for Double
	Unit    string  `json:",omitempty"`
	Numeric bool    `json:",omitempty"` // it can be a sensor
}

// DecoderClock is the clock of one device.
type DecoderClock struct {
	Live   bool  // its times have kept pace with their arrival
	Lead   int64 // nanoseconds by which its corrected time then led the time of arrival
	Newest int64 // its newest time, corrected
	Shift  int64 // nanoseconds to add to its times after From
	From   int64 // by the uncorrected clock
	Astray bool  // its newest message needed the Shift
}

// EncodeDecoderMemory writes the record. Equal records give equal bytes.
func EncodeDecoderMemory(memory DecoderMemory) []byte {
	buffer := bytes.NewBuffer([]byte{Version})
	packer := gzip.NewWriter(buffer)
	// Neither call can fail, as the types hold no float and the buffer grows.
	_ = json.NewEncoder(packer).Encode(memory)
	_ = packer.Close()
	return buffer.Bytes()
}

// DecodeDecoderMemory reads what [EncodeDecoderMemory] wrote. No pointer to a node, a birth or a clock in it is nil.
func DecodeDecoderMemory(data []byte) (DecoderMemory, error) {
	if len(data) == 0 {
		return DecoderMemory{}, errors.New("the record is empty")
	}
	if data[0] != Version {
		return DecoderMemory{}, fmt.Errorf("format %d is not the supported format %d", data[0], Version)
	}
	unpacker, err := gzip.NewReader(bytes.NewReader(data[1:]))
	if err != nil {
		return DecoderMemory{}, err
	}
	text, err := io.ReadAll(io.LimitReader(unpacker, maxDecoderJSON))
	if err != nil {
		return DecoderMemory{}, err
	}
	var memory DecoderMemory
	if err := json.Unmarshal(text, &memory); err != nil {
		return DecoderMemory{}, err
	}
	return memory, memory.check()
}

func (m DecoderMemory) check() error {
	for name, node := range m.Nodes {
		if node == nil || len(node.Born) < len(node.Births) || slices.Contains(node.Births, nil) {
			return fmt.Errorf("the entry of the node %q is incomplete", name)
		}
		for device, births := range node.Devices {
			if slices.Contains(births, nil) {
				return fmt.Errorf("the entry of the device %q of %q is incomplete", device, name)
			}
		}
	}
	for device, clock := range m.Clocks {
		if clock == nil {
			return fmt.Errorf("the entry of the clock of %q is empty", device)
		}
	}
	return nil
}
