package daemon

import (
	"context"
	"errors"
	"io/fs"
	"net"
	"net/http"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/tristim/tristim/cmd/tristim/internal/daemon/console"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
	"github.com/tristim/tristim/internal/version"
	"github.com/tristim/tristim/pipeline/probe"
	"github.com/tristim/tristim/raster"
)

func (d *Daemon) handler(metrics *metrics) http.Handler {
	mux := http.NewServeMux()
	settings := huma.DefaultConfig("tristim", version.String())
	settings.DocsPath, settings.SchemasPath, settings.CreateHooks = "", "", nil // huma's own page loads scripts from the network
	settings.Components.Schemas = huma.NewMapRegistry("#/components/schemas/", schemaName)
	settings.Components.SecuritySchemes = map[string]*huma.SecurityScheme{"token": {Type: "http", Scheme: "bearer"}}
	settings.Security = []map[string][]string{{}, {"token": {}}}
	api := humago.New(mux, settings)
	d.addRigRoutes(api)
	d.addJobRoutes(api)
	d.addCalibrationRoutes(api)
	d.addCameraRoutes(api)
	d.addImageRoutes(api)
	d.addRegionRoutes(api)
	d.addLibraryRoutes(api)
	d.addUploadRoute(api)
	describeResults(api)
	mux.Handle("GET /metrics", metrics.handler())
	mux.Handle("GET /", http.FileServerFS(console.Files))

	address, _ := d.listener.Addr().(*net.TCPAddr)
	return metrics.observe(guard(d.station.Config.Serve, address.IP.IsLoopback(), mux))
}

// reply is a response whose body is a T.
type reply[T any] struct{ Body T }

func operation(method, path, id, summary string) huma.Operation {
	return huma.Operation{Method: method, Path: path, OperationID: id, Summary: summary, MaxBodyBytes: mostBodyBytes}
}

// route registers a handler whose result is the response's JSON.
func route[In, Out any](api huma.API, op huma.Operation, handle func(context.Context, *In) (Out, error)) {
	huma.Register(api, op, func(ctx context.Context, in *In) (*reply[Out], error) {
		out, err := handle(ctx, in)
		return &reply[Out]{out}, asHTTP(err)
	})
}

// asHTTP is the one place that turns errors into statuses.
func asHTTP(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, ops.ErrInvalid), errors.Is(err, probe.ErrAllFlagged):
		return huma.Error422UnprocessableEntity(err.Error())
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, station.ErrNoCalibration):
		return huma.Error404NotFound(err.Error())
	case errors.Is(err, jobs.ErrConflict), errors.Is(err, fs.ErrExist):
		return huma.Error409Conflict(err.Error())
	case errors.Is(err, errUploadTooLarge):
		return huma.NewError(http.StatusRequestEntityTooLarge, err.Error())
	case errors.Is(err, jobs.ErrFull):
		return huma.Error429TooManyRequests(err.Error())
	}
	return huma.Error500InternalServerError(err.Error())
}

type (
	nothing struct{}
	named   struct {
		Name string `path:"name"`
	}
)

// optionalRegion reads x,y,width,height from a query. It returns nil for an empty one.
func optionalRegion(text string) (*raster.Region, error) {
	if text == "" {
		return nil, nil
	}
	region, err := raster.ParseRegion(text)
	return &region, ops.Invalid(err)
}

// limited runs work that holds a picture in memory, a few at a time.
func limited[T any](ctx context.Context, d *Daemon, work func() (T, error)) (result T, err error) {
	select {
	case d.rendering <- struct{}{}:
		defer func() { <-d.rendering }()
		return work()
	case <-ctx.Done():
		return result, ctx.Err()
	}
}
