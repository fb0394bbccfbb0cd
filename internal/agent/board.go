package agent

import (
	"maps"
	"slices"
	"sync"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
)

// ledgerOrigin is the origin of what came by MQTT or import. The others are Kafka partitions.
const ledgerOrigin = "ledger"

// board holds the latest result of every point from every origin, whichever agent counted it.
// It is safe for concurrent use.
type board struct {
	config   *configs.Config
	settings map[string]*plant.Point // by [engine.Key], former names included

	mu      sync.Mutex
	entries map[string]map[string]entry // by point, then origin
}

type entry struct {
	result   result.Result
	position int64
}

func newBoard(config *configs.Config) *board {
	b := &board{config: config, settings: map[string]*plant.Point{}, entries: map[string]map[string]entry{}}
	for i := range config.Points {
		for _, key := range plant.Keys(&config.Points[i]) {
			b.settings[key] = &config.Points[i]
		}
	}
	return b
}

// post shows a result, unless one from further on in its origin is shown already.
func (b *board) post(origin string, position int64, res result.Result) {
	b.mirror(origin, position, res, false)
}

// mirror is post for what the fleet has published. An echo of this agent's own may be older than what is shown.
func (b *board) mirror(origin string, position int64, res result.Result, echo bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	key := plant.Key(res.Component, res.Name)
	if b.entries[key] == nil {
		b.entries[key] = map[string]entry{}
	}
	if old, shown := b.entries[key][origin]; !shown || position > old.position || position == old.position && !echo {
		b.entries[key][origin] = entry{res, position}
	}
}

// postRetired shows the ledger's last results of points that are no longer configured, and returns those that had data.
func (b *board) postRetired(stored [][]byte) (gone []result.Result, err error) {
	for _, data := range stored {
		res, err := result.DecodeResult(data)
		if err != nil {
			return nil, err
		}
		if b.settings[plant.Key(res.Component, res.Name)] != nil {
			res.Name += " (not claimed)" // its new name has a record of its own
		}
		if b.post(ledgerOrigin, 0, res); res.Samples > 0 {
			gone = append(gone, res)
		}
	}
	return gone, nil
}

// parts returns a point's results by origin. Within one origin, a new name has taken over its former one's record.
func (b *board) parts(settings *plant.Point) map[string]result.Result {
	b.mu.Lock()
	defer b.mu.Unlock()
	parts := map[string]result.Result{}
	for _, key := range slices.Backward(plant.Keys(settings)) {
		for origin, e := range b.entries[key] {
			parts[origin] = e.result
		}
	}
	return parts
}

// join returns what a point's whole result would be with a new part.
func (b *board) join(origin string, part result.Result) result.Result {
	settings := b.settings[plant.Key(part.Component, part.Name)]
	parts := b.parts(settings)
	parts[origin] = part
	return outlook.Join(settings, parts)
}

// results returns those of the configured points, in order, and those of the points that no longer are.
func (b *board) results() (configured, retired []result.Result) {
	configured, retired = []result.Result{}, []result.Result{}
	for i := range b.config.Points {
		if parts := b.parts(&b.config.Points[i]); len(parts) > 0 {
			configured = append(configured, outlook.Join(&b.config.Points[i], parts))
		}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	var gone []string
	for key := range b.entries {
		if b.settings[key] == nil {
			gone = append(gone, key)
		}
	}
	slices.Sort(gone)
	for _, key := range gone {
		for _, origin := range slices.Sorted(maps.Keys(b.entries[key])) {
			if r := b.entries[key][origin].result; r.Samples > 0 || r.Prior != nil {
				retired = append(retired, r)
			}
		}
	}
	return configured, retired
}
