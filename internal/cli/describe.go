package cli

import (
	"fmt"
	"io"

	"github.com/pipewarden/pipewarden/configs"
	words "github.com/pipewarden/pipewarden/internal/present/describe"
)

// describePoint says what a point will compute, and warns of what it will not see.
func describePoint(out io.Writer, config *configs.Config, p configs.Point) {
	fmt.Fprintf(out, "\n%s/%s (%s)\n", p.Component, p.Name, words.Place(&p))
	lines, warnings := words.Point(config.Plant(), p)
	for _, line := range lines {
		describe(out, line.Label, "%s", line.Text)
	}
	for _, w := range warnings {
		describe(out, "WARNING", "%s", w.Message)
	}
}

// plural counts a noun, as in "1 row" and "2 rows".
func plural[N int | int64](n N, noun string) string { return words.Count(n, noun) }
