package flat

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/bits"
	"strconv"
)

// The wire format is described in the documentation of encoding/gob. These are the ids of its built-in types.
const (
	boolID = iota + 1
	intID
	uintID
	floatID
	bytesID
	stringID
)

var plainKinds = map[int64]string{
	boolID: "bool", intID: "int", uintID: "uint", floatID: "float", bytesID: "bytes", stringID: "string",
}

// The kinds of type that a stream can declare, by their place in gob's wireType. Those after mapKind encode themselves,
// as time.Time does.
const (
	arrayKind = iota
	sliceKind
	structKind
	mapKind
)

type gobType struct {
	kind      int
	key, item int64 // type ids
	length    int64 // of an array
	fields    []gobField
}

type gobField struct {
	name string
	id   int64
}

// gobReader gives zeros once it has met an error.
type gobReader struct {
	rest   []byte
	err    error
	types  map[int64]gobType
	record Record
}

// Gob flattens a gob stream of one struct, and any such streams that its byte slices hold. Zeros are left out of the
// Values, as gob leaves them out of a struct. It reads no interfaces, complex numbers or recursive types.
func Gob(data []byte) (Record, error) { return readGob(place{}, data) }

func readGob(at place, data []byte) (Record, error) {
	r := &gobReader{rest: data, types: map[int64]gobType{}, record: New()}
	id := r.messageHead()
	for id < 0 {
		r.types[-id] = r.typeDefinition()
		id = r.messageHead()
	}
	if r.types[id].kind != structKind {
		r.fail("it holds no struct")
	}
	r.declare(at, id)
	r.value(at, id)
	if len(r.rest) > 0 {
		r.fail("bytes are left after the value")
	}
	return r.record, r.err
}

func (r *gobReader) fail(why string) {
	if r.err == nil {
		r.err = errors.New("reading gob: " + why)
	}
	r.rest = nil
}

func (r *gobReader) take(count uint64) []byte {
	if count > uint64(len(r.rest)) {
		r.fail("it ends too soon")
		return nil
	}
	taken := r.rest[:count]
	r.rest = r.rest[count:]
	return taken
}

// uint reads one byte below 128, or else a negated count of big-endian bytes.
func (r *gobReader) uint() (value uint64) {
	first := r.take(1)
	if first == nil {
		return 0
	}
	if first[0] < 128 {
		return uint64(first[0])
	}
	for _, b := range r.take(uint64(-first[0])) {
		value = value<<8 | uint64(b)
	}
	return value
}

// int reads an integer whose lowest bit says whether the rest is complemented.
func (r *gobReader) int() int64 {
	value := r.uint()
	if value&1 == 1 {
		return ^int64(value >> 1)
	}
	return int64(value >> 1)
}

func (r *gobReader) bytes() []byte { return r.take(r.uint()) }

// count reads a number of items, each of which takes a byte at least.
func (r *gobReader) count() int {
	count := r.uint()
	if count > uint64(len(r.rest)) {
		r.fail("it ends too soon")
		return 0
	}
	return int(count)
}

// messageHead returns a message's type id, which is negated if the message defines that type.
func (r *gobReader) messageHead() int64 {
	r.count()
	return r.int()
}

// eachField calls read with the number of each field that a struct has on the wire.
func (r *gobReader) eachField(read func(number int)) {
	number := -1
	for step := r.uint(); step != 0; step = r.uint() {
		number += int(min(step, math.MaxInt16))
		read(number)
	}
}

func (r *gobReader) typeDefinition() (defined gobType) {
	r.eachField(func(kind int) {
		defined.kind = kind
		r.eachField(func(number int) {
			switch {
			case number == 0:
				r.nameAndID()
			case kind == structKind:
				for range r.count() {
					defined.fields = append(defined.fields, r.nameAndID())
				}
			case kind == mapKind && number == 1:
				defined.key = r.int()
			case kind == arrayKind && number == 2:
				defined.length = r.int()
			default:
				defined.item = r.int()
			}
		})
	})
	return defined
}

func (r *gobReader) nameAndID() (field gobField) {
	r.eachField(func(number int) {
		if number == 0 {
			field.name = string(r.bytes())
		} else {
			field.id = r.int()
		}
	})
	return field
}

// declare notes every field under a type, whether or not the value has it. The length of an array is part of the
// kind, since gob refuses an array of another length.
func (r *gobReader) declare(at place, id int64, arrayLengths ...int64) {
	declared, found := r.types[id]
	kind := plainKinds[id]
	switch {
	case kind != "":
	case !found:
		r.fail(fmt.Sprint("type ", id, " is not known"))
	case declared.kind == structKind:
		for _, field := range declared.fields {
			r.declare(at.member(field.name), field.id, arrayLengths...)
		}
	case declared.kind == arrayKind:
		r.declare(at.item(0), declared.item, append(arrayLengths, declared.length)...)
	case declared.kind == sliceKind || declared.kind == mapKind:
		r.declare(at.item(0), declared.item, arrayLengths...)
	default:
		kind = "self-encoded"
	}
	if kind == "" {
		return
	}
	if len(arrayLengths) > 0 {
		kind += fmt.Sprint(" in arrays of ", arrayLengths)
	}
	r.record.Fields[at.field] = kind
}

func (r *gobReader) value(at place, id int64) {
	declared, found := r.types[id]
	switch {
	case !found || declared.kind > mapKind:
		r.plainValue(at, id)
	case declared.kind == structKind:
		r.record.Values[at.path] = "a struct" // This tells a pointer to zeros from nil.
		r.eachField(func(number int) {
			if number >= len(declared.fields) {
				r.fail("a field is not declared")
				return
			}
			r.value(at.member(declared.fields[number].name), declared.fields[number].id)
		})
	case declared.kind == mapKind:
		for range r.count() {
			key, _ := r.plain(declared.key)
			r.value(at.item(key), declared.item)
		}
	default:
		count := r.count()
		r.record.Values[at.path] = fmt.Sprint("a list of ", count)
		for i := range count {
			r.value(at.item(i), declared.item)
		}
	}
}

func (r *gobReader) plainValue(at place, id int64) {
	text, raw := r.plain(id)
	if text == "0" || text == `""` || text == "" {
		return
	}
	r.record.NonZero[at.field] = true
	r.record.Values[at.path] = text
	if id != bytesID {
		return
	}
	if nested, err := readGob(at.nested(), raw); err == nil {
		r.record.Values[at.path] = "a gob record" // Its bytes hold type names and ids, which may change.
		maps.Copy(r.record.Values, nested.Values)
		maps.Copy(r.record.Fields, nested.Fields)
		maps.Copy(r.record.NonZero, nested.NonZero)
	}
}

// plain reads a value that has no parts. It also returns the bytes of one that is made of bytes.
func (r *gobReader) plain(id int64) (text string, raw []byte) {
	switch id {
	case boolID, uintID:
		return strconv.FormatUint(r.uint(), 10), nil
	case intID:
		return strconv.FormatInt(r.int(), 10), nil
	case floatID:
		return strconv.FormatFloat(math.Float64frombits(bits.ReverseBytes64(r.uint())), 'g', -1, 64), nil
	case stringID:
		return strconv.Quote(string(r.bytes())), nil
	}
	raw = r.bytes()
	return fmt.Sprintf("%x", raw), raw
}
