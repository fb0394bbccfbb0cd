package configs

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/viper"

	"github.com/pipewarden/pipewarden/ingest"
)

// layer is where a value comes from. Viper picks the highest layer that has one.
type layer int

const (
	defaultLayer layer = iota - 1
	fileLayer
	environmentLayer
	flagLayer
)

const (
	variablePrefix = "PIPEWARDEN"
	// pathSeparator joins the steps from the root to a value. It is not a dot, which channel names may hold.
	pathSeparator = "\x1f"
	// noDelimiter makes each path one flat key to viper. With nested keys, a stray variable such as PIPEWARDEN_LOG
	// would hide every value and default in its section.
	noDelimiter = "\x00"
)

func joinPath(parent, step string) string {
	if parent == "" {
		return step
	}
	return parent + pathSeparator + step
}

// variableNamer tells viper how a path is spelled in the name of an environment variable.
type variableNamer struct{}

// Replace implements [viper.StringReplacer], for a name that viper has put in upper case.
func (variableNamer) Replace(name string) string {
	return strings.Map(func(r rune) rune {
		if 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
			return r
		}
		return '_'
	}, name)
}

func variableFor(path string) string {
	return variableNamer{}.Replace(strings.ToUpper(variablePrefix + "_" + path))
}

// document is a configuration while it is read. It gathers faults instead of stopping at the first.
type document struct {
	values   *viper.Viper
	tree     *entry // the file, with its templates expanded
	dir      string // relative paths start here
	codePage string // empty for Unicode

	flags           map[string]Override // by path
	unreadFlags     map[string]bool     // by path
	unreadVariables map[string]bool     // by name
	origins         map[string]string   // the variable or flag that has set each key

	secrets       []string
	faults        Faults
	hasFault      map[string]bool // by key
	containsFault map[string]bool // by key
}

// newDocument reads the file's layer. It fails with [Faults] if the text is too broken to look further.
func newDocument(text []byte, format, dir string) (*document, error) {
	var decoder fileDecoder
	values := viper.NewWithOptions(
		viper.WithDecoderRegistry(&decoder),
		viper.KeyDelimiter(noDelimiter),
		viper.EnvKeyReplacer(variableNamer{}),
	)
	values.SetConfigType(format)
	if err := values.ReadConfig(bytes.NewReader(text)); err != nil {
		var faults Faults
		if errors.As(err, &faults) {
			return nil, faults
		}
		return nil, err
	}
	return &document{
		values:          values,
		tree:            decoder.tree,
		dir:             dir,
		codePage:        decoder.codePage,
		flags:           map[string]Override{},
		unreadFlags:     map[string]bool{},
		unreadVariables: map[string]bool{},
		origins:         map[string]string{},
		faults:          decoder.faults,
		hasFault:        map[string]bool{},
		containsFault:   map[string]bool{},
	}, nil
}

func (d *document) root() node {
	if d.tree.kind == nullEntry {
		return node{doc: d}
	}
	return node{doc: d, value: d.tree}
}

// addEnvironment adds the layer of PIPEWARDEN_ variables. An empty variable counts as unset.
func (d *document) addEnvironment() {
	for _, variable := range os.Environ() {
		name, value, _ := strings.Cut(variable, "=")
		if strings.HasPrefix(name, variablePrefix+"_") && value != "" {
			d.unreadVariables[name] = true
		}
	}
	if len(d.unreadVariables) > 0 { // Otherwise viper would look in vain for each key of a large plant.
		d.values.SetEnvPrefix(variablePrefix)
		d.values.AutomaticEnv()
	}
}

// defaults are the values of a section's keys where no other layer has one, written as a user would write them.
type defaults map[string]string

// setDefaults adds a section's defaults. It must precede the reading of their keys.
func (n node) setDefaults(values defaults) {
	for name, text := range values {
		path := joinPath(n.path, ingest.ChannelKey(name))
		n.doc.values.SetDefault(path, &entry{kind: scalarEntry, layer: defaultLayer, text: text})
	}
}

// lookUp returns the value that the highest layer has for a path, or nil. The entry listed is what the parent's value
// holds there, which is nil if a flag or a variable has replaced the parent.
func (d *document) lookUp(path string, listed *entry) *entry {
	switch value := d.values.Get(path).(type) {
	case *entry:
		if value.layer != fileLayer || value == listed {
			return value
		}
	case string:
		if flag, ok := d.flags[path]; ok {
			return &entry{kind: scalarEntry, layer: flagLayer, origin: flag.origin(), text: value}
		}
		return &entry{kind: scalarEntry, layer: environmentLayer, origin: variableFor(path), text: value}
	}
	return nil
}

// noteOverride records that a flag or a variable was read. A variable that a flag outranks has still matched a key.
func (d *document) noteOverride(n node) {
	d.origins[n.key] = n.value.origin
	delete(d.unreadFlags, n.path)
	delete(d.unreadVariables, variableFor(n.path))
}

// originsInside lists the flags and variables that were read inside a section, and so may be the cause of its fault.
func (d *document) originsInside(section string) []string {
	var origins []string
	for key, origin := range d.origins {
		if strings.HasPrefix(key, section+".") || strings.HasPrefix(key, section+"[") {
			origins = append(origins, origin)
		}
	}
	slices.Sort(origins)
	return origins
}

// notices says what was allowed in the file and the environment, but is probably unintended.
func (d *document) notices() []string {
	var notices []string
	if d.codePage != "" {
		notices = append(notices, "the file is not UTF-8, and is read as "+d.codePage)
	}
	for _, name := range slices.Sorted(maps.Keys(d.unreadVariables)) {
		notices = append(notices, fmt.Sprintf("the environment variable %s matches no key, and is ignored", name))
	}
	return notices
}
