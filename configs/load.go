package configs

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/text/delimited"
)

const (
	day                      = 24 * time.Hour
	defaultLateness          = 30 * time.Second
	defaultChannelLag        = 10 * time.Minute
	longestTolerance         = 30 * day
	longestConfigurableLimit = 3650 * day
)

// Purpose says how much of a configuration must be usable.
type Purpose int

const (
	// Service needs everything, secrets and certificates included.
	Service Purpose = iota
	// Offline is for reading recordings. The keys of sources and outputs are
	// checked, but their secrets and files need not exist.
	Offline
	// Isolated is Service with no overrides from the environment.
	Isolated
)

// Load reads a YAML file, with overrides from PIPEWARDEN_ environment variables.
// If the content is at fault, the error is a [Faults] that lists all that is wrong.
func Load(path string, purpose Purpose) (*Config, error) {
	text, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(text, filepath.Dir(path), purpose)
}

// Parse is [Load] for a text whose relative paths start at dir.
func Parse(text []byte, dir string, purpose Purpose) (*Config, error) {
	saved := text
	text, codePage, err := delimited.Decode(saved)
	if err != nil {
		return nil, Faults{{Message: err.Error()}}
	}
	if line := mixedLine(saved); line > 0 && strings.Contains(codePage, "1252") {
		return nil, Faults{{Line: line, Message: "UTF-8 is mixed with a byte that is not; retype the line, and save the file as UTF-8"}}
	}
	tree, faults := parseTree(text)
	if tree == nil {
		return nil, faults
	}
	if unexpanded := expandTemplates(tree); len(unexpanded) > 0 {
		return nil, distinct(append(faults, unexpanded...)) // the rest would only echo these
	}
	root := newDocument(tree, dir, purpose != Isolated)
	config := readConfig(root, purpose)
	if faults = append(faults, root.doc.faults...); len(faults) > 0 {
		return nil, distinct(faults)
	}
	if codePage != "" {
		config.Notices = append(config.Notices, "the file is not UTF-8, and is read as "+codePage)
	}
	for _, name := range slices.Sorted(maps.Keys(root.doc.overrides)) {
		if !root.doc.overrides[name] {
			config.Notices = append(config.Notices, fmt.Sprintf("the environment variable %s matches no key, and is ignored", name))
		}
	}
	return config, nil
}

// mixedLine finds one that no encoding reads rightly. A misread name would start its point from zero.
func mixedLine(text []byte) int {
	for i, line := range bytes.Split(text, []byte("\n")) {
		if !utf8.Valid(line) && bytes.ContainsFunc(line, func(r rune) bool { return r >= utf8.RuneSelf && r != utf8.RuneError }) {
			return i + 1
		}
	}
	return 0
}

// distinct sorts faults by line, and tells one in a template once, not once per use.
func distinct(faults Faults) Faults {
	slices.SortStableFunc(faults, func(a, b Fault) int { return cmp.Compare(a.Line, b.Line) })
	seen := map[Fault]bool{}
	return slices.DeleteFunc(faults, func(f Fault) bool {
		f.Key = f.Key[strings.LastIndex(f.Key, ".")+1:]
		repeated := seen[f] && f.Line > 0
		seen[f] = true
		return repeated
	})
}

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if err == nil && len(text) > maxFileSize {
		err = fmt.Errorf("%s is larger than %d MiB", path, maxFileSize>>20)
	}
	return text, err
}

func readConfig(root node, purpose Purpose) *Config {
	root.only("state_dir", "ledger", "forward", "http", "log", "broker", "sources", "influxdb", "ingest", "files", "alerts", "life", "events", "report", "materials", "channels", "templates", "components")
	config := &Config{Outlook: readOutlook(root, defaultOutlook(), "notify"), Report: readReport(root.field("report")), Files: readFiles(root.field("files"))}

	service := root
	service.unused = purpose == Offline
	readService(service, config)

	timing := root.field("ingest")
	timing.only("lateness", "channel_lag", "max_future")
	config.Tolerance = ingest.Tolerance{
		Lateness:   timing.field("lateness").duration(defaultLateness, longestTolerance),
		ChannelLag: timing.field("channel_lag").duration(defaultChannelLag, longestTolerance),
	}
	config.MaxFuture = timing.field("max_future").duration(day, longestConfigurableLimit)

	reader := plantReader{
		channels:  map[string]*channelDraft{},
		materials: readMaterials(root.field("materials")),
		used:      map[string]bool{},
		outlook:   config.Outlook,
	}
	config.Materials = listed(reader.materials)
	reader.readChannels(root.field("channels"))
	config.Points = reader.readComponents(root.field("components"))
	config.Channels = map[string]*Channel{}
	for key, c := range reader.channels {
		config.Channels[key] = plant.NewChannel(c.Channel, c.sensor)
	}
	for _, key := range slices.Sorted(maps.Keys(reader.channels)) {
		if !reader.used[key] {
			config.Notices = append(config.Notices, fmt.Sprintf("no point uses the channel %q", reader.channels[key].Name))
		}
	}
	return config
}
