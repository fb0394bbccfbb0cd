package configs

import (
	"path/filepath"

	"github.com/pipewarden/pipewarden/ingest"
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

// Load reads a file, with overrides from PIPEWARDEN_ environment variables. A file whose name ends in .toml or .json
// is in that format, and any other is YAML.
// If the content is at fault, the error is a [Faults] that lists all that is wrong.
func Load(path string, purpose Purpose) (*Config, error) {
	return LoadWith(path, purpose, nil)
}

// LoadWith is [Load] with overrides from the command line. Of two for one key, the later counts.
func LoadWith(path string, purpose Purpose, overrides []Override) (*Config, error) {
	text, err := readFile(path)
	if err != nil {
		return nil, err
	}
	doc, err := newDocument(text, formatOf(path), filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	doc.addFlags(overrides)
	return readDocument(doc, purpose)
}

// Parse is [Load] for a YAML text whose relative paths start at dir.
func Parse(text []byte, dir string, purpose Purpose) (*Config, error) {
	doc, err := newDocument(text, "yaml", dir)
	if err != nil {
		return nil, err
	}
	return readDocument(doc, purpose)
}

func readDocument(doc *document, purpose Purpose) (*Config, error) {
	if purpose != Isolated {
		doc.addEnvironment()
	}
	config := readConfig(doc.root(), purpose)
	if len(doc.faults) > 0 {
		return nil, distinct(doc.faults)
	}
	if faults := doc.unreadFlagFaults(); len(faults) > 0 { // Another fault would have left flags unread.
		return nil, faults
	}
	config.Notices = append(config.Notices, doc.notices()...)
	config.Secrets = doc.secrets
	return config, nil
}

func readConfig(root node, purpose Purpose) *Config {
	root.only("state_dir", "ledger", "forward", "http", "log", "broker", "sources", "influxdb", "ingest", "files",
		"alerts", "life", "events", "report", "materials", "channels", "templates", "components")
	outlook := readTopOutlook(root)
	config := &Config{
		Outlook: outlook.resolve(),
		Report:  readReport(root.field("report")),
		Files:   readFiles(root.field("files")),
	}
	service := root
	service.offline = purpose == Offline
	readService(service, config)
	readIngest(root.field("ingest"), config)
	readPlant(root, outlook, config)
	return config
}

func readIngest(n node, config *Config) {
	const longestWait = 30 * day
	n.only("lateness", "channel_lag", "max_future")
	n.setDefaults(defaults{"lateness": "30 s", "channel_lag": "10 min", "max_future": "24 h"})
	config.Tolerance = ingest.Tolerance{
		Lateness:   n.field("lateness").duration(longestWait),
		ChannelLag: n.field("channel_lag").duration(longestWait),
	}
	config.MaxFuture = n.field("max_future").duration(tenYears)
}

func readReport(n node) Report {
	n.only("title", "font")
	n.setDefaults(defaults{"title": "Remaining-life report"})
	report := Report{Title: n.field("title").text()}
	if font := n.field("font"); font.given() {
		report.Font = font.filePath()
	}
	return report
}
