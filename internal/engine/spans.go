package engine

import (
	"slices"

	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
	"github.com/pipewarden/pipewarden/internal/version"
)

// adoptSettings brings the history into line with the settings. Prior damage that they do not mention stays.
func (p *Point) adoptSettings() {
	h := &p.history
	if p.Settings.Prior != nil {
		h.Prior = *p.Settings.Prior
	}
	n := len(h.Spans)
	p.newSettings = n == 0 || h.Spans[n-1].Hash != p.Settings.Hash || h.Spans[n-1].Version != version.String()
}

func (p *Point) openSpan(at int64) {
	p.history.Spans = append(slices.Clip(p.history.Spans), result.Span{Start: timestamp.Time(at), Hash: p.Settings.Hash, Version: version.String(), Settings: p.Settings.Written})
	p.newSettings = false
}
