package format2

import "github.com/pipewarden/pipewarden/internal/store/format1"

// PointRecord is the gob record of one point's whole state. Its units are those of [format1.PointRecord].
type PointRecord struct {
	Version   int
	Path      string
	Aligner   []byte
	Walls     [][]byte
	Accounts  [][][]byte
	Positions []float64
	Course    format1.PointCourse
	History   format1.PointHistory

	Screen   PointScreen
	Marks    []PointMark // the latest, oldest first
	Doubts   PointDoubts
	Sampling PointSampling
	Gauges   PointGauges
	Spots    PointSpots
}

// DecodePoint reads a stored point of format 1 or 2.
func DecodePoint(data []byte) (*PointRecord, error) {
	var record PointRecord
	if err := decode(data, &record, &record.Version); err != nil {
		return nil, err
	}
	return &record, nil
}
