package configs

import (
	"bytes"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/spf13/viper"

	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

// parser turns UTF-8 text into a tree. The tree is nil if the text is too broken to look further.
type parser func(text []byte) (*entry, Faults)

// parsers stand in for viper's own codecs, which drop line numbers and the order of keys, accept a key twice in
// different letter case, and read the name 1.10 as the number 1.1.
var parsers = map[string]parser{"yaml": parseYAML, "toml": parseTOML, "json": parseJSON}

const emptyFile = "the file is empty"

// formatOf tells a file's format by its extension. Any that is not known is YAML.
func formatOf(path string) string {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if parsers[extension] == nil {
		return "yaml"
	}
	return extension
}

// fileDecoder is viper's decoder for one file, and its registry. It keeps what it finds besides the values.
type fileDecoder struct {
	parse    parser
	tree     *entry
	codePage string // empty for Unicode
	faults   Faults
}

// Decoder implements [viper.DecoderRegistry].
func (d *fileDecoder) Decoder(format string) (viper.Decoder, error) {
	d.parse = parsers[format]
	if d.parse == nil {
		return nil, viper.UnsupportedConfigError(format)
	}
	return d, nil
}

// Decode implements [viper.Decoder]. It fails only if there is no use in looking for further faults.
func (d *fileDecoder) Decode(saved []byte, values map[string]any) error {
	text, faults := d.toUTF8(saved)
	if len(faults) > 0 {
		return faults
	}
	d.tree, d.faults = d.parse(withoutPasteMarks(text))
	if d.tree == nil {
		return d.faults
	}
	if unexpanded := expandTemplates(d.tree); len(unexpanded) > 0 {
		return distinct(append(d.faults, unexpanded...))
	}
	d.tree.index("", values)
	return nil
}

func (d *fileDecoder) toUTF8(saved []byte) ([]byte, Faults) {
	text, codePage, err := delimited.Decode(saved)
	if err != nil {
		return nil, Faults{{Message: err.Error()}}
	}
	d.codePage = codePage
	if line := mixedLine(saved); line > 0 && strings.Contains(codePage, "1252") {
		const message = "UTF-8 is mixed with a byte that is not; retype the line, and save the file as UTF-8"
		return nil, Faults{{Line: line, Message: message}}
	}
	if offset := bytes.IndexByte(text, 0); offset >= 0 {
		return nil, Faults{{Line: newLineIndex(text).lineAt(offset), Message: "the file is binary, not text"}}
	}
	return text, nil
}

// mixedLine returns the first line that no encoding reads rightly, or 0. A misread name would start its point's
// damage from zero.
func mixedLine(text []byte) int {
	isMultibyte := func(r rune) bool { return r >= utf8.RuneSelf && r != utf8.RuneError }
	for i, line := range bytes.Split(text, []byte("\n")) {
		if !utf8.Valid(line) && bytes.ContainsFunc(line, isMultibyte) {
			return i + 1
		}
	}
	return 0
}

var codeFence = regexp.MustCompile("(?m)^```[a-z]*[ \t]*\r?$")

// withoutPasteMarks removes Markdown's code fences and the end-of-file mark of DOS. Every line keeps its number.
func withoutPasteMarks(text []byte) []byte {
	text = bytes.TrimRight(text, "\x1a")
	if !bytes.Contains(text, []byte("```")) {
		return text
	}
	return codeFence.ReplaceAll(text, nil)
}

// withPlainSpaces replaces no-break spaces, which text copied from a web page has, where a pattern matches.
func withPlainSpaces(text []byte, where *regexp.Regexp) []byte {
	if !bytes.ContainsRune(text, '\u00a0') {
		return text
	}
	return where.ReplaceAllFunc(text, func(match []byte) []byte {
		return bytes.ReplaceAll(match, []byte("\u00a0"), []byte(" "))
	})
}

func tooDeep(line int) Faults {
	return Faults{{Line: line, Message: fmt.Sprintf("values are nested over %d levels deep", maxDepth)}}
}
