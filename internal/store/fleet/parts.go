package fleet

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/store/format1"
)

const (
	// partBytes keeps a record well under Kafka's default limit of 1 MB.
	partBytes = 512 << 10
	mostParts = 1 << 16
)

type label = format1.KafkaLabel

// compareLabels orders the values of one component, oldest first.
func compareLabels(a, b label) int {
	return cmp.Or(cmp.Compare(a.Position, b.Position), cmp.Compare(a.Serial, b.Serial), cmp.Compare(a.ID, b.ID))
}

func partKey(l label, part int) []byte {
	key, _ := json.Marshal(format1.KafkaKey{KafkaLabel: l, Part: part}) // strings and integers cannot fail
	return key
}

// split returns a value's records, and completes its label.
func split(l *label, value []byte) (records []kafka.Record) {
	l.Parts = (len(value) + partBytes - 1) / partBytes
	l.CRC = crc32.ChecksumIEEE(value)
	for part := range slices.Chunk(value, partBytes) {
		records = append(records, kafka.Record{Key: partKey(*l, len(records)), Value: part})
	}
	return records
}

// tombstones returns the records that delete a value.
func tombstones(l label) (records []kafka.Record) {
	for part := range l.Parts {
		records = append(records, kafka.Record{Key: partKey(l, part)})
	}
	return records
}

func (t *Topics) readKey(r kafka.Record) (key format1.KafkaKey, err error) {
	if err := json.Unmarshal(r.Key, &key); err != nil {
		return key, fmt.Errorf("its key is not Pipewarden's: %w", err)
	}
	if err := t.checkVersion(key.Version); err != nil {
		return key, err
	}
	if key.Part < 0 || key.Part >= key.Parts || key.Parts > mostParts {
		return key, errors.New("its key is damaged")
	}
	return key, nil
}

// partSet gathers the parts of values, by their numbers.
type partSet map[label]map[int][]byte

// add takes a part, or deletes it if its value is nil.
func (p partSet) add(key format1.KafkaKey, value []byte) {
	l := key.KafkaLabel
	switch {
	case value != nil && p[l] == nil:
		p[l] = map[int][]byte{key.Part: value}
	case value != nil:
		p[l][key.Part] = value
	default:
		delete(p[l], key.Part)
		if len(p[l]) == 0 {
			delete(p, l)
		}
	}
}

func (p partSet) whole(l label) bool { return len(p[l]) == l.Parts }

// join returns a whole value, checked, in the format that is written.
func (t *Topics) join(parts partSet, l label, kind valueKind) ([]byte, error) {
	var value []byte
	for part := range l.Parts {
		value = append(value, parts[l][part]...)
	}
	if crc32.ChecksumIEEE(value) != l.CRC {
		return nil, fmt.Errorf("the record of %q in %s is damaged", l.Component, l.Origin)
	}
	return t.upgraded(kind, l.Version, value)
}
