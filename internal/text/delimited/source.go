package delimited

import (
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

// These are the first bytes of the formats that are not plain text.
const (
	gzipSignature = "\x1f\x8b"
	zipSignature  = "PK\x03\x04"
	oleSignature  = "\xd0\xcf\x11\xe0" // .xls, and .xlsx with a password
)

// Source is a file that can be read many times over, and at several places at once.
// It ends where the file ended when it was opened.
type Source struct {
	Name  string
	Size  int64  // in bytes, as it is stored
	Sheet string // its name, if this is one sheet of a workbook

	file      *os.File
	temporary bool
}

// Open opens a file, or standard input if the path is "-". It copies that, or a pipe, to a temporary file.
func Open(path string) (*Source, error) {
	if path == "-" {
		return temporaryCopy(path, os.Stdin)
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
	return temporaryCopy(path, file)
}

func temporaryCopy(name string, content io.Reader) (*Source, error) {
	return temporarySource(name, func(w io.Writer) error {
		_, err := io.Copy(w, content)
		return err
	})
}

// temporarySource keeps what write gives it in a file that lasts until the Source is closed.
func temporarySource(name string, write func(io.Writer) error) (*Source, error) {
	file, err := os.CreateTemp("", "pipewarden-input-")
	if err != nil {
		return nil, fmt.Errorf("%s: making room for a copy: %w", name, err)
	}
	s := &Source{Name: name, file: file, temporary: true}
	err = write(file)
	if err == nil {
		s.Size, err = file.Seek(0, io.SeekCurrent)
	}
	if err != nil {
		s.Close()
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return s, nil
}

// Close closes the file, and removes it if it is temporary.
func (s *Source) Close() {
	s.file.Close()
	if s.temporary {
		os.Remove(s.file.Name())
	}
}

func (s *Source) startsWith(signature string) bool {
	start := make([]byte, len(signature))
	n, _ := s.file.ReadAt(start, 0) // A fault comes again when the file is read.
	return string(start[:n]) == signature
}

// maxUnpacked is the size, in bytes, to which the file may grow if it is compressed.
func (s *Source) maxUnpacked() int64 { return max(freeExpansion, s.Size*maxExpansion) }

// Lines starts a pass over the file at its first line. With an empty encoding, that is told from the text.
func (s *Source) Lines(encoding string) (*Lines, error) {
	stored := io.NewSectionReader(s.file, 0, s.Size)
	var text io.Reader = stored
	switch {
	case s.startsWith(oleSignature):
		return nil, errors.New(
			"the file is an old or a password-protected workbook; save it as .xlsx with no password, or as CSV")
	case s.startsWith(gzipSignature):
		unpacked, err := gzip.NewReader(stored)
		if err != nil {
			return nil, fmt.Errorf("the compressed file is damaged: %w", err)
		}
		text = &limitedGzip{unpacked: unpacked, left: s.maxUnpacked()}
	case s.Sheet != "":
		encoding = "" // A sheet's text is always UTF-8.
	}
	text, err := unicodeReader(text, encoding)
	if err != nil {
		return nil, err
	}
	return newLines(text, stored), nil
}

// limitedGzip refuses a compressed file that grows far more than any recording does.
type limitedGzip struct {
	unpacked io.Reader
	left     int64 // bytes
}

func (g *limitedGzip) Read(into []byte) (int, error) {
	n, err := g.unpacked.Read(into)
	g.left -= int64(n)
	if g.left < 0 {
		return 0, fmt.Errorf(
			"the compressed file grows to over %d times its size; if it is a recording, unpack it first", maxExpansion)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("the compressed file is damaged or cut short: %w", err)
	}
	return n, err
}
