package format1

import (
	"bytes"
	"encoding/gob"
	"fmt"
)

// Version is the number that every record of this format carries.
const Version = 1

// Encode writes one of this package's gob records.
func Encode(record any) ([]byte, error) {
	var buffer bytes.Buffer
	err := gob.NewEncoder(&buffer).Encode(record)
	return buffer.Bytes(), err
}

// decode reads a gob record, and refuses it unless version, which points into the record, is [Version].
func decode(data []byte, record any, version *int) error {
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(record); err != nil {
		return err
	}
	if *version != Version {
		return fmt.Errorf("format %d is not the supported format %d", *version, Version)
	}
	return nil
}
