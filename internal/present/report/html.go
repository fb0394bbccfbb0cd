package report

import (
	_ "embed" // the template and the style
	"html/template"
	"io"
)

// Style is the style sheet of the HTML report and the page.
//
//go:embed style.css
var Style string

// Templates defines "table" and "figures", which the page uses too, and "report".
//
//go:embed report.html
var Templates string

func (r *Report) writeHTML(out io.Writer) error {
	page, err := template.New("").Parse(Templates)
	if err != nil {
		return err
	}
	return page.ExecuteTemplate(out, "report", map[string]any{
		"Report":     r,
		"Style":      template.CSS(Style), //nolint:gosec // the style is ours
		"Disclaimer": disclaimer,
	})
}
