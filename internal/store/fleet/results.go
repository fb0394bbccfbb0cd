package fleet

import (
	"context"
	"encoding/json"

	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
)

// Notice is a point's result, as its owner shows it to the rest of the fleet.
type Notice struct {
	Origin   string
	Position int64
	Result   result.Result
}

type storedNotice struct {
	Version  int             `json:"v"`
	Origin   string          `json:"origin"`
	Position int64           `json:"position"`
	Result   json.RawMessage `json:"result"`
}

// Publish replaces each point's notice from its origin.
func (s *Store) Publish(ctx context.Context, notices []Notice) (err error) {
	records := make([]kafka.Record, len(notices))
	for i, n := range notices {
		stored := storedNotice{Version: formatVersion, Origin: n.Origin, Position: n.Position}
		if stored.Result, err = json.Marshal(n.Result); err != nil {
			return err
		}
		records[i].Key = []byte(n.Origin + "\n" + plant.Key(n.Result.Component, n.Result.Name))
		if records[i].Value, err = json.Marshal(stored); err != nil {
			return err
		}
	}
	return s.client.Produce(ctx, kafka.Partition{Topic: s.result}, records)
}

// Notices visits those published so far. It returns a function that waits a moment for more, and visits them too.
func (s *Store) Notices(ctx context.Context, visit func(Notice)) (more func() error, err error) {
	decode := func(r kafka.Record) (err error) {
		var stored storedNotice
		if r.Value == nil {
			return nil
		} else if err := json.Unmarshal(r.Value, &stored); err != nil {
			return err
		} else if err := checkVersion(stored.Version); err != nil {
			return err
		}
		n := Notice{Origin: stored.Origin, Position: stored.Position}
		if n.Result, err = result.DecodeResult(stored.Result); err == nil {
			visit(n)
		}
		return err
	}
	partition := kafka.Partition{Topic: s.result}
	offset, err := s.scan(ctx, partition, decode)
	return func() (err error) {
		offset, err = s.poll(ctx, partition, offset, decode)
		return err
	}, err
}
