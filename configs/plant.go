package configs

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pipewarden/pipewarden/internal/plant"
)

// plantReader reads channels, components and points, which refer to each other and to materials.
type plantReader struct {
	channels  map[string]*channelDraft // by [ingest.ChannelKey]
	materials map[string]materialDraft // by the same kind of key
	outlook   outlookDraft             // of the top level

	channelSection node // as it was written
}

// readPlant reads what is monitored.
func readPlant(root node, outlook outlookDraft, config *Config) {
	r := plantReader{
		channels:  map[string]*channelDraft{},
		materials: readMaterials(root.field("materials")),
		outlook:   outlook,

		channelSection: root.field("channels"),
	}
	config.Materials = sortedMaterials(r.materials)
	r.readChannels(r.channelSection)
	config.Points = r.readComponents(root.field("components"))
	config.Channels = map[string]*Channel{}
	for _, key := range slices.Sorted(maps.Keys(r.channels)) {
		c := r.channels[key]
		config.Channels[key] = plant.NewChannel(c.settings, c.sensor)
		if !c.used {
			config.Notices = append(config.Notices, fmt.Sprintf("no point uses the channel %q", c.settings.Name))
		}
	}
}
