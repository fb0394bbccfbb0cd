package assessment

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/pipewarden/pipewarden/internal/result"
)

// CycleFile keeps each point's cycles in a temporary file, so that
// listing them takes little memory however long the record is.
type CycleFile struct {
	file   *os.File
	size   int64
	chunks [][]chunk // It is indexed by point.
}

// chunk is where one JSON array of cycles lies in the file, in bytes.
type chunk struct{ offset, length int64 }

func newCycleFile(points int) (*CycleFile, error) {
	file, err := os.CreateTemp("", "pipewarden-cycles-")
	if err != nil {
		return nil, fmt.Errorf("making room for the cycles: %w", err)
	}
	return &CycleFile{file: file, chunks: make([][]chunk, points)}, nil
}

func (f *CycleFile) add(point int, cycles []result.Cycle) error {
	if len(cycles) == 0 {
		return nil
	}
	encoded, err := json.Marshal(cycles)
	if err != nil {
		return err
	}
	if _, err := f.file.Write(encoded); err != nil {
		return err
	}
	length := int64(len(encoded))
	f.chunks[point] = append(f.chunks[point], chunk{offset: f.size, length: length})
	f.size += length
	return nil
}

// Each visits the cycles of the point with the given index. With an angle, it visits only those at that angle.
func (f *CycleFile) Each(point int, angle *float64, visit func(result.Cycle) error) error {
	for _, c := range f.chunks[point] {
		var cycles []result.Cycle
		if err := json.NewDecoder(io.NewSectionReader(f.file, c.offset, c.length)).Decode(&cycles); err != nil {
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

func (f *CycleFile) remove() error {
	return errors.Join(f.file.Close(), os.Remove(f.file.Name()))
}
