// Package delimited reads rows of fields from the files that people save: text in
// any usual encoding and with any usual separator, plain or compressed, and workbooks.
package delimited

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
)

// A compressed file may grow by maxExpansion, or to freeExpansion bytes if that is more.
// Recordings grow by 3 to 30 times, and deflate can reach 1032.
const (
	maxExpansion  = 500
	freeExpansion = 64 << 20
)

// Source is a file that can be read many times over, and at several places at once.
// It ends where the file ended when it was opened.
type Source struct {
	Name  string
	Size  int64
	Sheet string // its name, if this is one sheet of a workbook

	file      *os.File
	temporary bool
}

// Open copies a pipe, or standard input if the path is "-", to a temporary file.
func Open(path string) (*Source, error) {
	if path == "-" {
		return spool(path, func(w io.Writer) error { _, err := io.Copy(w, os.Stdin); return err })
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err == nil && info.Mode().IsRegular() {
		return &Source{Name: path, Size: info.Size(), file: file}, nil
	}
	defer file.Close()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir() || info.Mode()&os.ModeDevice != 0 && path != os.DevNull:
		return nil, fmt.Errorf("%s is a folder or a device; name a file", path)
	}
	return spool(path, func(w io.Writer) error { _, err := io.Copy(w, file); return err })
}

func spool(name string, write func(io.Writer) error) (*Source, error) {
	file, err := os.CreateTemp("", "pipewarden-input-")
	if err != nil {
		return nil, fmt.Errorf("%s: making room for a copy: %w", name, err)
	}
	s := &Source{Name: name, file: file, temporary: true}
	if err = write(file); err == nil {
		s.Size, err = file.Seek(0, io.SeekCurrent)
	}
	if err != nil {
		s.Close()
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return s, nil
}

// Close also removes a temporary file.
func (s *Source) Close() {
	if s.file.Close(); s.temporary {
		os.Remove(s.file.Name())
	}
}

func (s *Source) startsWith(signature string) bool {
	start := make([]byte, len(signature))
	n, _ := s.file.ReadAt(start, 0) // a fault comes again when the file is read
	return bytes.Equal(start[:n], []byte(signature))
}

// Lines starts at the first line. An empty encoding is told from the text.
func (s *Source) Lines(encoding string) (*Lines, error) {
	stored := io.NewSectionReader(s.file, 0, s.Size)
	var text io.Reader = stored
	switch {
	case s.startsWith("\xd0\xcf\x11\xe0"):
		return nil, errors.New("the file is an old or a password-protected workbook; save it as .xlsx with no password, or as CSV")
	case s.startsWith("\x1f\x8b"):
		inflated, err := gzip.NewReader(stored)
		if err != nil {
			return nil, fmt.Errorf("the compressed file is damaged: %w", err)
		}
		text = &inflation{inflated, max(freeExpansion, s.Size*maxExpansion)}
	case s.Sheet != "":
		encoding = ""
	}
	text, err := unicodeReader(text, encoding)
	return &Lines{source: text, stored: stored, buffer: make([]byte, 0, bufferSize), feed: -1, carriage: -1}, err
}

// inflation refuses a file that was made to waste time.
type inflation struct {
	source io.Reader
	left   int64
}

func (f *inflation) Read(into []byte) (int, error) {
	n, err := f.source.Read(into)
	if f.left -= int64(n); f.left < 0 {
		return 0, fmt.Errorf("the compressed file grows to over %d times its size; if it is a recording, unpack it first", maxExpansion)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("the compressed file is damaged or cut short: %w", err)
	}
	return n, err
}
