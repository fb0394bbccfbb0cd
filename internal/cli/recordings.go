package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/recording"
	"github.com/pipewarden/pipewarden/internal/engine"
)

// maxLacking is how many absent columns an error names.
const maxLacking = 20

// recordings reads several files as one, in time order.
type recordings struct {
	*recording.Set
	progress *progressbar.ProgressBar // nil off a terminal
}

func flagName(option recording.Option) string { return strings.ReplaceAll(option.Key, "_", "-") }

// fileFlags gives a command the flags that [openRecordings] reads.
func fileFlags(cmd *cobra.Command) {
	for _, option := range recording.Keys() {
		if option.List {
			cmd.Flags().StringArray(flagName(option), nil, option.Usage+"; may be repeated")
		} else {
			cmd.Flags().String(flagName(option), "", option.Usage)
		}
	}
}

// givenFileFlags are the values of those that were given, by their keys in the configuration.
func givenFileFlags(cmd *cobra.Command) map[string][]string {
	given := map[string][]string{}
	for _, option := range recording.Keys() {
		name := flagName(option)
		if cmd.Flags().Changed(name) && option.List {
			given[option.Key], _ = cmd.Flags().GetStringArray(name) // it fails only for another type of flag
		} else if cmd.Flags().Changed(name) {
			given[option.Key] = []string{cmd.Flag(name).Value.String()}
		}
	}
	return given
}

// openRecordings reads each file's header; "-" is standard input. The command's [fileFlags]
// override the configuration's files section. With a nil wanted every channel is read; config may be nil too.
func openRecordings(cmd *cobra.Command, paths []string, config *configs.Config, wanted func(string) bool) (*recordings, error) {
	var options recording.Options
	if config != nil {
		options = config.Files
	}
	for key, values := range givenFileFlags(cmd) {
		if err := options.Set(key, values...); err != nil {
			return nil, usageError{fmt.Errorf("--%s: %w", flagName(recording.Option{Key: key}), err)}
		}
	}
	set, err := recording.Open(paths, options, wanted)
	if err != nil {
		return nil, err
	}
	r := &recordings{Set: set}
	if terminal, ok := cmd.ErrOrStderr().(*os.File); ok && term.IsTerminal(int(terminal.Fd())) {
		set.Progress = func(done, total int64) {
			if r.progress == nil {
				r.progress = progressbar.NewOptions64(total+1, progressbar.OptionSetWriter(terminal), progressbar.OptionShowBytes(true),
					progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish(), progressbar.OptionSetDescription("reading"))
			}
			_ = r.progress.Set64(done) // a bar that cannot be drawn is no failure
		}
	}
	return r, nil
}

func (r *recordings) close() { r.Close() }

// each visits every row once, in time order. It checks the files through first, so
// nothing is visited if one is refused. That suits what cannot be taken back.
func (r *recordings) each(ctx context.Context, visit func(path string, row recording.Row) error) error {
	return r.eachOrRestart(ctx, nil, visit)
}

// eachOrRestart saves that pass, for a caller who can start again; see [recording.Set.Each].
func (r *recordings) eachOrRestart(ctx context.Context, restart func() error, visit func(path string, row recording.Row) error) error {
	err := r.Each(ctx, restart, visit)
	if r.progress != nil {
		_ = r.progress.Finish() // likewise
		r.progress = nil
	}
	return err
}

// checkColumns refuses files that would be misread, or that hold no point whole.
func checkColumns(files *recordings, eng *engine.Engine, config *configs.Config) error {
	present := map[string]bool{}
	var problems []error
	for _, f := range files.Files {
		for _, column := range f.Columns {
			key := ingest.ChannelKey(column.Name)
			present[key] = true
			if channel := config.Channels[key]; column.Used && channel != nil && channel.Contradicts(column.Unit) {
				problems = append(problems, fmt.Errorf("%s gives %q in %s, but the configuration says %s", f.Path, column.Name, column.Unit, channel.Unit))
			}
		}
	}
	assessable := len(present) == 0 // an empty record is ordinary
	isPresent := func(key string) bool { return present[key] }
	var lacking []error
	for _, point := range eng.Points {
		if !slices.ContainsFunc(point.Channels(), isPresent) {
			continue // it is reported as having no data
		}
		missing := point.Lacks(isPresent)
		assessable = assessable || len(missing) == 0
		for _, key := range missing {
			lacking = append(lacking, fmt.Errorf("no file has a column %q, which %s/%s needs", config.Channels[key].Name, point.Settings.Component, point.Settings.Name))
		}
	}
	if !assessable && len(lacking) == 0 {
		return errors.New("no file has a column that a point uses")
	}
	if !assessable { // beside a whole point, one that lacks a column is a point with a silent sensor
		problems = append(problems, lacking[:min(len(lacking), maxLacking)]...)
	}
	return errors.Join(problems...)
}
