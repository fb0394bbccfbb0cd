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

	text   io.Reader
	stored io.Seeker // the file beneath any decompression
	err    error     // what ended the reading of text

	buffer []byte
	start  int // where the unread part of the buffer begins
	// These are the offsets of the next LF and CR, so that the buffer is searched only once for each.
	// They are len(buffer) if there is none, and below start if they are not known.
	nextLF, nextCR int

	line     []byte            // the latest
	repeat   bool              // Next gives the latest line again
	codePage encoding.Encoding // nil until a line is not UTF-8
}

func newLines(text io.Reader, stored io.Seeker) *Lines {
	return &Lines{text: text, stored: stored, buffer: make([]byte, 0, bufferSize), nextLF: -1, nextCR: -1}
}

// Next returns the next line, valid until the next call, or io.EOF. The line is not
// yet decoded from its code page, so use [Lines.Text] unless only its ASCII matters.
func (l *Lines) Next() ([]byte, error) {
	if l.repeat {
		l.repeat = false
		return l.line, nil
	}
	for {
		end := l.lineEnd()
		// The byte after a CR must be in the buffer, as it may be an LF.
		if end+1 >= len(l.buffer) && l.err == nil {
			l.refill()
			continue
		}
		brokenOff := end == len(l.buffer) && !errors.Is(l.err, io.EOF)
		if l.start >= len(l.buffer) || brokenOff {
			return nil, l.err
		}
		l.line = l.buffer[l.start:end]
		l.start = end + 1
		if end == l.nextCR && l.nextLF == end+1 {
			l.start++
		}
		l.Number++
		if !isBlank(l.line) {
			return l.line, nil
		}
	}
}

// lineEnd gives the offset of the next LF or CR, or len(buffer) if there is neither.
func (l *Lines) lineEnd() int {
	if l.nextLF < l.start {
		l.nextLF = l.find('\n')
	}
	if l.nextCR < l.start {
		l.nextCR = l.find('\r')
	}
	return min(l.nextLF, l.nextCR)
}

func (l *Lines) find(b byte) int {
	if l.start < len(l.buffer) {
		if i := bytes.IndexByte(l.buffer[l.start:], b); i >= 0 {
			return l.start + i
		}
	}
	return len(l.buffer)
}

// refill moves the unread part to the front of the buffer, and reads more text behind it.
func (l *Lines) refill() {
	kept := copy(l.buffer, l.buffer[l.start:])
	l.buffer = l.buffer[:kept]
	l.start = 0
	l.nextLF = -1
	l.nextCR = -1
	if kept > maxLineLength+1 {
		l.buffer = nil
		l.err = fmt.Errorf("line %d is longer than %d bytes; is this a text file?", l.Number+1, maxLineLength)
		return
	}
	l.buffer = slices.Grow(l.buffer, bufferSize/2)
	size := min(cap(l.buffer), maxLineLength+len("\r\n"))
	for len(l.buffer) < size && l.err == nil {
		var n int
		n, l.err = l.text.Read(l.buffer[len(l.buffer):size])
		l.buffer = l.buffer[:len(l.buffer)+n]
	}
}

// isBlank reports whether a line holds only empty fields, or is the fence around a table pasted from a web page.
func isBlank(line []byte) bool {
	const dosEndOfFile = 0x1a
	for _, b := range line {
		switch b {
		case ' ', '\t', ',', ';', '|', '"', dosEndOfFile:
		case '`':
			return bytes.HasPrefix(line, []byte("```")) && len(line) <= len("```text")
		default:
			return false
		}
	}
	return true
}

// unread makes Next return the latest line again.
func (l *Lines) unread() { l.repeat = true }

// Text gives the latest line in UTF-8. The first line that is not UTF-8 settles
// the code page, together with the lines that follow it in the buffer.
func (l *Lines) Text() []byte {
	line := bytes.TrimPrefix(l.line, byteOrderMark) // Files that were joined keep their marks.
	if l.codePage == nil {
		if utf8.Valid(line) {
			return line
		}
		ahead := l.buffer[min(l.start, len(l.buffer)):]
		wholeLines := ahead[:bytes.LastIndexAny(ahead, "\r\n")+1]
		l.codePage = inferCodePage(slices.Concat(line, []byte("\n"), wholeLines))
	}
	return toUTF8(line, l.codePage)
}

// CodePage names the encoding that was inferred for text that is not Unicode. It is empty if there was none.
func (l *Lines) CodePage() string {
	if l.codePage == nil {
		return ""
	}
	return fmt.Sprint(l.codePage)
}

// Position is how many bytes of the stored file have been read.
func (l *Lines) Position() int64 {
	position, _ := l.stored.Seek(0, io.SeekCurrent) // This cannot fail on a section of a file.
	return position
}
