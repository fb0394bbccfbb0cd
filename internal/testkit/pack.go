package testkit

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
)

// Pack writes content to a new gzip file. It refuses to replace a file, as a released fixture may never change.
func Pack(t T, path string, content []byte) {
	t.Helper()
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	Must(t, err)
	packer, err := gzip.NewWriterLevel(file, gzip.BestCompression)
	Must(t, err)
	_, err = packer.Write(content)
	Must(t, err)
	Must(t, packer.Close())
	Must(t, file.Close())
}

// Unpack returns the content of a gzip file.
func Unpack(t T, path string) []byte {
	t.Helper()
	return Gunzip(t, []byte(ReadFile(t, path)))
}

// Gunzip unpacks gzip data.
func Gunzip(t T, packed []byte) []byte {
	t.Helper()
	unpacker, err := gzip.NewReader(bytes.NewReader(packed))
	Must(t, err)
	content, err := io.ReadAll(unpacker)
	Must(t, err)
	return content
}
