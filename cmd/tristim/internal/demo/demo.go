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
	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/developop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/gamutop"
	"github.com/tristim/tristim/cmd/tristim/internal/report"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/warn"
)

// Request asks for the paper's experiment on the simulated rig.
type Request struct {
	Dir string
	// Size is the sensor's width and height; zero takes the rig's default.
	Size config.Size
}

// Result says what the demo wrote.
type Result struct {
	Simulated   bool                `json:"simulated"`
	Report      string              `json:"report"`
	Calibration *calibrateop.Result `json:"calibration"`
	Scenes      []Scene             `json:"scenes"`
	warn.Log
}

// Scene is one developed scene.
type Scene struct {
	Name          string  `json:"name"`
	Shoot         string  `json:"shoot"`
	Image         string  `json:"image"`
	Volume        float64 `json:"volume"`
	Efficiency    float64 `json:"efficiency"`
	BeyondOptimal float64 `json:"beyond_optimal"`
}

// Run shoots the charts and the paper's three kinds of scene, calibrates, develops and writes a report.
func Run(ctx context.Context, request Request, step func(string)) (*Result, error) {
	settings := config.Default()
	settings.Data = request.Dir
	settings.Simulator.Enabled = true
	settings.Simulator.Size = request.Size
	settings.Shoot.CorrectionAverage = 4
	st, err := station.Open(settings, nil)
	if err != nil {
		return nil, err
	}
	defer st.Close()
	result := &Result{Simulated: true, Report: filepath.Join(request.Dir, "report.html")}
	page := report.Page{Title: "tristim demo", Simulated: true}

	step("Shooting the charts on the simulated rig")
	chartShoot := station.ShootRequest{Name: "charts", Charts: true, Redo: []string{"all"}, Darks: sequence.Retake, Flats: sequence.Retake}
	charts, err := shootAgain(ctx, st, chartShoot)
	if err != nil {
		return nil, err
	}
	calibration := calibrateop.Request{Shoot: charts.Dir, Output: filepath.Join(request.Dir, "calibration.json")}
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
	}
	return result, page.Write(result.Report)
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
	request := gamutop.Request{Files: []string{scene.Image}}
	g, err := gamutop.Run(ctx, request)
	if err != nil {
		return err
	}
	section, err := gamutop.Section(ctx, request, g)
	if err != nil {
		return err
	}
	scene.Volume = g.Volume
	scene.Efficiency = g.Efficiency
	scene.BeyondOptimal = g.BeyondOptimal
	r.Scenes = append(r.Scenes, scene)
	r.Warn(slices.Concat(developed.WarningDetails.About(scene.Image), g.WarningDetails)...)
	page.Scenes = append(page.Scenes, section)
	return nil
}
