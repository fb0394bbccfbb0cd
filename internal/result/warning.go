package result

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pipewarden/pipewarden/ingest"
)

// Warning is a reason to trust a result less than its digits suggest.
type Warning struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

// DescribeCounts lists counts by reason, as in "2 late, 1 malformed".
func DescribeCounts(counts map[ingest.Reason]int64) string {
	var parts []string
	for _, reason := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprintf("%d %s", counts[reason], reason))
	}
	return strings.Join(parts, ", ")
}

// HasWarning reports whether one of the warnings has a code.
func HasWarning(warnings []Warning, code string) bool {
	return slices.ContainsFunc(warnings, func(w Warning) bool { return w.Code == code })
}

// WarningCodes joins the codes with commas.
func WarningCodes(warnings []Warning) string {
	codes := make([]string, len(warnings))
	for i, w := range warnings {
		codes[i] = w.Code
	}
	return strings.Join(codes, ",")
}
