package lab

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/internal/report"
	"github.com/tristim/tristim/pipeline/xyzimage"
)

// DemoRequest asks for the paper's experiment on the simulated rig.
type DemoRequest struct {
	Dir string
	// Size is the sensor's width and height; zero takes the rig's default.
	Size [2]int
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
	Name       string  `json:"name"`
	Shoot      string  `json:"shoot"`
	Image      string  `json:"image"`
	Volume     float64 `json:"volume"`
	Efficiency float64 `json:"efficiency"`
}

// Demo shoots the charts and the paper's three kinds of scene, calibrates, develops and writes a report.
func Demo(ctx context.Context, request DemoRequest, step func(string)) (*DemoResult, error) {
	rig, err := sim.New(sim.Options{Width: request.Size[0], Height: request.Size[1], Seed: 1})
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(request.Dir, 0o777); err != nil {
		return nil, err
	}
	shootDir := func(scene string) string { return filepath.Join(request.Dir, "shoots", scene) }
	result := &DemoResult{Simulated: true, Report: filepath.Join(request.Dir, "report.html")}
	page := report.Page{Title: "tristim demo", Simulated: true}

	step("Shooting the charts on the simulated rig")
	if err := shootSimulated(ctx, rig, "charts", shootDir("charts")); err != nil {
		return nil, err
	}
	calibration := CalibrateRequest{Shoot: shootDir("charts"), Output: filepath.Join(request.Dir, "calibration.json")}
	if result.Calibration, page.Calibration, err = calibrateWithReport(ctx, calibration, true); err != nil {
		return nil, err
	}
	result.Warnings = result.Calibration.Warnings
	for _, name := range []string{"reflective", "fluorescent", "backlit"} {
		step(fmt.Sprintf("Shooting and developing the %s scene", name))
		scene := DemoScene{Name: name, Shoot: shootDir(name), Image: filepath.Join(request.Dir, name+".tif")}
		if err := shootSimulated(ctx, rig, name, scene.Shoot); err != nil {
			return nil, err
		}
		if err := result.addScene(ctx, scene, &page); err != nil {
			return nil, err
		}
	}
	return result, page.Write(result.Report)
}

func (r *DemoResult) addScene(ctx context.Context, scene DemoScene, page *report.Page) error {
	developed, err := Develop(ctx, DevelopRequest{Shoot: scene.Shoot, Calibration: r.Calibration.File, Output: scene.Image})
	if err != nil {
		return err
	}
	g, err := Gamut(ctx, GamutRequest{Images: []string{scene.Image}})
	if err != nil {
		return err
	}
	img, err := xyzimage.Open(scene.Image)
	if err != nil {
		return err
	}
	defer img.Close()
	section, err := report.NewScene(ctx, scene.Name, img, g.boundary, g.optimal)
	if err != nil {
		return err
	}
	scene.Volume, scene.Efficiency = g.Volume, g.Efficiency
	r.Scenes, r.Warnings = append(r.Scenes, scene), warnings(r.Warnings, developed.Warnings, g.Warnings)
	page.Scenes = append(page.Scenes, section)
	return nil
}
