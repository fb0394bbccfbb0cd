package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"

	"github.com/pipewarden/pipewarden/internal/result"
)

// cycleSpool parks cycles in a temporary file, so that listing them takes little
// memory however long the record. A nil spool discards them.
type cycleSpool struct {
	file   *os.File
	size   int64
	chunks [][]*io.SectionReader // per point
}

func newCycleSpool(points int) (*cycleSpool, error) {
	file, err := os.CreateTemp("", "pipewarden-cycles-")
	if err != nil {
		return nil, fmt.Errorf("making room for the cycles: %w", err)
	}
	return &cycleSpool{file: file, chunks: make([][]*io.SectionReader, points)}, nil
}

func (s *cycleSpool) add(point int, cycles []result.Cycle) error {
	if s == nil || len(cycles) == 0 {
		return nil
	}
	var chunk bytes.Buffer
	if err := json.NewEncoder(&chunk).Encode(cycles); err != nil {
		return err
	}
	size, err := chunk.WriteTo(s.file)
	s.chunks[point] = append(s.chunks[point], io.NewSectionReader(s.file, s.size, size))
	s.size += size
	return err
}

// each visits a point's cycles, at an angle if one is given.
func (s *cycleSpool) each(point int, angle *float64, visit func(result.Cycle) error) error {
	for _, chunk := range s.chunks[point] {
		var cycles []result.Cycle
		if err := json.NewDecoder(chunk).Decode(&cycles); err != nil {
			return err
		}
		for _, cycle := range cycles {
			if !cycle.At(angle) {
				continue
			}
			if err := visit(cycle); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *cycleSpool) close() {
	s.file.Close()
	os.Remove(s.file.Name())
}
