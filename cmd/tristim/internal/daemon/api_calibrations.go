package daemon

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
)

func (d *Daemon) addCalibrationRoutes(api huma.API) {
	folder := d.station.Folder
	route(api, operation(http.MethodGet, "/api/shoots", "list-shoots", "The shoots"),
		func(context.Context, *nothing) ([]station.ShootSummary, error) { return folder.ListShoots(), nil })
	route(api, operation(http.MethodGet, "/api/shoots/{name}/picture", "shoot-picture", "A grey picture of a shoot, with its charts"),
		func(ctx context.Context, in *named) (*station.ShootPicture, error) {
			return limited(ctx, d, func() (*station.ShootPicture, error) { return folder.Picture(ctx, in.Name) })
		})
	route(api, operation(http.MethodGet, "/api/shoots/{name}/patches", "shoot-patches", "Where the patches lie in a shoot under way"),
		func(ctx context.Context, in *named) (*station.PatchMap, error) {
			return limited(ctx, d, func() (*station.PatchMap, error) { return folder.PatchMap(ctx, in.Name) })
		})
	route(api, operation(http.MethodGet, "/api/calibrations", "list-calibrations", "The calibrations, oldest first"),
		func(context.Context, *nothing) ([]station.CalibrationSummary, error) { return folder.History(), nil })
	route(api, operation(http.MethodGet, "/api/calibrations/{name}", "get-calibration", "A calibration's file"),
		func(_ context.Context, in *named) (*calibrate.Calibration, error) {
			return folder.LoadCalibration(in.Name)
		})
	route(api, operation(http.MethodPost, "/api/calibrations/{name}/use", "use-calibration", "Make a calibration the current one"),
		func(_ context.Context, in *named) (Status, error) {
			err := folder.UseCalibration(in.Name)
			return d.status(), err
		})
	route(api, operation(http.MethodDelete, "/api/calibrations/{name}", "discard-calibration", "Take a calibration out of the history"),
		func(_ context.Context, in *named) (Status, error) {
			return d.status(), folder.DiscardCalibration(in.Name)
		})
	route(api, operation(http.MethodGet, "/api/calibrations/{name}/images", "calibration-images", "The images that were developed with it"),
		func(_ context.Context, in *named) ([]string, error) { return folder.ImagesMadeWith(in.Name), nil })
	page := operation(http.MethodGet, "/api/calibrations/{name}/report", "calibration-report", "A calibration's report, in HTML")
	fileRoute(api, returning(page, "text/html"),
		func(name string) (string, error) {
			return folder.Path(station.Calibrations, name+".html"), station.CheckName(name)
		})
}
