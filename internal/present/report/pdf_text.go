package report

import (
	"fmt"
	"strings"
	"unicode"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/gofont/gobold"

	"github.com/pipewarden/pipewarden/internal/present/chart"
)

// style is a size in points, a weight and a colour.
type style struct {
	size   float64
	bold   bool
	colour chart.Colour
}

// typesetter writes text in which each letter may need another font. Lengths are in mm.
type typesetter struct {
	*fpdf.Fpdf
	fonts  *fontSet
	added  map[int]bool      // the fonts that are embedded, by index
	widths map[glyph]float64 // at a size of one point
}

type glyph struct {
	letter rune
	bold   bool
}

func newTypesetter(fontPath string) (*typesetter, error) {
	fonts, err := newFontSet(fontPath)
	if err != nil {
		return nil, err
	}
	t := &typesetter{
		Fpdf:   fpdf.New("P", "mm", "A4", ""),
		fonts:  fonts,
		added:  map[int]bool{},
		widths: map[glyph]float64{},
	}
	t.AddUTF8FontFromBytes("font0", "B", gobold.TTF)
	return t, nil
}

// use selects a font, and embeds it the first time. Only the built-in one has a bold weight.
func (t *typesetter) use(index int, s style) {
	family := fmt.Sprint("font", index)
	if !t.added[index] {
		t.added[index] = true
		t.AddUTF8FontFromBytes(family, "", t.fonts.fonts[index].data)
	}
	weight := ""
	if s.bold && index == 0 {
		weight = "B"
	}
	t.SetFont(family, weight, s.size)
}

// printable spells out a letter that no font has, so that it is not lost.
func (t *typesetter) printable(text string) string {
	var out strings.Builder
	for _, letter := range text {
		switch {
		case unicode.IsControl(letter):
			out.WriteByte(' ')
		case letter > unicode.MaxASCII && t.fonts.find(letter) < 0:
			fmt.Fprintf(&out, "[%U]", letter)
		default:
			out.WriteRune(letter)
		}
	}
	return out.String()
}

func (t *typesetter) width(text string, s style) (width float64) {
	for _, letter := range text {
		g := glyph{letter, s.bold}
		unit, known := t.widths[g]
		if !known {
			t.use(t.fonts.find(letter), s)
			unit = t.GetStringWidth(string(letter)) / s.size
			t.widths[g] = unit
		}
		width += unit * s.size
	}
	return width
}

// put writes printable text on a baseline.
func (t *typesetter) put(x, y float64, text string, s style) {
	t.SetTextColor(s.colour.RGB())
	for text != "" {
		index := t.fonts.find([]rune(text)[0])
		end := strings.IndexFunc(text, func(letter rune) bool { return t.fonts.find(letter) != index })
		if end < 0 {
			end = len(text)
		}
		next := x + t.width(text[:end], s)
		t.use(index, s)
		t.Text(x, y, text[:end])
		x = next
		text = text[end:]
	}
}

// wrap breaks at spaces, and anywhere in a word that is too long.
func (t *typesetter) wrap(text string, room float64, s style) (lines []string) {
	text = t.printable(text)
	start := 0      // of the line, in bytes
	lastSpace := -1 // in bytes
	width := 0.0    // of the line so far
	for i, letter := range text {
		if letter == ' ' {
			lastSpace = i
		}
		width += t.width(string(letter), s)
		if width <= room || i <= start {
			continue
		}
		end := i
		if lastSpace > start {
			end = lastSpace
		}
		lines = append(lines, text[start:end])
		start = end
		if text[start] == ' ' {
			start++
		}
		width = t.width(text[start:i+len(string(letter))], s)
	}
	return append(lines, text[start:])
}
