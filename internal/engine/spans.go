package engine

import (
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/text/timestamp"
	"github.com/pipewarden/pipewarden/internal/version"
)

// Span is a part of a point's history that was counted under one set of settings, by one
// version of the program. It lasts until the next starts. It is part of the stored format.
type Span struct {
	Start    time.Time `json:"start"`
	Hash     string    `json:"hash"`
	Version  string    `json:"version"`
	Settings string    `json:"settings,omitempty"`
}

// Key names a point whatever the letter case. It joins the names with a line break, which no name may hold.
func Key(component, name string) string {
	return ingest.ChannelKey(component) + "\n" + ingest.ChannelKey(name)
}

// Keys lists a point's key, then those of its former names.
func Keys(p *configs.Point) []string {
	keys := []string{Key(p.Component, p.Name)}
	for _, former := range p.Formerly {
		keys = append(keys, Key(former.Component, former.Point))
	}
	return keys
}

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
	p.history.Spans = append(slices.Clip(p.history.Spans), Span{timestamp.Time(at), p.Settings.Hash, version.String(), p.Settings.Written})
	p.newSettings = false
}
