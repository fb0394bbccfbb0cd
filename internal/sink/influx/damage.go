package influx

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/result"
)

const schemaVersion = 1

// severities are in the order of their numbers in the field "severity".
var severities = []alerts.Level{"", alerts.Warning, alerts.Critical}

// writeDamage adds the fields of the damage line: those that the result's influx tags name, and a few that restate
// them in the form that a dashboard needs.
func writeDamage(l line, r *result.Result) line {
	fields := reflect.ValueOf(r).Elem()
	for _, f := range damageFields() {
		l.value(f.key, fields.FieldByIndex(f.index).Addr().Interface())
	}
	return l.integer("schema", schemaVersion).
		integer("severity", int64(slices.Index(severities, r.Alert))).
		text("inspect_by", r.Life.InspectBy()).
		text("end_p10", r.Life.Date(r.Life.Envelope.P10)).
		text("end_p50", r.Life.Date(r.Life.Envelope.P50)).
		text("end_p90", r.Life.Date(r.Life.Envelope.P90))
}

// taggedField is a field of the damage line, and its place in a result.
type taggedField struct {
	key   string
	index []int // for [reflect.Value.FieldByIndex]
}

var damageFields = sync.OnceValue(func() []taggedField { return taggedFields(reflect.TypeFor[result.Result](), nil) })

// taggedFields lists those of a struct that lies at some index in a result.
// It panics at a field without a tag, which no input can cause and the tests of this package catch.
func taggedFields(structure reflect.Type, at []int) (fields []taggedField) {
	for declared := range structure.Fields() {
		index := slices.Concat(at, declared.Index)
		switch key := declared.Tag.Get("influx"); key {
		case "":
			panic(fmt.Sprintf(`%s.%s needs an influx tag: a field's name, or "-"`, structure, declared.Name))
		case "-":
		case ",inline":
			fields = append(fields, taggedFields(declared.Type, index)...)
		default:
			fields = append(fields, taggedField{key, index})
		}
	}
	return fields
}

// value adds a field of a result, given a pointer to it. A list is summed up in one value.
func (l line) value(key string, pointer any) {
	switch v := pointer.(type) {
	case *float64:
		l.float(key, *v)
	case **float64:
		l.optional(key, *v)
	case *int64:
		l.integer(key, *v)
	case *bool:
		l.boolean(key, *v)
	case *string:
		l.text(key, *v)
	case *alerts.Level:
		l.text(key, string(*v))
	case *alerts.Watch:
		l.text(key, firingRules(*v))
	case *[]result.Warning:
		l.text(key, result.WarningCodes(*v))
	case *[]result.Fault:
		l.integer(key, int64(result.Result{Faults: *v}.OpenFaults()))
	default:
		panic(fmt.Sprintf("the field %s needs a case for %T", key, pointer))
	}
}

func firingRules(watch alerts.Watch) string {
	var rules []string
	for _, alert := range watch {
		if alert.State == alerts.Firing {
			rules = append(rules, string(alert.Rule))
		}
	}
	return strings.Join(slices.Compact(rules), ",")
}
