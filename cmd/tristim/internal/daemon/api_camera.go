package daemon

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/tristim/tristim/cmd/tristim/internal/station"
)

// CameraState says which characterisation of the camera later calibrations use.
type CameraState struct {
	Camera *station.KeptCamera `json:"camera,omitempty" doc:"left out if there is none"`
}

func (d *Daemon) addCameraRoutes(api huma.API) {
	folder, simulated := d.station.Folder, d.station.Config.Simulator.Enabled
	route(api, operation(http.MethodGet, "/api/camera", "get-camera", "The characterisation that later calibrations use"),
		func(context.Context, *nothing) (CameraState, error) {
			kept, err := folder.KeptCamera(simulated)
			return CameraState{Camera: kept}, err
		})
	route(api, operation(http.MethodDelete, "/api/camera", "forget-camera", "Make later calibrations do without a characterisation"),
		func(context.Context, *nothing) (CameraState, error) {
			return CameraState{}, folder.ForgetCamera(simulated)
		})
	page := operation(http.MethodGet, "/api/cameras/{name}/report", "camera-report", "A characterisation's report, in HTML")
	fileRoute(api, returning(page, "text/html"),
		func(name string) (string, error) {
			return folder.Path(station.Cameras, name+".html"), station.CheckName(name)
		})
}
