package testkit

import (
	"encoding/binary"
	"math"
)

// Proto is a protobuf message, written from the wire format's definition so that it shares no code with the decoder.
type Proto []byte

// Varint adds an integer field.
func (p Proto) Varint(field int, value uint64) Proto {
	return binary.AppendUvarint(binary.AppendUvarint(p[:len(p):len(p)], uint64(field)<<3), value)
}

// Bytes adds a string or a message.
func (p Proto) Bytes(field int, value []byte) Proto {
	tagged := binary.AppendUvarint(p[:len(p):len(p)], uint64(field)<<3|2)
	return append(binary.AppendUvarint(tagged, uint64(len(value))), value...)
}

// Double gives a Sparkplug metric its value.
func (p Proto) Double(value float64) Proto {
	return binary.LittleEndian.AppendUint64(append(p[:len(p):len(p)], 13<<3|1), math.Float64bits(value))
}

// Declared is a Sparkplug metric as a birth has it, with no value yet. A Double's type is 10.
func Declared(name string, alias, datatype uint64) Proto {
	return Proto{}.Bytes(1, []byte(name)).Varint(2, alias).Varint(4, datatype)
}

// Aliased is a Sparkplug metric as data has it, with no value yet.
func Aliased(alias uint64) Proto { return Proto{}.Varint(2, alias) }

// BdSeq is the Sparkplug metric that pairs a node's birth with its death.
func BdSeq(session uint64) Proto {
	return Proto{}.Bytes(1, []byte("bdSeq")).Varint(4, 4).Varint(11, session)
}

// Sparkplug is a payload. A negative seq is left out.
func Sparkplug(milliseconds int64, seq int, metrics ...Proto) []byte {
	p := Proto{}.Varint(1, uint64(milliseconds))
	for _, m := range metrics {
		p = append(p, Proto{}.Bytes(2, m)...)
	}
	if seq >= 0 {
		p = p.Varint(3, uint64(seq%256))
	}
	return p
}
