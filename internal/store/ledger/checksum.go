package ledger

import (
	"encoding/binary"
	"hash/crc32"
)

var errBadBlob = damaged("its checksum or its encoding is wrong")

// seal appends a checksum: SQLite has none of its own, and flash decays.
func seal(data []byte) []byte {
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data))
}

func unseal(sealed []byte) ([]byte, error) {
	n := len(sealed) - crc32.Size
	if n < 0 || binary.LittleEndian.Uint32(sealed[n:]) != crc32.ChecksumIEEE(sealed[:n]) {
		return nil, errBadBlob
	}
	return sealed[:n], nil
}
