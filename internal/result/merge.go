package result

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"
)

// Origins names the origins of some parts, the one with the latest step first. Ties are in the order of the names.
func Origins(parts map[string]Result) []string {
	last := func(origin string) time.Time { return *cmp.Or(parts[origin].LastTime, &time.Time{}) }
	origins := slices.Sorted(maps.Keys(parts))
	slices.SortStableFunc(origins, func(a, b string) int { return last(b).Compare(last(a)) })
	return origins
}

// Merge makes a point's result from its parts, by origin, of which there must be at least one. It changes no part.
// It also returns the origins that have counted a step, the latest first.
//
// With two or more of those, each field follows the rule that its merge tag names. The usage and the forecast then
// need the point's settings, and are left for the outlook to complete.
func Merge(parts map[string]Result) (whole Result, counted []string) {
	origins := Origins(parts)
	var merged, stepless []Result
	for _, origin := range origins {
		if part := parts[origin]; part.Samples > 0 {
			counted = append(counted, origin)
			merged = append(merged, part)
		} else if origin != origins[0] {
			stepless = append(stepless, part)
		}
	}
	if len(merged) > 1 {
		whole = mergeTagged(merged, merged)
	} else {
		whole = parts[origins[0]]
	}
	for _, part := range stepless {
		whole.addSetAside(part)
	}
	return whole, counted
}

// addSetAside takes in a part that has counted no step. All that it can tell is that its samples were set aside.
func (r *Result) addSetAside(part Result) {
	if len(part.SetAside) == 0 {
		return
	}
	counts := maps.Clone(part.SetAside)
	for reason, count := range r.SetAside {
		counts[reason] += count
	}
	r.SetAside = counts
	for _, w := range part.Warnings {
		if w.Code == "set_aside" && !HasWarning(r.Warnings, w.Code) {
			r.Warnings = append(slices.Clip(r.Warnings), w)
		}
	}
}

// field is one field of a merge.
type field struct {
	name   string
	whole  reflect.Value   // starts at zero, and is for the rule to set
	values []reflect.Value // the field in each part
	parts  []Result        // the latest first
}

// rules are what a merge tag may name, besides "fields" for [mergeFields]. The first group suits any field of a
// fitting type. Each of the second was written for one field.
var rules = map[string]func(field){
	"sum":          sum,
	"max":          greatest,
	"min":          least,
	"any":          anySet,
	"concat":       concatenate,
	"latest":       func(f field) { f.whole.Set(f.values[0]) },
	"most_fatigue": fromPartWithMost(countedFatigue),
	"most_usage":   fromPartWithMost(func(r Result) float64 { return r.Usage }),
	"drop":         func(field) {},

	"mechanism":       mergeMechanism,
	"first_time":      fromParts(func(parts []Result) *time.Time { return new(firstTime(parts)) }),
	"coverage":        fromParts(mergeCoverage),
	"unmonitored":     fromParts(mergeUnmonitored),
	"pace":            fromParts(mergePace),
	"spans":           fromParts(mergeSpans),
	"faults":          fromParts(mergeFaults),
	"warnings":        fromParts(mergeWarnings),
	"usage_rate":      fromParts(mergeUsageRate),
	"costliest_cycle": fromParts(mergeCostliestCycle),
}

// mergeTagged merges structs by the tags of their fields. Each item belongs to the part with the same index.
func mergeTagged[T any](items []T, parts []Result) (whole T) {
	all := field{name: reflect.TypeFor[T]().Name(), whole: reflect.ValueOf(&whole).Elem(), parts: parts}
	for i := range items {
		all.values = append(all.values, reflect.ValueOf(&items[i]).Elem())
	}
	mergeFields(all)
	return whole
}

// mergeFields merges a struct, or an array of structs, by the tags of its fields.
// It panics at a field without a rule, which no input can cause and the tests of this package catch.
func mergeFields(f field) {
	if f.whole.Kind() == reflect.Array {
		for i := range f.whole.Len() {
			mergeFields(f.element(i))
		}
		return
	}
	for i := range f.whole.NumField() {
		declared := f.whole.Type().Field(i)
		inner := f.within(func(v reflect.Value) reflect.Value { return v.Field(i) })
		inner.name += "." + declared.Name
		tag := declared.Tag.Get("merge")
		rule := rules[tag]
		if tag == "fields" {
			rule = mergeFields
		}
		if rule == nil {
			panic(fmt.Sprintf("%s needs a merge tag that names one of the rules in merge.go", inner.name))
		}
		rule(inner)
	}
}

// within returns a piece of the field, picked alike from the whole and from each part.
func (f field) within(pick func(reflect.Value) reflect.Value) field {
	inner := field{name: f.name, whole: pick(f.whole), parts: f.parts}
	for _, value := range f.values {
		inner.values = append(inner.values, pick(value))
	}
	return inner
}

func (f field) element(i int) field {
	return f.within(func(v reflect.Value) reflect.Value { return v.Index(i) })
}
