package delimited

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// sniffLength is how many bytes are looked at to tell text from binary data, and UTF-16 from other text.
const sniffLength = 512

var byteOrderMark = []byte("\ufeff")

// Encoding finds an encoding by a name such as windows-1252 or shift-jis.
func Encoding(name string) (encoding.Encoding, error) {
	named, err := htmlindex.Get(name)
	if err != nil {
		return nil, fmt.Errorf("%q is not an encoding such as utf-8, utf-16le, windows-1252 or shift-jis", name)
	}
	return named, nil
}

// Decode gives a whole text in UTF-8, and the name of its code page if that had to be inferred.
func Decode(text []byte) (decoded []byte, inferred string, err error) {
	reader, err := unicodeReader(bytes.NewReader(text), "")
	if err != nil {
		return nil, "", errors.New("the file is binary, not text")
	}
	text, err = io.ReadAll(reader)
	if err != nil || utf8.Valid(text) {
		return text, "", err
	}
	codePage := inferCodePage(text)
	for line := range bytes.Lines(text) {
		decoded = append(decoded, toUTF8(line, codePage)...)
	}
	return decoded, fmt.Sprint(codePage), nil
}

// unicodeReader decodes UTF-16, UTF-32, or else the encoding of a name, which a byte-order mark overrides.
// With no name, other text passes as it is.
func unicodeReader(source io.Reader, name string) (io.Reader, error) {
	start := make([]byte, sniffLength)
	n, err := io.ReadFull(source, start)
	isShort := err == io.EOF || err == io.ErrUnexpectedEOF //nolint:errorlint // Wrapped, they mean a damaged archive.
	if err != nil && !isShort {
		return nil, err
	}
	start, markedUTF8 := bytes.CutPrefix(start[:n], byteOrderMark)
	source = io.MultiReader(bytes.NewReader(start), source)
	known := wideEncoding(start)
	if known == nil && name != "" && !markedUTF8 {
		known, err = Encoding(name)
		if err != nil {
			return nil, err
		}
	}
	switch {
	case known != nil:
		return known.NewDecoder().Reader(bufio.NewReaderSize(source, bufferSize)), nil
	case bytes.Count(start, []byte{0}) > 1: // A single zero may end a field of fixed width.
		return nil, errors.New("the file is binary, not text; export it as CSV or .xlsx")
	}
	return source, nil
}

// wideEncoding tells UTF-32 by its byte-order mark, and UTF-16 by its mark or by the zero byte
// that goes with each ASCII character. It gives nil for any other text.
func wideEncoding(start []byte) encoding.Encoding {
	var zeros [2]int // at even and at odd offsets
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	hasMark := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }
	switch {
	case hasMark("\xff\xfe\x00\x00") || hasMark("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case hasMark("\xff\xfe") || hasMark("\xfe\xff") || zeros[1] > len(start)/8+8*zeros[0]:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zeros[0] > len(start)/8+8*zeros[1]:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// inferCodePage tells Shift-JIS from Windows-1252. Western text can be valid Shift-JIS, but
// it has no run of two-byte characters, nor the first bytes of kana, Greek letters and signs.
func inferCodePage(text []byte) encoding.Encoding {
	decoded, _ := japanese.ShiftJIS.NewDecoder().Bytes(text) // The decoder replaces what is invalid.
	if bytes.ContainsRune(decoded, utf8.RuneError) {
		return charmap.Windows1252
	}
	previousEnd := -1 // of the latest two-byte character
	for i := 0; i < len(text); i++ {
		b := text[i]
		startsTwoBytes := b >= 0x81 && b <= 0x9f || b >= 0xe0
		if !startsTwoBytes {
			continue
		}
		rareInTheWest := b <= 0x90 && b != 0x84 && b != 0x85 // Those two are „ and … in Windows-1252.
		continuesRun := b <= 0x9f && i == previousEnd
		if rareInTheWest || continuesRun {
			return japanese.ShiftJIS
		}
		i++
		previousEnd = i + 1
	}
	return charmap.Windows1252
}

// toUTF8 decodes a line, unless it is UTF-8 already, as in a file that two programs have written to.
func toUTF8(line []byte, codePage encoding.Encoding) []byte {
	if utf8.Valid(line) {
		return line
	}
	decoded, _ := codePage.NewDecoder().Bytes(line) // The decoder replaces what is invalid.
	return decoded
}
