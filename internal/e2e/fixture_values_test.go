package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/internal/compat"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/internal/testkit/flat"
)

// values are those of an answer, by name. One of a point is named after it, as in "header/weld life.due".
type values map[string]string

var pointPath = regexp.MustCompile(`^points\.([^.]+)\.`)

// valuesOf flattens the answer to a request.
func valuesOf(t *testing.T, request string, answer json.RawMessage) values {
	decoder := json.NewDecoder(bytes.NewReader(answer))
	decoder.UseNumber()
	var tree any
	testkit.Must(t, decoder.Decode(&tree))
	if object, isObject := tree.(map[string]any); isObject && object["cycles"] != nil {
		splitCycles(object)
	}
	keyed, err := json.Marshal(keyLists("", tree))
	testkit.Must(t, err)
	record, err := flat.JSON(keyed)
	testkit.Must(t, err)

	address, err := url.Parse(request)
	testkit.Must(t, err)
	prefix := ""
	if query := address.Query(); query.Has("point") {
		prefix = query.Get("component") + "/" + query.Get("point") + " "
	}
	named := values{}
	for path, value := range record.Values {
		named[prefix+pointPath.ReplaceAllString(path, "$1 ")] = value
	}
	return named
}

// splitCycles lists the open cycles apart, so that a change in their count displaces no booked one. As the API gives a
// thousand cycles in all, only the first half thousand booked ones are sure to be there.
func splitCycles(answer map[string]any) {
	var open, booked []any
	for _, cycle := range answer["cycles"].([]any) {
		if cycle.(map[string]any)["open"] == true {
			open = append(open, cycle)
		} else {
			booked = append(booked, cycle)
		}
	}
	answer["open_cycles"] = open
	answer["cycles"] = booked[:min(len(booked), 500)]
}

// listKeys gives the members that name an item, for the lists whose order and length are no part of the record.
var listKeys = map[string][]string{
	"points":    {"component", "name"},
	"warnings":  {"code"},
	"methods":   {"label"},
	"materials": {"name"},
	"constants": {"key"},
}

// keyLists turns those lists into objects, so that an item that is added or moved displaces no other.
func keyLists(name string, tree any) any {
	switch tree := tree.(type) {
	case map[string]any:
		for key, member := range tree {
			tree[key] = keyLists(key, member)
		}
	case []any:
		keyed := map[string]any{}
		for _, item := range tree {
			keyLists("", item)
			var key []string
			for _, member := range listKeys[name] {
				key = append(key, fmt.Sprint(item.(map[string]any)[member]))
			}
			keyed[strings.Join(key, "/")] = item
		}
		if listKeys[name] != nil {
			return keyed
		}
	}
	return tree
}

var recomputedRow = regexp.MustCompile(`(?m)^(\S+) +old +(.*)\n +new +(.*)$`)

// recomputedValues reads the table that the command recompute prints. Its figures are rounded to six digits.
func recomputedValues(output string) values {
	heading, _, _ := strings.Cut(output, "\n")
	named := values{"heading": heading}
	for _, row := range recomputedRow.FindAllStringSubmatch(output, -1) {
		for i, figure := range strings.Fields(row[2] + " " + row[3]) {
			column := []string{"fatigue_damage", "creep_damage", "usage", "samples"}[i%4]
			named[row[1]+" "+column+[]string{".old", ".new"}[i/4]] = figure
		}
	}
	return named
}

// The share by which a recomputed number may differ on another machine, whose exponentials and multiply-adds round
// otherwise. Numbers below leastNumber are what is left of a cancellation.
const (
	roundOff    = 1e-6
	leastNumber = 1e-13
)

func nearlyEqual(got, want string) bool {
	a, errA := strconv.ParseFloat(got, 64)
	b, errB := strconv.ParseFloat(want, 64)
	return errA == nil && errB == nil && math.Abs(a-b) <= max(roundOff*math.Abs(b), leastNumber)
}

var (
	// ofThisRun matches what depends on the time of the run, or on its folder, addresses and agent id. A slow machine
	// can raise the warning "silent".
	ofThisRun = regexp.MustCompile(`^(made|source|version|config_hash)$|[ .]agent$|warnings\.silent`)
	// wording matches the sentences that explain a result. Any release may improve them.
	wording = regexp.MustCompile(`warnings\.\w+\.message$| methods\.| life\.covers$`)
)

// shortfalls lists the released values that an answer lacks or gives otherwise, but for those that have been corrected
// since. The answer may have more values.
func shortfalls(fixture compat.Fixture, got, released values, mayRound func(name string) bool) []string {
	compared := maps.Clone(released)
	for name, want := range released {
		if got[name] == want || mayRound(name) && nearlyEqual(got[name], want) {
			continue
		}
		if !ofThisRun.MatchString(name) && !wording.MatchString(name) && !fixture.Corrected(name) {
			compared[name] = got[name]
		}
	}
	return flat.Differences(compared, released)
}

func always(string) bool { return true }

// recomputedIn tells which values of an answer the agent works out anew: results, and what is still open. All that
// has been booked is only read, and must come back to the last bit.
func recomputedIn(request string, answer values) func(name string) bool {
	if request == pointsRequest || request == reportRequest {
		return always
	}
	return func(name string) bool {
		item, _, _ := strings.Cut(name, ".")
		openDay := strings.HasSuffix(item, " days[0]")
		return openDay || answer[item+".open"] == "true"
	}
}
