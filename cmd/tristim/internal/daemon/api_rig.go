package daemon

import (
	"context"
	"net/http"
	"path/filepath"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/exportop"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/pipeline/encoding"
	"github.com/tristim/tristim/pipeline/gamut"
	"github.com/tristim/tristim/raster"
)

// Status is the state of the station, and the choices that it offers.
type Status struct {
	Simulated   bool                  `json:"simulated"`
	Busy        bool                  `json:"busy" doc:"a job has the rig"`
	Devices     []station.DeviceState `json:"devices"`
	Filters     []sequence.Filter     `json:"filters"`
	Slot        int                   `json:"slot" doc:"0 if it is not known"`
	Calibration string                `json:"calibration" doc:"the current one's name, if any"`
	Plate       *raster.Region        `json:"plate"`
	Scenes      []string              `json:"scenes"`
	Fits        []calibrate.Method    `json:"fits"`
	Formats     []encoding.Format     `json:"formats"`
	Gamuts      []string              `json:"gamuts"`
	CubeFormats []encoding.Format     `json:"cube_formats" doc:"those that hold spectra"`
	UploadLimit int64                 `json:"upload_limit" doc:"in bytes"`
	Data        string                `json:"data" doc:"the data folder, with which paths in results and messages begin"`
}

func (d *Daemon) status() Status {
	settings := d.station.Config
	s := Status{
		Simulated:   settings.Simulator.Enabled,
		Busy:        d.queue.Busy(),
		Devices:     d.station.Devices(),
		Filters:     append([]sequence.Filter{}, settings.Filters...),
		Slot:        d.station.Slot(),
		Plate:       settings.Shoot.Plate,
		Scenes:      []string{},
		Fits:        calibrate.Methods(),
		Formats:     encoding.Formats(),
		Gamuts:      overlayGamuts(),
		CubeFormats: exportop.CubeFormats(),
		UploadLimit: mostUploadBytes,
		Data:        filepath.Clean(settings.Data),
	}
	s.Calibration, _ = d.station.Folder.Current() // empty if there is none
	if s.Simulated {
		s.Scenes = station.SimulatedScenes()
	}
	return s
}

type health struct {
	Status string `json:"status"`
}

type liveRequest struct {
	Body struct {
		Exposure capture.Seconds `json:"exposure,omitempty" minimum:"0" maximum:"60" doc:"seconds; 0 is automatic"`
		Region   *raster.Region  `json:"region,omitempty" doc:"where to judge the focus; the middle by default"`
	}
}

type loginRequest struct {
	Body struct {
		Token string `json:"token"`
	}
}

type loginReply struct {
	Cookie http.Cookie `header:"Set-Cookie"`
}

func (d *Daemon) addRigRoutes(api huma.API) {
	route(api, operation(http.MethodGet, "/healthz", "health", "Whether the daemon is up"),
		func(context.Context, *nothing) (health, error) { return health{"ok"}, nil })
	route(api, operation(http.MethodGet, "/api/status", "status", "The state of the rig"),
		func(context.Context, *nothing) (Status, error) { return d.status(), nil })
	route(api, operation(http.MethodGet, "/api/settings", "settings", "The settings in force, and the dates of the darks and flats"),
		func(context.Context, *nothing) (station.InForce, error) { return d.station.InForce(), nil })
	route(api, operation(http.MethodPost, "/api/live", "live", "Take a frame for the live view"),
		func(ctx context.Context, in *liveRequest) (view *station.LiveView, err error) {
			err = d.queue.WithCamera(ctx, func(ctx context.Context) error {
				view, err = d.station.Live(ctx, in.Body.Exposure.Duration(), in.Body.Region)
				return err
			})
			return view, err
		})
	huma.Register(api, operation(http.MethodPost, "/api/login", "login", "Exchange the token for the console's cookie"),
		func(_ context.Context, in *loginRequest) (*loginReply, error) {
			token := d.station.Config.Serve.Token
			if !sameSecret(in.Body.Token, token) {
				return nil, huma.Error401Unauthorized("that is not the token")
			}
			return &loginReply{http.Cookie{
				Name: cookieName, Value: cookieValue(token), Path: "/", HttpOnly: true,
				SameSite: http.SameSiteStrictMode, Secure: strings.HasPrefix(d.URL, "https:"),
			}}, nil
		})
}

// overlayGamuts lists the gamuts that an overlay can name.
func overlayGamuts() (names []string) {
	for _, reference := range gamut.References() {
		names = append(names, reference.Name)
	}
	return names
}
