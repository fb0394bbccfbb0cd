package fleet

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/pipewarden/pipewarden/ingest/kafka"
)

const partBytes = 512 << 10

// label names a value that is stored in parts, as it may be larger than Kafka lets a record be.
type label struct {
	Version   int    `json:"v"`
	Origin    string `json:"origin"`
	Component string `json:"component"` // empty for the origin's cursor
	Position  int64  `json:"position"`
	Serial    int64  `json:"serial"` // orders those at one position
	ID        string `json:"id"`
	Previous  string `json:"previous,omitempty"` // in a history
	Parts     int    `json:"parts"`
	CRC       uint32 `json:"crc32"`
}

type partKey struct {
	label
	Part int `json:"part"`
}

func (l label) compare(o label) int {
	return cmp.Or(cmp.Compare(l.Position, o.Position), cmp.Compare(l.Serial, o.Serial), cmp.Compare(l.ID, o.ID))
}

func (l label) key(part int) []byte {
	key, _ := json.Marshal(partKey{l, part}) // it has only strings and integers
	return key
}

// split encodes a value, and completes its label.
func (l *label) split(value any) (records []kafka.Record, err error) {
	data, err := json.Marshal(value)
	l.Parts, l.CRC = (len(data)+partBytes-1)/partBytes, crc32.ChecksumIEEE(data)
	for part := range slices.Chunk(data, partBytes) {
		records = append(records, kafka.Record{Key: l.key(len(records)), Value: part})
	}
	return records, err
}

func (l label) tombstones() (records []kafka.Record) {
	for part := range l.Parts {
		records = append(records, kafka.Record{Key: l.key(part)})
	}
	return records
}

func readKey(r kafka.Record) (key partKey, err error) {
	const mostParts = 1 << 16
	if err := json.Unmarshal(r.Key, &key); err != nil {
		return key, fmt.Errorf("its key is not Pipewarden's: %w", err)
	}
	if err = checkVersion(key.Version); err == nil && (key.Part < 0 || key.Part >= key.Parts || key.Parts > mostParts) {
		err = errors.New("its key is damaged")
	}
	return key, err
}

// pile gathers parts.
type pile map[label]map[int][]byte

func (p pile) add(key partKey, value []byte) {
	if p[key.label] == nil {
		p[key.label] = map[int][]byte{}
	}
	if p[key.label][key.Part] = value; value == nil {
		delete(p[key.label], key.Part)
	}
	if len(p[key.label]) == 0 {
		delete(p, key.label)
	}
}

func (p pile) whole(l label) bool { return len(p[l]) == l.Parts }

func (p pile) decode(l label, into any) error {
	var data bytes.Buffer
	for part := range l.Parts {
		data.Write(p[l][part])
	}
	if crc32.ChecksumIEEE(data.Bytes()) != l.CRC {
		return fmt.Errorf("the record of %q in %s is damaged", l.Component, l.Origin)
	}
	return json.Unmarshal(data.Bytes(), into)
}
