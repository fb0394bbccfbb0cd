package delimited

import (
	"regexp"
	"strings"

	"github.com/pipewarden/pipewarden/internal/text/units"
)

// bracketed captures a name, and what follows it in square or in round brackets. Round ones may nest once.
var bracketed = regexp.MustCompile(`^(.*?)\s*(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))$`)

// Names is [Fields] for the names of columns. Where blanks part them, a unit in brackets stays with its name.
func Names(line string, separator byte) (names []string) {
	if uncommented := TrimComment(line); uncommented != "" && uncommented[0] != separator {
		line = uncommented
	}
	for i, field := range Fields(line, separator) {
		if name, _ := NameAndUnit(field); separator == ' ' && i > 0 && name == "" {
			names[len(names)-1] += " " + field
		} else {
			names = append(names, field)
		}
	}
	return names
}

// TrimComment removes the sign with which numerical tools write a header as a comment.
func TrimComment(text string) string { return strings.TrimLeft(text, "#% ") }

// NameAndUnit parts "a [µm/m]" or "a (µm/m)", whatever stands in the brackets.
func NameAndUnit(field string) (name, unit string) {
	if !strings.HasSuffix(field, "]") && !strings.HasSuffix(field, ")") {
		return field, ""
	}
	match := bracketed.FindStringSubmatch(field)
	if match == nil {
		return field, ""
	}
	return match[1], strings.TrimSpace(match[2] + match[3])
}

// BareUnit gives a field of a row of units without any brackets around it.
func BareUnit(field string) string {
	if name, unit := NameAndUnit(field); name == "" {
		return unit
	}
	return field
}

// IsUnit reports whether a field is a known unit, in brackets or not.
func IsUnit(field string) bool {
	_, known := units.Lookup(BareUnit(field))
	return known
}

// isBracketed reports whether a field is all in brackets, as a unit may be that is not known.
func isBracketed(field string) bool {
	name, unit := NameAndUnit(field)
	return name == "" && unit != ""
}
