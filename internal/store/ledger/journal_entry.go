package ledger

import (
	"encoding/binary"
	"math"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/container/lookup"
)

// A journal entry holds, for each sample in order of arrival:
//   - a byte with its mark, the form of its value and the form of its time, from the lowest bit up;
//   - its channel's number (uvarint), which if new is followed by the name's length and bytes;
//   - in the form newStep, its time less the one before (varint);
//   - its digits less those of its channel's last decimal (varint), or in the form raw a little-endian float64.
//
// Gateways send short decimals at a steady rate, which this stores exactly in about four bytes.
const (
	valueShift, timeShift = 3, 6
	formMask              = 7

	// The form of a value is its number of decimal places, or raw.
	mostPlaces = 6
	raw        = 7
)

// The forms of a time.
const (
	sameTime = iota
	sameStep
	newStep
)

var powersOfTen = [mostPlaces + 1]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6}

// column is what an entry remembers of a channel.
type column struct {
	name   string
	number uint64
	places byte
	digits int64
}

func decimal(digits int64, places byte) float64 { return float64(digits) / powersOfTen[places] }

// digitsOf reports whether a value is exactly a decimal with so many places.
func digitsOf(value float64, places byte) (digits int64, exact bool) {
	scaled := value * powersOfTen[places]
	if !(math.Abs(scaled) < 1e15) {
		return 0, false
	}
	digits = int64(scaled + math.Copysign(0.5, scaled))
	return digits, math.Float64bits(decimal(digits, places)) == math.Float64bits(value)
}

// fit returns the form of a value. A column's places only rise, so that its differences stay small.
func (c *column) fit(value float64) (form byte, digits int64) {
	digits, exact := digitsOf(value, c.places)
	if exact {
		return c.places, digits
	}
	if _, possible := digitsOf(value, mostPlaces); !possible {
		return raw, 0
	}
	for !exact {
		c.places++
		digits, exact = digitsOf(value, c.places)
	}
	return c.places, digits
}

func encodeSamples(samples []ingest.Sample) []byte {
	data := make([]byte, 0, 5*len(samples)+64)
	var columns lookup.Table[column]
	var at, step int64
	for i := range samples {
		s := &samples[i]
		c := columns.Get(s.Channel)
		isNew := c == nil
		if isNew {
			c = columns.Add(s.Channel, column{number: uint64(columns.Len())})
		}
		var timeForm byte = newStep
		switch s.Time - at {
		case 0:
			timeForm = sameTime
		case step:
			timeForm = sameStep
		}
		form, digits := c.fit(s.Value)
		data = append(data, byte(s.Mark)|form<<valueShift|timeForm<<timeShift)
		data = binary.AppendUvarint(data, c.number)
		if isNew {
			data = append(binary.AppendUvarint(data, uint64(len(s.Channel))), s.Channel...)
		}
		if timeForm == newStep {
			step = s.Time - at
			data = binary.AppendVarint(data, step)
		}
		at = s.Time
		if form == raw {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(s.Value))
		} else {
			data = binary.AppendVarint(data, digits-c.digits)
			c.digits = digits
		}
	}
	return seal(data)
}

// entryReader gives zeros once it has met a fault.
type entryReader struct {
	rest   []byte
	faulty bool
}

func (r *entryReader) take(n uint64) (taken []byte) {
	if r.faulty || n > uint64(len(r.rest)) {
		r.faulty = true
		return make([]byte, min(n, 8))
	}
	taken, r.rest = r.rest[:n], r.rest[n:]
	return taken
}

func (r *entryReader) uvarint() uint64 {
	value, n := binary.Uvarint(r.rest)
	r.skipVarint(n)
	return value
}

func (r *entryReader) varint() int64 {
	value, n := binary.Varint(r.rest)
	r.skipVarint(n)
	return value
}

// skipVarint takes the length that package binary has returned, which is not positive after a fault.
func (r *entryReader) skipVarint(length int) {
	if length <= 0 {
		r.faulty = true
		return
	}
	r.rest = r.rest[length:]
}

func decodeSamples(sealed []byte) ([]ingest.Sample, error) {
	data, err := unseal(sealed)
	if err != nil {
		return nil, err
	}
	r := entryReader{rest: data}
	samples := make([]ingest.Sample, 0, len(data)/4)
	var columns []column
	var at, step int64
	for len(r.rest) > 0 && !r.faulty {
		forms := r.take(1)[0]
		form, timeForm := forms>>valueShift&formMask, forms>>timeShift
		number := r.uvarint()
		if number > uint64(len(columns)) || timeForm > newStep {
			return nil, errBadBlob
		}
		if number == uint64(len(columns)) {
			columns = append(columns, column{name: string(r.take(r.uvarint()))})
		}
		if timeForm == newStep {
			step = r.varint()
		}
		if timeForm != sameTime {
			at += step
		}
		c := &columns[number]
		s := ingest.Sample{Channel: c.name, Time: at, Mark: ingest.Mark(forms & formMask)}
		if form == raw {
			s.Value = math.Float64frombits(binary.LittleEndian.Uint64(r.take(8)))
		} else {
			c.digits += r.varint()
			s.Value = decimal(c.digits, form)
		}
		samples = append(samples, s)
	}
	if r.faulty {
		return nil, errBadBlob
	}
	return samples, nil
}
