package format2

import (
	"bytes"
	"encoding/gob"
	"fmt"

	"github.com/pipewarden/pipewarden/internal/store/format1"
)

// Version is the number that every record of this format carries.
const Version = 2

// Encode writes one of this package's gob records.
func Encode(record any) ([]byte, error) { return format1.Encode(record) }

// decode reads a gob record of format 1 or 2. The version points into the record.
func decode(data []byte, record any, version *int) error {
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(record); err != nil {
		return err
	}
	if *version < format1.Version || *version > Version {
		return fmt.Errorf("format %d is not the supported format %d", *version, Version)
	}
	return nil
}
