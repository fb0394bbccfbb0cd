package payload

import (
	"errors"

	"google.golang.org/protobuf/encoding/protowire"
)

var errWireType = errors.New("a field is of the wrong type")

// wireField is a field of a protobuf message.
type wireField struct {
	number protowire.Number
	kind   protowire.Type
	bits   uint64 // the value of a varint or a fixed-width field
	bytes  []byte // the value of a length-delimited one
}

// wireSchema gives the wire types that some fields of a message must have.
type wireSchema map[protowire.Number]protowire.Type

// eachField visits a message's fields, and stops at the first error.
func eachField(message []byte, schema wireSchema, visit func(wireField) error) error {
	for len(message) > 0 {
		f, rest, err := consumeField(message)
		if err != nil {
			return err
		}
		if kind, known := schema[f.number]; known && kind != f.kind {
			return errWireType
		}
		if err := visit(f); err != nil {
			return err
		}
		message = rest
	}
	return nil
}

// eachRepeat visits the values of one repeated, length-delimited field.
func eachRepeat(message []byte, number protowire.Number, visit func(index int, value []byte) error) error {
	count := 0
	return eachField(message, nil, func(f wireField) error {
		if f.number != number {
			return nil
		}
		count++
		return visit(count-1, f.bytes)
	})
}

func consumeField(message []byte) (f wireField, rest []byte, err error) {
	var length int
	f.number, f.kind, length = protowire.ConsumeTag(message)
	if length < 0 {
		return f, nil, protowire.ParseError(length)
	}
	message = message[length:]
	switch f.kind {
	case protowire.VarintType:
		f.bits, length = protowire.ConsumeVarint(message)
	case protowire.Fixed32Type:
		var bits uint32
		bits, length = protowire.ConsumeFixed32(message)
		f.bits = uint64(bits)
	case protowire.Fixed64Type:
		f.bits, length = protowire.ConsumeFixed64(message)
	case protowire.BytesType:
		f.bytes, length = protowire.ConsumeBytes(message)
	default:
		return f, nil, errWireType
	}
	if length < 0 {
		return f, nil, protowire.ParseError(length)
	}
	return f, message[length:], nil
}

func appendVarintField(message []byte, number protowire.Number, value uint64) []byte {
	message = protowire.AppendTag(message, number, protowire.VarintType)
	return protowire.AppendVarint(message, value)
}

func appendBytesField(message []byte, number protowire.Number, value []byte) []byte {
	message = protowire.AppendTag(message, number, protowire.BytesType)
	return protowire.AppendBytes(message, value)
}
