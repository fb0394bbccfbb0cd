package report

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
)

// maxFontSize, in bytes, is above that of any one font.
const maxFontSize = 64 << 20

// fontFolders are searched for letters that neither the built-in font nor the user's has.
var fontFolders = map[string][]string{
	"linux":   {"/usr/share/fonts", "/usr/local/share/fonts"},
	"darwin":  {"/Library/Fonts", "/System/Library/Fonts"},
	"windows": {filepath.Join(os.Getenv("WINDIR"), "Fonts")},
}

type font struct {
	data   []byte
	parsed *sfnt.Font
}

func readFont(path string) (*font, error) {
	if info, err := os.Stat(path); err != nil {
		return nil, err
	} else if info.Size() > maxFontSize || !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a file of at most %d MiB", path, maxFontSize>>20)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	parsed, err := sfnt.Parse(data)
	if err != nil || !bytes.HasPrefix(data, []byte{0, 1, 0, 0}) {
		return nil, fmt.Errorf("%s is not a TrueType font; a collection (.ttc) or an .otf cannot be embedded", path)
	}
	return &font{data, parsed}, nil
}

func (f *font) has(letter rune) bool {
	glyph, err := f.parsed.GlyphIndex(nil, letter)
	return err == nil && glyph != 0 && letter <= 0xffff // the PDF library has no room for the rest
}

// fontCase finds a font for each letter. The first is built in, and has Latin, Greek and Cyrillic.
type fontCase struct {
	fonts     []*font
	chosen    map[rune]int // −1 if none has it
	installed []string     // nil until they are needed
}

func newFontCase(path string) (*fontCase, error) {
	builtIn, err := sfnt.Parse(goregular.TTF)
	c := &fontCase{fonts: []*font{{goregular.TTF, builtIn}}, chosen: map[rune]int{}}
	if path == "" || err != nil {
		return c, err
	}
	own, err := readFont(path)
	if err != nil {
		return nil, fmt.Errorf("the report's font: %w", err)
	}
	c.fonts = append(c.fonts, own)
	return c, nil
}

func (c *fontCase) find(letter rune) int {
	index, known := c.chosen[letter]
	if known {
		return index
	}
	if index = slices.IndexFunc(c.fonts, func(f *font) bool { return f.has(letter) }); index < 0 && len(c.lacking()) < 8 { // each search reads every font
		for _, path := range c.candidates() {
			if f, err := readFont(path); err == nil && f.has(letter) {
				index, c.fonts = len(c.fonts), append(c.fonts, f)
				break
			}
		}
	}
	c.chosen[letter] = index
	return index
}

func (c *fontCase) candidates() []string {
	if c.installed == nil {
		c.installed = []string{}
		for _, folder := range fontFolders[runtime.GOOS] {
			_ = filepath.WalkDir(folder, func(path string, _ fs.DirEntry, _ error) error { // a folder that cannot be read has no font for us
				if strings.EqualFold(filepath.Ext(path), ".ttf") {
					c.installed = append(c.installed, path)
				}
				return nil
			})
		}
	}
	return c.installed
}

func (c *fontCase) lacking() (letters []rune) {
	for letter, index := range c.chosen {
		if index < 0 {
			letters = append(letters, letter)
		}
	}
	slices.Sort(letters)
	return letters
}
