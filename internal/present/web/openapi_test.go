package web

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/testkit"
)

func TestTheDescriptionMatchesTheTypes(t *testing.T) {
	spec, err := openapi3.NewLoader().LoadFromData([]byte(openAPI))
	testkit.Must(t, err)
	answerOf := func(route string) *openapi3.Schema {
		return spec.Paths.Value("/api/v1/" + route).Get.Responses.Status(200).Value.Content[jsonType].Schema.Value
	}
	compareSchema(t, "points", answerOf("points"), reflect.TypeFor[pointsAnswer]())
	compareSchema(t, "what-if", answerOf("what-if"), reflect.TypeFor[outlook.Outcome]())
	for _, list := range []struct {
		route, key string
		items      any
	}{
		{"cycles", "cycles", []result.Cycle{}},
		{"faults", "faults", []result.Fault{}},
		{"settings", "spans", []result.Span{}},
		{"days", "days", []result.Day{}},
		{"events", "events", []result.Event{}},
		{"alerts", "alerts", alerts.Watch{}}, // a change of state shares its schema with an alert that stands
	} {
		compareSchema(t, list.route, answerOf(list.route).Properties[list.key].Value, reflect.TypeOf(list.items))
	}
	request := spec.Paths.Value("/api/v1/acknowledge").Post.RequestBody.Value.Content[jsonType].Schema.Value
	compareSchema(t, "acknowledge", request, reflect.TypeFor[acknowledgement]())
}

const jsonType = "application/json"

var schemaTypes = map[reflect.Kind]string{
	reflect.Bool:    "boolean",
	reflect.Int:     "integer",
	reflect.Int64:   "integer",
	reflect.Float64: "number",
	reflect.String:  "string",
	reflect.Slice:   "array",
	reflect.Array:   "array",
	reflect.Map:     "object",
	reflect.Struct:  "object",
}

// compareSchema reports whatever a schema or a Go type has that the other lacks, at any depth.
func compareSchema(t *testing.T, place string, schema *openapi3.Schema, goType reflect.Type) {
	if goType.Kind() == reflect.Pointer {
		goType = goType.Elem()
	}
	if len(schema.AllOf) == 1 { // OpenAPI 3.0's way to make a reference nullable
		schema = schema.AllOf[0].Value
	}
	kind := goType.Kind()
	if goType == reflect.TypeFor[time.Time]() {
		kind = reflect.String
	}
	if !schema.Type.Is(schemaTypes[kind]) {
		t.Errorf("%s is a %s, but openapi.yaml says %v", place, goType, schema.Type)
		return
	}
	switch kind {
	case reflect.Slice, reflect.Array:
		compareSchema(t, place+"[]", schema.Items.Value, goType.Elem())
	case reflect.Map:
		compareSchema(t, place+"{}", schema.AdditionalProperties.Schema.Value, goType.Elem())
	case reflect.Struct:
		compareProperties(t, place, schema, goType)
	}
}

func compareProperties(t *testing.T, place string, schema *openapi3.Schema, structure reflect.Type) {
	var keys []string
	for _, field := range reflect.VisibleFields(structure) {
		key, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if !field.IsExported() || field.Anonymous || key == "-" {
			continue
		}
		if key == "" {
			t.Errorf("%s.%s needs a json tag", structure, field.Name)
			continue
		}
		keys = append(keys, key)
		property := schema.Properties[key]
		if property == nil {
			t.Errorf("openapi.yaml lacks %s.%s", place, key)
			continue
		}
		optional := strings.Contains(options, "omit")
		if optional && slices.Contains(schema.Required, key) {
			t.Errorf("%s.%s may be left out, but openapi.yaml requires it", place, key)
		}
		if field.Type.Kind() == reflect.Pointer && !optional && !property.Value.Nullable {
			t.Errorf("%s.%s may be null, which openapi.yaml forbids", place, key)
		}
		compareSchema(t, place+"."+key, property.Value, field.Type)
	}
	for key := range schema.Properties {
		if !slices.Contains(keys, key) {
			t.Errorf("openapi.yaml has %s.%s, which %s lacks", place, key, structure)
		}
	}
}
