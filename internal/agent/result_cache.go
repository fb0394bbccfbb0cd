package agent

import (
	"maps"
	"slices"
	"sync"

	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/store/fleet"
)

// resultCache holds the latest result of every point from every origin, whichever agent counted it.
// It is safe for concurrent use.
type resultCache struct {
	points   []plant.Point
	settings map[string]*plant.Point // by [plant.Key], former names included

	mu      sync.Mutex
	entries map[string]map[string]cachedResult // by point, then origin
}

type cachedResult struct {
	result   result.Result
	position int64 // in its origin's input
}

func newResultCache(points []plant.Point) *resultCache {
	c := &resultCache{
		points: points, settings: map[string]*plant.Point{}, entries: map[string]map[string]cachedResult{},
	}
	for i := range points {
		for _, key := range plant.Keys(&points[i]) {
			c.settings[key] = &points[i]
		}
	}
	return c
}

// post shows a result, unless one from further on in its origin is shown already.
func (c *resultCache) post(origin string, position int64, r result.Result) {
	c.put(origin, cachedResult{r, position}, true)
}

// postNotice is post for what the fleet has published. A notice of this agent's own may be older than what is shown
// at the same position.
func (c *resultCache) postNotice(n fleet.Notice, ownAgent string) {
	c.put(n.Origin, cachedResult{n.Result, n.Position}, n.Result.Agent != ownAgent)
}

func (c *resultCache) put(origin string, entry cachedResult, winsTies bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	key := plant.Key(entry.result.Component, entry.result.Name)
	if c.entries[key] == nil {
		c.entries[key] = map[string]cachedResult{}
	}
	old, shown := c.entries[key][origin]
	if !shown || entry.position > old.position || entry.position == old.position && winsTies {
		c.entries[key][origin] = entry
	}
}

// postRetired shows the ledger's last result of a point that is no longer configured, and returns it as shown.
func (c *resultCache) postRetired(r result.Result) result.Result {
	if c.settings[plant.Key(r.Component, r.Name)] != nil {
		r.Name += " (not claimed)" // its new name has a record of its own
	}
	c.post(ledgerOrigin, 0, r)
	return r
}

// parts returns a point's results by origin. Within one origin, a new name has taken over its former one's record.
func (c *resultCache) parts(settings *plant.Point) map[string]result.Result {
	c.mu.Lock()
	defer c.mu.Unlock()
	parts := map[string]result.Result{}
	for _, key := range slices.Backward(plant.Keys(settings)) {
		for origin, entry := range c.entries[key] {
			parts[origin] = entry.result
		}
	}
	return parts
}

// joinedWith returns what a point's whole result would be with a new part.
func (c *resultCache) joinedWith(origin string, part result.Result) result.Result {
	settings := c.settings[plant.Key(part.Component, part.Name)]
	parts := c.parts(settings)
	parts[origin] = part
	return outlook.Join(settings, parts)
}

// configured returns the whole result of each configured point, in order. It is never nil.
func (c *resultCache) configured() []result.Result {
	results := []result.Result{}
	for i := range c.points {
		if parts := c.parts(&c.points[i]); len(parts) > 0 {
			results = append(results, outlook.Join(&c.points[i], parts))
		}
	}
	return results
}

// retired returns the results of the points that had a record, and are no longer configured. It is never nil.
func (c *resultCache) retired() []result.Result {
	c.mu.Lock()
	defer c.mu.Unlock()
	var keys []string
	for key := range c.entries {
		if c.settings[key] == nil {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	results := []result.Result{}
	for _, key := range keys {
		for _, origin := range slices.Sorted(maps.Keys(c.entries[key])) {
			if r := c.entries[key][origin].result; r.Samples > 0 || r.Prior != nil {
				results = append(results, r)
			}
		}
	}
	return results
}
