package input

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/plant"
)

// maxMissingColumns is how many absent columns an error names.
const maxMissingColumns = 20

// checkColumns refuses files that state another unit than the configuration, or that serve no point in full.
func checkColumns(files []*recording.File, monitored *plant.Plant, points []*engine.Point) error {
	present := map[string]bool{}
	var problems []error
	for _, file := range files {
		for _, column := range file.Columns {
			key := ingest.ChannelKey(column.Name)
			present[key] = true
			channel := monitored.Channels[key]
			if column.Used && channel != nil && channel.Contradicts(column.Unit) {
				problems = append(problems, fmt.Errorf("%s gives %q in %s, but the configuration says %s",
					file.Path, column.Name, column.Unit, channel.Unit))
			}
		}
	}
	if len(present) == 0 {
		return nil // An empty record is ordinary.
	}
	missing, somePointIsServed := missingColumns(present, monitored, points)
	if somePointIsServed {
		// The columns that other points lack are then taken for silent sensors, which their results report.
		return errors.Join(problems...)
	}
	if len(missing) == 0 {
		return errors.New("no file has a column that a point uses")
	}
	return errors.Join(append(problems, missing[:min(len(missing), maxMissingColumns)]...)...)
}

// missingColumns names what the points lack that have some of their columns, and tells whether any point has all.
func missingColumns(present map[string]bool, monitored *plant.Plant, points []*engine.Point) ([]error, bool) {
	isPresent := func(key string) bool { return present[key] }
	var missing []error
	somePointIsServed := false
	for _, point := range points {
		if !slices.ContainsFunc(point.Channels(), isPresent) {
			continue // Its result says that it has no data.
		}
		lacking := point.Lacks(isPresent)
		if len(lacking) == 0 {
			somePointIsServed = true
		}
		for _, key := range lacking {
			missing = append(missing, fmt.Errorf("no file has a column %q, which %s/%s needs",
				monitored.Channels[key].Name, point.Settings.Component, point.Settings.Name))
		}
	}
	return missing, somePointIsServed
}
