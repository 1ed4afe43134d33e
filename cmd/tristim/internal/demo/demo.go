// Package demo runs the paper's experiment on the simulated rig.
package demo

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/developop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/gamutop"
	"github.com/tristim/tristim/cmd/tristim/internal/report"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/warn"
)

// Request asks for the paper's experiment on the simulated rig.
type Request struct {
	Dir string
	// Size is the sensor's width and height; zero takes the rig's default.
	Size config.Size
	// Faults are those of the lens and the sensor; all of them if nil.
	Faults config.Faults
}

// Result says what the demo wrote.
type Result struct {
	Simulated bool   `json:"simulated"`
	Report    string `json:"report"`
	// Camera and Corrections are nil if the rig has no faults.
	Camera      *station.Characterisation `json:"camera,omitempty"`
	Calibration *calibrateop.Result       `json:"calibration"`
	Corrections *Corrections              `json:"corrections,omitempty"`
	Scenes      []Scene                   `json:"scenes"`
	warn.Log
}

// Scene is one developed scene.
type Scene struct {
	Name                string   `json:"name"`
	Shoot               string   `json:"shoot"`
	Image               string   `json:"image"`
	Volume              float64  `json:"volume"`
	Efficiency          float64  `json:"efficiency"`
	BeyondOptimal       float64  `json:"beyond_optimal"`
	HullVolume          float64  `json:"hull_volume"`
	SurelyBeyondOptimal *float64 `json:"surely_beyond_optimal"`
}

// Run shoots a lamp, the charts and the paper's three kinds of scene. It characterises, calibrates,
// develops and writes a report.
func Run(ctx context.Context, request Request, step func(string)) (*Result, error) {
	settings := config.Default()
	settings.Data = request.Dir
	settings.Simulator.Enabled = true
	settings.Simulator.Size = request.Size
	settings.Simulator.Faults = request.Faults
	if request.Faults == nil {
		settings.Simulator.Faults = config.Faults{"all"}
	}
	faults, err := settings.Simulator.Faults.Parse()
	if err != nil {
		return nil, ops.Invalid(err)
	}
	faulty := faults != sim.Faults{}
	settings.Shoot.CorrectionAverage = 4
	st, err := station.Open(settings, nil)
	if err != nil {
		return nil, err
	}
	defer st.Close()
	result := &Result{Simulated: true, Report: filepath.Join(request.Dir, "report.html")}
	page := report.Page{Title: "tristim demo", Simulated: true}

	chartShoot := station.ShootRequest{Name: "charts", Charts: true, Redo: []string{"all"}, Darks: sequence.Retake, Flats: sequence.Retake}
	if faulty {
		step("Shooting a lamp, to characterise the camera")
		if result.Camera, err = characterise(ctx, st); err != nil {
			return nil, err
		}
		chartShoot.Flats = sequence.Reuse
	}
	step("Shooting the charts on the simulated rig")
	charts, err := shootAgain(ctx, st, chartShoot)
	if err != nil {
		return nil, err
	}
	calibration := calibrateop.Request{Shoot: charts.Dir, Output: filepath.Join(request.Dir, "calibration.json")}
	if faulty {
		calibration.CameraFile = result.Camera.File
	}
	if result.Calibration, page.Calibration, err = calibrateop.RunForReport(ctx, calibration); err != nil {
		return nil, err
	}
	result.Log = warn.NewLog(result.Calibration.WarningDetails...)
	for _, name := range station.SimulatedScenes() {
		step(fmt.Sprintf("Shooting and developing the %s scene", name))
		shot, err := shootAgain(ctx, st, station.ShootRequest{Name: name, Scene: name})
		if err != nil {
			return nil, err
		}
		scene := Scene{Name: name, Shoot: shot.Dir, Image: st.Folder.Path(station.Images, name+".tif")}
		if err := result.addScene(ctx, scene, &page); err != nil {
			return nil, err
		}
		if faulty && name == detailScene {
			if result.Corrections, page.Comparisons, err = compareCorrections(ctx, scene, charts.Dir); err != nil {
				return nil, err
			}
		}
	}
	return result, page.Write(result.Report)
}

// characterise takes new flats and the lamp shoot, and measures the camera.
func characterise(ctx context.Context, st *station.Station) (*station.Characterisation, error) {
	lamp, err := shootAgain(ctx, st, station.ShootRequest{Name: "lamp", Characterise: true, Flats: sequence.Retake})
	if err != nil {
		return nil, err
	}
	return st.Folder.Characterise(ctx, lamp.Name)
}

// shootAgain replaces a simulated shoot of the same name, and no other.
func shootAgain(ctx context.Context, st *station.Station, request station.ShootRequest) (*station.ShootResult, error) {
	if err := st.Claim(); err != nil {
		return nil, err
	}
	dir := st.Folder.Path(station.Shoots, request.Name)
	if old, _ := capture.Open(dir); old != nil && old.Simulated {
		if err := os.RemoveAll(dir); err != nil {
			return nil, err
		}
	}
	return st.Shoot(ctx, request)
}

func (r *Result) addScene(ctx context.Context, scene Scene, page *report.Page) error {
	developed, err := developop.Run(ctx, developop.Request{Shoot: scene.Shoot, Calibration: r.Calibration.File, Output: scene.Image})
	if err != nil {
		return err
	}
	request := gamutop.Request{Files: []string{scene.Image}, Outputs: gamutop.Outputs{Illustrate: true}}
	g, err := gamutop.Run(ctx, request)
	if err != nil {
		return err
	}
	scene.HullVolume = g.HullVolume
	scene.SurelyBeyondOptimal = g.SurelyBeyondOptimal
	scene.Volume = g.Volume
	scene.Efficiency = g.Efficiency
	scene.BeyondOptimal = g.BeyondOptimal
	r.Scenes = append(r.Scenes, scene)
	r.Warn(slices.Concat(developed.WarningDetails.About(scene.Image), g.WarningDetails)...)
	page.Scenes = append(page.Scenes, gamutop.Section(request, g))
	return nil
}
