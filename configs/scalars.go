package configs

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/unicode/norm"

	"github.com/pipewarden/pipewarden/internal/text/units"
)

const maxNameLength = 200

var reference = regexp.MustCompile(`\$\$\{|\$\{(\w+)\}`)

// text is the value here with each ${VARIABLE} filled in, or fallback.
func (n node) text(fallback string) string {
	switch {
	case n.overridden():
		n.doc.overrides[n.variable()] = true
		return n.doc.values.GetString(n.path)
	case !n.inFile():
		return fallback
	case n.entry.kind != yaml.ScalarNode:
		n.fault("must be a single value")
		return fallback
	}
	return reference.ReplaceAllStringFunc(n.doc.values.GetString(n.path), func(match string) string {
		if match == "$${" {
			return "${"
		}
		name := match[2 : len(match)-1]
		value, ok := os.LookupEnv(name)
		if _, isOverride := n.doc.overrides[name]; isOverride {
			n.doc.overrides[name] = true
		}
		if !ok && !n.unused {
			n.fault("the environment variable %s is not set", name)
		}
		return value
	})
}

// name is text that will label results. InfluxDB cannot store a backslash or a line break in a tag.
func (n node) name() string {
	if !n.required() {
		return ""
	}
	name := norm.NFC.String(strings.TrimSpace(n.text("")))
	if name == "" || len(name) > maxNameLength || strings.ContainsFunc(name, func(r rune) bool { return r == '\\' || unicode.IsControl(r) }) {
		n.fault("must be 1 to %d bytes of text, with no backslash or control character", maxNameLength)
	}
	return name
}

// choice is one of the options, of which the first is the default.
func (n node) choice(options ...string) string {
	value := strings.ToLower(strings.TrimSpace(n.text(options[0])))
	if !slices.Contains(options, value) {
		n.fault("%q is not one of %s", value, strings.Join(options, ", "))
	}
	return value
}

// option is the position of a choice among the options, or 0 if it is none of them.
func (n node) option(options ...string) int {
	return max(0, slices.Index(options, n.choice(options...)))
}

// coefficient is a required plain number above zero.
func (n node) coefficient() float64 {
	n.required()
	value := n.number(0)
	n.expect(value > 0, "must be above zero")
	return value
}

// within is a required plain number within limits.
func (n node) within(least, most float64) float64 {
	n.required()
	value := n.number(least)
	n.expect(value >= least && value <= most, "must be from %g to %g", least, most)
	return min(max(value, least), most)
}

func (n node) number(fallback float64) float64 {
	if !n.given() {
		return fallback
	}
	text := strings.TrimSpace(n.text(""))
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		n.fault("%q is not a plain number with a decimal point", text)
		return fallback
	}
	return value
}

func (n node) quantity(kind units.Kind, fallback float64) float64 {
	if !n.given() {
		return fallback
	}
	text := strings.TrimSpace(n.text(""))
	if text == "0" && kind != units.Temperature { // zero is the same in every unit
		return 0
	}
	value, err := units.Parse(text, kind)
	if err != nil {
		n.fault("%v", err)
		return fallback
	}
	return value
}

// length is a required length above zero.
func (n node) length() float64 {
	n.required()
	value := n.quantity(units.Length, 0)
	n.expect(value > 0, "must be above zero")
	return value
}

// between is a required quantity within limits, which are written as a user would.
func (n node) between(kind units.Kind, least, most string) float64 {
	low, _ := units.Parse(least, kind)
	high, _ := units.Parse(most, kind)
	n.required()
	value := n.quantity(kind, low)
	n.expect(value >= low && value <= high, "must be from %s to %s", least, most)
	return min(max(value, low), high)
}

// difference is a quantity such as a noise, in which 1 K is 1 °C. It is zero if absent.
func (n node) difference(kind units.Kind) float64 {
	if !n.given() {
		return 0
	}
	value, err := units.ParseDifference(n.text(""), kind)
	n.expect(err == nil, "%v", err)
	n.expect(value > 0, "must be above zero")
	return value
}

func (n node) numbers() (values []float64) {
	for _, item := range n.items() {
		item.required()
		values = append(values, item.number(0))
	}
	return values
}

// is reports whether the value here is a given word.
func (n node) is(word string) bool {
	return n.given() && !n.isMapping() && strings.EqualFold(strings.TrimSpace(n.text("")), word)
}

func (n node) duration(fallback, longest time.Duration) time.Duration {
	seconds := n.quantity(units.Duration, fallback.Seconds())
	if seconds < 0 || seconds > longest.Seconds() {
		n.fault("must be from 0 to %g days", longest.Hours()/24)
		return fallback
	}
	return time.Duration(math.Round(seconds * 1e9))
}

func (n node) expect(ok bool, format string, args ...any) {
	if !ok {
		n.fault(format, args...)
	}
}

// filePath resolves a relative path from the configuration's folder, so that
// starting the agent elsewhere cannot start a new, empty ledger.
func (n node) filePath(fallback string) string {
	path := n.text(fallback)
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(n.doc.dir, path)
}

// file is the content of the file named here, or nil.
func (n node) file() []byte {
	path := n.filePath("")
	if !n.given() || n.unused {
		return nil
	}
	content, err := readFile(path)
	if err != nil {
		n.fault("%v", err)
	}
	return content
}

// secret is the value of the key name, or the content of the file at name_file.
func (n node) secret(name string) (value string) {
	defer func() {
		if value != "" {
			n.doc.secrets = append(n.doc.secrets, value)
		}
	}()
	direct, file := n.field(name), n.field(name+"_file")
	if !file.given() || direct.overridden() {
		return direct.text("")
	}
	file.expect(!direct.given() || file.overridden(), "give %s or %s_file, not both", name, name)
	return strings.TrimRight(string(file.file()), "\r\n")
}
