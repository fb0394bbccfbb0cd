package format2

import (
	"errors"

	"github.com/pipewarden/pipewarden/internal/store/format1"
)

// AlignerRecord is the saved state of one point's aligner, as gob. Its units are those of [format1.AlignerRecord].
type AlignerRecord struct {
	Version int
	State   format1.AlignerState

	Clocks  AlignerClocks
	Exports []AlignerExport // per track of State, or none
}

// DecodeAligner reads a stored aligner of format 1 or 2. It refuses a state that no aligner can have had.
func DecodeAligner(data []byte) (AlignerRecord, error) {
	var record AlignerRecord
	if err := decode(data, &record, &record.Version); err != nil {
		return AlignerRecord{}, err
	}
	return record, errors.Join(record.State.Check(), record.checkExports())
}
