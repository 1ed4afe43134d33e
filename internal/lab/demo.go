package lab

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/internal/config"
	"github.com/tristim/tristim/internal/report"
)

// DemoRequest asks for the paper's experiment on the simulated rig.
type DemoRequest struct {
	Dir string
	// Size is the sensor's width and height; zero takes the rig's default.
	Size config.Size
}

// DemoResult says what the demo wrote.
type DemoResult struct {
	Simulated   bool             `json:"simulated"`
	Report      string           `json:"report"`
	Calibration *CalibrateResult `json:"calibration"`
	Scenes      []DemoScene      `json:"scenes"`
	Warnings    []string         `json:"warnings"`
}

// DemoScene is one developed scene.
type DemoScene struct {
	Name          string  `json:"name"`
	Shoot         string  `json:"shoot"`
	Image         string  `json:"image"`
	Volume        float64 `json:"volume"`
	Efficiency    float64 `json:"efficiency"`
	BeyondOptimal float64 `json:"beyond_optimal"`
}

// Demo shoots the charts and the paper's three kinds of scene, calibrates, develops and writes a report.
func Demo(ctx context.Context, request DemoRequest, step func(string)) (*DemoResult, error) {
	settings := config.Default()
	settings.Data, settings.Simulator.Enabled, settings.Simulator.Size = request.Dir, true, request.Size
	settings.Shoot.CorrectionAverage = 4
	l, err := Open(settings, nil)
	if err != nil {
		return nil, err
	}
	defer l.Close()
	result := &DemoResult{Simulated: true, Report: filepath.Join(request.Dir, "report.html")}
	page := report.Page{Title: "tristim demo", Simulated: true}

	step("Shooting the charts on the simulated rig")
	charts, err := l.shootAgain(ctx, ShootRequest{Name: "charts", Charts: true, Redo: []string{"all"}, Darks: sequence.Retake, Flats: sequence.Retake})
	if err != nil {
		return nil, err
	}
	calibration := CalibrateRequest{Shoot: charts.Dir, Output: filepath.Join(request.Dir, "calibration.json")}
	if result.Calibration, page.Calibration, err = calibrateWithReport(ctx, calibration, true); err != nil {
		return nil, err
	}
	result.Warnings = warnings(charts.Warnings, result.Calibration.Warnings)
	for _, name := range SimulatedScenes() {
		step(fmt.Sprintf("Shooting and developing the %s scene", name))
		shot, err := l.shootAgain(ctx, ShootRequest{Name: name, Scene: name})
		if err != nil {
			return nil, err
		}
		result.Warnings = warnings(result.Warnings, shot.Warnings)
		if err := result.addScene(ctx, DemoScene{Name: name, Shoot: shot.Dir, Image: l.Folder.Path(Images, name+".tif")}, &page); err != nil {
			return nil, err
		}
	}
	return result, page.Write(result.Report)
}

// shootAgain replaces a simulated shoot of the same name, and no other.
func (l *Lab) shootAgain(ctx context.Context, request ShootRequest) (*ShootResult, error) {
	if err := l.Claim(); err != nil {
		return nil, err
	}
	dir := l.Folder.Path(Shoots, request.Name)
	if old, _ := capture.Open(dir); old != nil && old.Simulated {
		if err := os.RemoveAll(dir); err != nil {
			return nil, err
		}
	}
	return l.Shoot(ctx, request)
}

func (r *DemoResult) addScene(ctx context.Context, scene DemoScene, page *report.Page) error {
	developed, err := Develop(ctx, DevelopRequest{Shoot: scene.Shoot, Calibration: r.Calibration.File, Output: scene.Image})
	if err != nil {
		return err
	}
	g, err := Gamut(ctx, GamutRequest{Files: []string{scene.Image}, GamutOutputs: GamutOutputs{forReport: true}})
	if err != nil {
		return err
	}
	scene.Volume, scene.Efficiency, scene.BeyondOptimal = g.Volume, g.Efficiency, g.BeyondOptimal
	r.Scenes, r.Warnings = append(r.Scenes, scene), warnings(r.Warnings, developed.Warnings, g.Warnings)
	page.Scenes = append(page.Scenes, g.section)
	return nil
}
