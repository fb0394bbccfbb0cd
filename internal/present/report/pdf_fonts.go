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
	"sync"

	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
)

const (
	// maxFontSize, in bytes, is above that of any one font.
	maxFontSize       = 64 << 20
	trueTypeSignature = "\x00\x01\x00\x00"
	// maxFailedSearches bounds the time spent on letters that no font has, as each search reads every installed one.
	maxFailedSearches = 8
)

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
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if info.Size() > maxFontSize || !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a file of at most %d MiB", path, maxFontSize>>20)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	parsed, err := sfnt.Parse(data)
	if err != nil || !bytes.HasPrefix(data, []byte(trueTypeSignature)) {
		return nil, fmt.Errorf("%s is not a TrueType font; a collection (.ttc) or an .otf cannot be embedded", path)
	}
	return &font{data, parsed}, nil
}

func (f *font) has(letter rune) bool {
	glyph, err := f.parsed.GlyphIndex(nil, letter)
	return err == nil && glyph != 0 && letter <= 0xffff // the PDF library takes no letter beyond that
}

// fontSet finds a font for each letter. The first is built in, and has Latin, Greek and Cyrillic.
type fontSet struct {
	fonts     []*font
	chosen    map[rune]int    // an index into fonts, or −1 if none has the letter
	installed func() []string // their paths, which are listed at the first call
}

// newFontSet takes the path of the user's font, or "".
func newFontSet(path string) (*fontSet, error) {
	builtIn, err := sfnt.Parse(goregular.TTF)
	if err != nil {
		return nil, err
	}
	s := &fontSet{
		fonts:     []*font{{goregular.TTF, builtIn}},
		chosen:    map[rune]int{},
		installed: sync.OnceValue(installedFonts),
	}
	if path != "" {
		own, err := readFont(path)
		if err != nil {
			return nil, fmt.Errorf("the report's font: %w", err)
		}
		s.fonts = append(s.fonts, own)
	}
	return s, nil
}

// find returns the index of a font that has a letter, or −1.
func (s *fontSet) find(letter rune) int {
	if index, known := s.chosen[letter]; known {
		return index
	}
	index := slices.IndexFunc(s.fonts, func(f *font) bool { return f.has(letter) })
	if index < 0 && len(s.missing()) < maxFailedSearches {
		index = s.addInstalled(letter)
	}
	s.chosen[letter] = index
	return index
}

// addInstalled adds the first installed font that has a letter, and returns its index or −1.
func (s *fontSet) addInstalled(letter rune) int {
	for _, path := range s.installed() {
		if f, err := readFont(path); err == nil && f.has(letter) {
			s.fonts = append(s.fonts, f)
			return len(s.fonts) - 1
		}
	}
	return -1
}

// missing lists the letters so far that no font has.
func (s *fontSet) missing() (letters []rune) {
	for letter, index := range s.chosen {
		if index < 0 {
			letters = append(letters, letter)
		}
	}
	slices.Sort(letters)
	return letters
}

// installedFonts passes over any folder that cannot be read.
func installedFonts() (paths []string) {
	for _, folder := range fontFolders[runtime.GOOS] {
		_ = filepath.WalkDir(folder, func(path string, _ fs.DirEntry, _ error) error {
			if strings.EqualFold(filepath.Ext(path), ".ttf") {
				paths = append(paths, path)
			}
			return nil
		})
	}
	return paths
}
