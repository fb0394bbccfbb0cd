package e2e

import (
	"net/http"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"

	"github.com/pipewarden/pipewarden/internal/testkit"
)

// closeUp forbids the fields that a schema does not describe.
func closeUp(ref *openapi3.SchemaRef) {
	if ref == nil {
		return
	}
	if len(ref.Value.Properties) > 0 {
		ref.Value.AdditionalProperties.Has = new(false)
	}
	for _, property := range ref.Value.Properties {
		closeUp(property)
	}
	closeUp(ref.Value.Items)
}

func checkOpenAPI(t *testing.T, s *site) {
	_, text := s.get("/api/v1/openapi.yaml")
	spec, err := openapi3.NewLoader().LoadFromData([]byte(text))
	testkit.Must(t, err)
	testkit.Must(t, spec.Validate(t.Context()))
	server := testkit.ReadFile(t, filepath.Join(testkit.Root(), "internal", "present", "web", "server.go"))
	routes := regexp.MustCompile(`"(GET|POST) (/\S+)":`).FindAllStringSubmatch(server, -1)
	if len(routes) != spec.Paths.Len() {
		t.Errorf("the server has %d routes, and its description %d", len(routes), spec.Paths.Len())
	}
	for _, route := range routes {
		method := route[1]
		item := spec.Paths.Value(route[2])
		if item == nil || item.GetOperation(method) == nil {
			t.Fatalf("%s is not described", route[0])
		}
		for _, media := range item.GetOperation(method).Responses.Status(http.StatusOK).Value.Content {
			closeUp(media.Schema)
		}
		for i, query := range []string{
			"component=outlet-header&point=ligament&hotter=5&format=json",
			"component=drain-line&point=socket&format=json",
			"component=none&limit=0&format=doc",
		} {
			body := strings.NewReader(`{"component": "drain-line", "point": "socket", "rule": "usage", "by": "B"}`)
			request, err := http.NewRequest(method, "http://"+s.http+route[2]+"?"+query, body)
			testkit.Must(t, err)
			response, err := http.DefaultClient.Do(request)
			testkit.Must(t, err)
			err = openapi3filter.ValidateResponse(t.Context(), &openapi3filter.ResponseValidationInput{
				RequestValidationInput: &openapi3filter.RequestValidationInput{
					Request: request,
					Route:   &routers.Route{Spec: spec, PathItem: item, Method: method, Operation: item.GetOperation(method)},
				},
				Status:  response.StatusCode,
				Header:  response.Header,
				Body:    response.Body,
				Options: &openapi3filter.Options{IncludeResponseStatus: true},
			})
			response.Body.Close()
			if err != nil || i < 2 && method == http.MethodGet && response.StatusCode != http.StatusOK {
				t.Errorf("%s?%s gave %d: %.400v", route[2], query, response.StatusCode, err)
			}
		}
	}
}
