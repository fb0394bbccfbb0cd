package fleet

import (
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
)

// Component is the points whose records share a key, and whose states are stored as one.
type Component struct {
	Keys   []string // [ingest.ChannelKey] of its name, then of its former ones
	Points []plant.Point
}

// Components groups points, which a configuration lists component by component. They share the given slice.
func Components(points []plant.Point) (components []*Component) {
	var c *Component
	for i := range points {
		key := ingest.ChannelKey(points[i].Component)
		if c == nil || c.Keys[0] != key {
			c = &Component{Keys: []string{key}}
			components = append(components, c)
		}
		c.Points = points[i-len(c.Points) : i+1]
		for _, former := range points[i].Formerly {
			if key := ingest.ChannelKey(former.Component); !slices.Contains(c.Keys, key) {
				c.Keys = append(c.Keys, key)
			}
		}
	}
	return components
}
