package daemon

import (
	"path"
	"reflect"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
)

// schemaName tells apart types of one name in different packages.
func schemaName(t reflect.Type, hint string) string {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	owner := path.Base(t.PkgPath())
	if owner == "station" {
		owner = "lab" // the name that generated clients know
	}
	return strings.TrimPrefix(owner+".", "..") + huma.DefaultSchemaNamer(t, hint)
}

// returning declares that an operation's reply is a file of one of the given media types.
func returning(op huma.Operation, mediaTypes ...string) huma.Operation {
	content := map[string]*huma.MediaType{}
	for _, mediaType := range mediaTypes {
		content[mediaType] = &huma.MediaType{Schema: &huma.Schema{Type: huma.TypeString, Format: "binary"}}
	}
	op.Responses = map[string]*huma.Response{"200": {Description: "OK", Content: content}}
	return op
}

// describeResults gives a job's result, which is stored as plain JSON, the types that it can have.
func describeResults(api huma.API) {
	registry := api.OpenAPI().Components.Schemas
	result := registry.Schema(reflect.TypeFor[jobs.Job](), false, "").Properties["result"]
	for _, t := range jobs.ResultTypes() {
		result.AnyOf = append(result.AnyOf, registry.Schema(t, true, ""))
	}
}
