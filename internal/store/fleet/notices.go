package fleet

import (
	"context"
	"encoding/json"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/format1"
)

// Notice is a point's result, as its owner shows it to the rest of the fleet.
type Notice struct {
	Origin   string
	Position int64
	Result   result.Result
}

// noticeRecord replaces a point's notice from an origin. The result is in its stored form.
func (t *Topics) noticeRecord(origin, point string, position int64, stored []byte) (kafka.Record, error) {
	notice := format1.KafkaNotice{Version: t.version(), Origin: origin, Position: position, Result: stored}
	value, err := json.Marshal(notice)
	return kafka.Record{Key: []byte(origin + "\n" + point), Value: value}, err
}

func (t *Topics) readNotice(value []byte) (Notice, error) {
	var stored format1.KafkaNotice
	if err := json.Unmarshal(value, &stored); err != nil {
		return Notice{}, err
	}
	if err := t.checkVersion(stored.Version); err != nil {
		return Notice{}, err
	}
	upgraded, err := t.upgraded(resultValue, stored.Version, stored.Result)
	if err != nil {
		return Notice{}, err
	}
	shown, err := result.Decode(upgraded)
	return Notice{Origin: stored.Origin, Position: stored.Position, Result: shown}, err
}

// Notices visits those published so far. It returns a function that waits a moment for more, and visits them too.
func (t *Topics) Notices(ctx context.Context, visit func(Notice)) (more func() error, err error) {
	read := func(r kafka.Record) error {
		if r.Value == nil {
			return nil
		}
		notice, err := t.readNotice(r.Value)
		if err == nil {
			visit(notice)
		}
		return err
	}
	partition := kafka.Partition{Topic: t.results}
	offset, err := t.scan(ctx, partition, read)
	more = func() (err error) {
		offset, err = t.poll(ctx, partition, offset, read)
		return err
	}
	return more, err
}
