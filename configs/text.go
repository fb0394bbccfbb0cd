package configs

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/pipewarden/pipewarden/ingest"
)

const maxNameLength = 200

// variableReference finds ${NAME}, and the escape $${.
var variableReference = regexp.MustCompile(`\$\$\{|\$\{(\w+)\}`)

// text is the value here, or empty. In a value from the file, each ${VARIABLE} is filled in.
func (n node) text() string { return n.textOr("") }

// textOr is text with a fallback for when no layer has a value.
func (n node) textOr(fallback string) string {
	switch {
	case !n.hasValue():
		return fallback
	case n.value.kind != scalarEntry:
		n.fault("must be a single value")
		return fallback
	case n.overridden():
		n.doc.noteOverride(n)
		return n.value.text
	}
	return variableReference.ReplaceAllStringFunc(n.value.text, n.expand)
}

func (n node) expand(reference string) string {
	if reference == "$${" {
		return "${"
	}
	name := reference[len("${") : len(reference)-len("}")]
	value, isSet := os.LookupEnv(name)
	n.expect(isSet || n.offline, "the environment variable %s is not set", name)
	delete(n.doc.unreadVariables, name)
	return value
}

// trimmed is text without its outer spaces.
func (n node) trimmed() string { return strings.TrimSpace(n.text()) }

// is reports whether the value here is a given word.
func (n node) is(word string) bool {
	return n.given() && !n.isMapping() && strings.EqualFold(n.trimmed(), word)
}

// choice is one of the options, of which the first is the default.
func (n node) choice(options ...string) string {
	value := strings.ToLower(strings.TrimSpace(n.textOr(options[0])))
	if !slices.Contains(options, value) {
		n.fault("%q is not one of %s", value, strings.Join(options, ", "))
	}
	return value
}

// choiceIndex is the position of a choice among the options, or 0 if it is none of them.
func (n node) choiceIndex(options ...string) int {
	return max(0, slices.Index(options, n.choice(options...)))
}

// boolean is true or false, and false by default.
func (n node) boolean() bool { return n.choice("false", "true") == "true" }

// name is required text that will label results. InfluxDB cannot store a backslash or a line break in a tag.
func (n node) name() string {
	if !n.required() {
		return ""
	}
	name := norm.NFC.String(n.trimmed())
	unfit := strings.Contains(name, `\`) || strings.ContainsFunc(name, unicode.IsControl)
	if name == "" || len(name) > maxNameLength || unfit {
		n.fault("must be 1 to %d bytes of text, with no backslash or control character", maxNameLength)
	}
	return name
}

// uniqueName is a name that is not yet taken in any letter case. It marks the name as taken.
func (n node) uniqueName(taken map[string]bool) string {
	name := n.name()
	key := ingest.ChannelKey(name)
	n.expect(!taken[key], "%q is used twice", name)
	taken[key] = true
	return name
}
