package delimited

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding"
)

const (
	maxLineLength = 1 << 20
	bufferSize    = 64 << 10
)

// Lines reads the non-blank lines of a text, with any line ending. It allocates nothing per line.
type Lines struct {
	Number int // of the latest line, from 1

	source io.Reader
	stored io.Seeker // the file beneath any decompression
	err    error
	buffer []byte
	start  int // of what is unread
	// The next line feed and carriage return, len(buffer) if there is none, or below start if unknown.
	feed, carriage int
	line           []byte
	again          bool
	page           encoding.Encoding
}

// Next returns the next line, valid until the next call, or io.EOF. Pass it through
// [Lines.Text] unless only its ASCII matters.
func (l *Lines) Next() ([]byte, error) {
	if l.again {
		l.again = false
		return l.line, nil
	}
	for {
		if l.feed < l.start {
			l.feed = l.find('\n')
		}
		if l.carriage < l.start {
			l.carriage = l.find('\r')
		}
		end := min(l.feed, l.carriage)
		// The byte after a carriage return must be at hand, as it may be a line feed.
		if end+1 >= len(l.buffer) && l.err == nil {
			l.fill()
			continue
		}
		if l.start >= len(l.buffer) || end == len(l.buffer) && !errors.Is(l.err, io.EOF) {
			return nil, l.err
		}
		l.line, l.start = l.buffer[l.start:end], end+1
		if end == l.carriage && l.feed == end+1 {
			l.start++
		}
		if l.Number++; !blank(l.line) {
			return l.line, nil
		}
	}
}

func (l *Lines) find(b byte) int {
	if l.start < len(l.buffer) {
		if i := bytes.IndexByte(l.buffer[l.start:], b); i >= 0 {
			return l.start + i
		}
	}
	return len(l.buffer)
}

func (l *Lines) fill() {
	kept := copy(l.buffer, l.buffer[l.start:])
	l.buffer, l.start, l.feed, l.carriage = l.buffer[:kept], 0, -1, -1
	if kept > maxLineLength+1 {
		l.buffer, l.err = nil, fmt.Errorf("line %d is longer than %d bytes; is this a text file?", l.Number+1, maxLineLength)
		return
	}
	l.buffer = slices.Grow(l.buffer, bufferSize/2)
	for room := min(cap(l.buffer), maxLineLength+2); len(l.buffer) < room && l.err == nil; {
		var n int
		n, l.err = l.source.Read(l.buffer[len(l.buffer):room])
		l.buffer = l.buffer[:len(l.buffer)+n]
	}
}

func blank(line []byte) bool {
	for _, b := range line {
		switch b {
		case ' ', '\t', ',', ';', '|', '"', 0x1a:
		case '`': // the fence around a table that was pasted from a page
			return bytes.HasPrefix(line, []byte("```")) && len(line) <= len("```text")
		default:
			return false
		}
	}
	return true
}

// Unread makes Next return the latest line again.
func (l *Lines) Unread() { l.again = true }

// Text is the latest line in UTF-8.
func (l *Lines) Text() []byte {
	line := bytes.TrimPrefix(l.line, []byte("\ufeff")) // files that were joined keep their marks
	if l.page == nil {
		if utf8.Valid(line) {
			return line
		}
		ahead := l.buffer[min(l.start, len(l.buffer)):]
		l.page = codePage(slices.Concat(line, []byte("\n"), ahead[:bytes.LastIndexAny(ahead, "\r\n")+1]))
	}
	return inUTF8(line, l.page)
}

// CodePage names the encoding that was inferred for text that is not Unicode, if there was any.
func (l *Lines) CodePage() string {
	if l.page == nil {
		return ""
	}
	return fmt.Sprint(l.page)
}

// Position is how many bytes of the file have been taken.
func (l *Lines) Position() int64 {
	position, _ := l.stored.Seek(0, io.SeekCurrent) // only arithmetic
	return position
}
