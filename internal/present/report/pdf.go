package report

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/pipewarden/pipewarden/internal/present/chart"
)

func (r *Report) writePDF(out io.Writer) (notes []string, err error) {
	t, err := newTypesetter(r.Font)
	if err != nil {
		return nil, err
	}
	l := &layout{typesetter: t}
	l.SetAutoPageBreak(false, 0)
	// The PDF library takes no letter beyond the Basic Multilingual Plane.
	l.SetTitle(strings.Map(func(letter rune) rune { return min(letter, unicode.ReplacementChar) }, r.Title), true)
	l.SetCreator("Pipewarden "+r.Version, true)
	l.SetCreationDate(r.Made)
	l.SetLineJoinStyle("round")

	l.summary(r)
	for _, p := range r.Points {
		l.point(p)
	}
	l.section("Constants and their sources", headingStyle)
	for _, m := range r.Materials {
		l.table(m.Table())
	}
	notes = l.noteMissingLetters()
	return notes, l.Output(out)
}

func (l *layout) summary(r *Report) {
	l.section(r.Title, titleStyle)
	l.table(r.About())
	for _, table := range r.Summary() {
		l.table(table)
	}
	l.y += 3
	l.paragraph(disclaimer, noteStyle)
	l.reserve(22)
	l.rule(l.y+15, 90, chart.Ink)
	l.put(margin, l.y+19, "Assessed by, date and signature", noteStyle)
}

func (l *layout) point(p *Point) {
	l.section(fmt.Sprintf("%d. %s", p.Rank, p.Title()), headingStyle)
	l.table(p.Facts())
	l.figures(p.Figures())
	for _, table := range p.Tables() {
		l.table(table)
	}
}

// noteMissingLetters says in the report if some letters had no font, and returns the same for whoever asked for it.
func (l *layout) noteMissingLetters() []string {
	missing := l.fonts.missing()
	if len(missing) == 0 {
		return nil
	}
	l.y += 3
	l.paragraph("Letters that no font had are printed as their Unicode numbers. "+
		"Set report.font to a font that has them.", noteStyle)
	examples := string(missing[:min(len(missing), 8)])
	return []string{fmt.Sprintf("no font has %q, so such letters are printed as their codes; "+
		"name a TrueType font that has them with --font or report.font", examples)}
}
