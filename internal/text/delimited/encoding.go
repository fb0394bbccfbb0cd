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

const sniffLength = 512

// Encoding finds an encoding by a name such as windows-1252 or shift-jis.
func Encoding(name string) (encoding.Encoding, error) {
	named, err := htmlindex.Get(name)
	if err != nil {
		return nil, fmt.Errorf("%q is not an encoding such as utf-8, utf-16le, windows-1252 or shift-jis", name)
	}
	return named, nil
}

// unicodeReader decodes what a mark or a name declares, and UTF-16. Other text passes as it is.
func unicodeReader(source io.Reader, name string) (io.Reader, error) {
	start := make([]byte, sniffLength)
	n, err := io.ReadFull(source, start)
	if err != nil && err != io.EOF && err != io.ErrUnexpectedEOF { //nolint:errorlint // wrapped, they are a damaged archive's
		return nil, err
	}
	start, marked := bytes.CutPrefix(start[:n], []byte("\ufeff"))
	source = io.MultiReader(bytes.NewReader(start), source)
	declared := wideEncoding(start)
	if declared == nil && name != "" && !marked {
		if declared, err = Encoding(name); err != nil {
			return nil, err
		}
	}
	switch {
	case declared != nil:
		return declared.NewDecoder().Reader(bufio.NewReaderSize(source, bufferSize)), nil
	case bytes.Count(start, []byte{0}) > 1: // one may end a fixed-width field
		return nil, errors.New("the file is binary, not text; export it as CSV or .xlsx")
	}
	return source, nil
}

// wideEncoding tells UTF-32 by its mark, and UTF-16 by its mark or by the zero that goes with each ASCII character.
func wideEncoding(start []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	has := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }
	switch {
	case has("\xff\xfe\x00\x00") || has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case has("\xff\xfe") || has("\xfe\xff") || zeros[1] > len(start)/8+8*zeros[0]:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zeros[0] > len(start)/8+8*zeros[1]:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// codePage tells Shift-JIS from Windows-1252. Western text can be valid Shift-JIS, but
// it has no run of two-byte characters, nor the first bytes of kana, Greek letters and signs.
func codePage(text []byte) encoding.Encoding {
	decoded, _ := japanese.ShiftJIS.NewDecoder().Bytes(text) // what is invalid is replaced
	if bytes.ContainsRune(decoded, utf8.RuneError) {
		return charmap.Windows1252
	}
	previous := -1 // where the latest two-byte character ended
	for i := 0; i < len(text); i++ {
		if b := text[i]; b >= 0x81 && b <= 0x9f || b >= 0xe0 {
			if b <= 0x90 && b != 0x84 && b != 0x85 || b <= 0x9f && i == previous {
				return japanese.ShiftJIS
			}
			i++
			previous = i + 1
		}
	}
	return charmap.Windows1252
}

// Decode gives a whole text in UTF-8, and the name of its code page if that had to be inferred.
func Decode(text []byte) (decoded []byte, inferred string, err error) {
	reader, err := unicodeReader(bytes.NewReader(text), "")
	if err != nil {
		return nil, "", errors.New("the file is binary, not text")
	}
	if text, err = io.ReadAll(reader); err != nil || utf8.Valid(text) {
		return text, "", err
	}
	page := codePage(text)
	for line := range bytes.Lines(text) {
		decoded = append(decoded, inUTF8(line, page)...)
	}
	return decoded, fmt.Sprint(page), nil
}

// inUTF8 leaves a line that is UTF-8 already, as in a file that two programs have written to.
func inUTF8(line []byte, page encoding.Encoding) []byte {
	if !utf8.Valid(line) {
		line, _ = page.NewDecoder().Bytes(line) // what is invalid is replaced
	}
	return line
}
