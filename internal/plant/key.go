package plant

import (
	"github.com/pipewarden/pipewarden/ingest"
)

// Key names a point whatever the letter case. It joins the names with a line break, which no name may hold.
func Key(component, name string) string {
	return ingest.ChannelKey(component) + "\n" + ingest.ChannelKey(name)
}

// Keys lists a point's key, then those of its former names.
func Keys(p *Point) []string {
	keys := []string{Key(p.Component, p.Name)}
	for _, former := range p.Formerly {
		keys = append(keys, Key(former.Component, former.Point))
	}
	return keys
}
