package text_test

import (
	"os/exec"
	"strings"
	"testing"
)

// The engine imports these two packages, and must link no library for files.
func TestUnitsAndTimestampLinkNoFileLibrary(t *testing.T) {
	const outsideStandardLibrary = "{{if and .DepOnly (not .Standard)}}{{.ImportPath}}{{end}}"
	list := exec.CommandContext(t.Context(), "go", "list", "-deps", "-f", outsideStandardLibrary,
		"./units", "./timestamp")
	output, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	allowed := map[string]bool{"golang.org/x/text/transform": true, "golang.org/x/text/unicode/norm": true}
	for path := range strings.FieldsSeq(string(output)) {
		if !allowed[path] {
			t.Errorf("they link %s", path)
		}
	}
}
