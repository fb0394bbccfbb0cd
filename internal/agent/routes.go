package agent

import (
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
)

// pointGroup is points that share an engine, and are restored together. The ledger has all its points in one group.
// A Kafka partition has a group for each component, and restores only those whose samples it carries.
type pointGroup struct {
	// keys are the topics or record keys that name the group: its component's name, and then the former ones.
	keys  []string
	plant *plant.Plant
}

// newPointGroup returns a group of some of a plant's points.
func newPointGroup(whole *plant.Plant, points []plant.Point, keys ...string) *pointGroup {
	part := *whole
	part.Points = points
	return &pointGroup{keys: keys, plant: &part}
}

// routes say which groups a sample is for. They do not change, so several sources may share them.
type routes struct {
	readers map[string][]*pointGroup // by channel
	named   map[string]*pointGroup   // by key
}

// newRoutes takes the channels of each point, by its key.
func newRoutes(groups []*pointGroup, channels map[string][]string) *routes {
	r := &routes{readers: map[string][]*pointGroup{}, named: map[string]*pointGroup{}}
	for _, g := range groups {
		for i, key := range g.keys {
			if isCurrent := i == 0; isCurrent || r.named[key] == nil {
				r.named[key] = g
			}
		}
		for _, p := range g.plant.Points {
			for _, channel := range channels[plant.Key(p.Component, p.Name)] {
				if readers := r.readers[channel]; len(readers) == 0 || readers[len(readers)-1] != g {
					r.readers[channel] = append(readers, g)
				}
			}
		}
	}
	return r
}

// addressee returns the group that a message's topic names, or nil.
func (r *routes) addressee(topic string) *pointGroup {
	if len(r.named) == 0 {
		return nil
	}
	return r.named[ingest.ChannelKey(topic)]
}

// narrow keeps a shared channel from reaching components that get it under their own keys.
// A channel that the addressee does not use still reaches those that do.
func narrow(readers []*pointGroup, addressee *pointGroup) []*pointGroup {
	if i := slices.Index(readers, addressee); i >= 0 {
		return readers[i : i+1]
	}
	return readers
}
