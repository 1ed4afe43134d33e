//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/internal/robust"
)

// work is the binary and what it is timed on: shoots of three lights, three flats and two darks, uncompressed.
type work struct {
	binary                    string
	data                      station.Folder
	charts, scene, largeScene string
	// calibration is ours; matrix and white are the same for the baseline.
	calibration, matrix, white string
	// lensScene and lensCalibration are through a lens and a sensor with every fault.
	lensScene, lensCalibration string
}

func prepare(ctx context.Context, dir string, large bool) (*work, error) {
	data, largeData := station.Folder(filepath.Join(dir, "data")), station.Folder(filepath.Join(dir, "large"))
	w := &work{
		binary: filepath.Join(dir, "tristim"), data: data, matrix: filepath.Join(dir, "matrix.txt"),
		charts: data.Path(station.Shoots, "charts"), scene: data.Path(station.Shoots, "scene"), largeScene: largeData.Path(station.Shoots, "scene"),
	}
	plain := w.plainRig()
	err := new(usage).measure(ctx, []string{"go", "build", "-o", w.binary, "github.com/tristim/tristim/cmd/tristim"}, "CGO_ENABLED=0")
	if err == nil {
		err = errors.Join(w.shoot(ctx, plain, "charts", "--charts"), w.shoot(ctx, plain, "scene"))
	}
	if err == nil {
		err = w.prepareLens(ctx, rig{data: station.Folder(filepath.Join(dir, "lens")), scale: 1, faults: "all"})
	}
	if err == nil && large {
		err = w.shoot(ctx, rig{data: largeData, scale: math.Sqrt(10), faults: "none"}, "scene")
	}
	if err != nil {
		return nil, err
	}
	current, err := data.Current()
	if err != nil {
		return nil, err
	}
	w.calibration = data.Path(station.Calibrations, current+".json")
	c, err := calibrate.Load(w.calibration)
	if err != nil {
		return nil, err
	}
	w.white = fmt.Sprintf("%g,%g,%g", c.Light.White[0], c.Light.White[1], c.Light.White[2])
	rows := strings.NewReplacer("] [", "\n", "[", "", "]", "").Replace(fmt.Sprintln(c.Matrix))
	return w, os.WriteFile(w.matrix, []byte(rows), 0o666)
}

// rig is a simulated rig, whose sensor is scale times as wide and as high as the paper's.
type rig struct {
	data   station.Folder
	scale  float64
	faults string
}

func (w *work) plainRig() rig { return rig{data: w.data, scale: 1, faults: "none"} }

// prepareLens characterises and calibrates a faulty rig, and shoots the scene through it.
func (w *work) prepareLens(ctx context.Context, lens rig) error {
	for _, shoot := range [][]string{{"lamp", "--characterise"}, {"charts", "--charts"}, {"scene"}} {
		if err := w.shoot(ctx, lens, shoot[0], shoot[1:]...); err != nil {
			return err
		}
	}
	current, err := lens.data.Current()
	if err != nil {
		return err
	}
	w.lensScene = lens.data.Path(station.Shoots, "scene")
	w.lensCalibration = lens.data.Path(station.Calibrations, current+".json")
	calibration, err := calibrate.Load(w.lensCalibration)
	if err == nil && (calibration.Camera == nil || calibration.Lens == nil) {
		err = fmt.Errorf("%s lacks some corrections, so its time would flatter: delete %s", w.lensCalibration, lens.data)
	}
	return err
}

// shoot takes a shoot on the simulated rig, unless the folder has it already.
func (w *work) shoot(ctx context.Context, r rig, name string, flags ...string) error {
	if _, err := capture.Open(r.data.Path(station.Shoots, name)); err == nil {
		return nil
	}
	return new(usage).measure(ctx, append([]string{w.binary, "shoot", name, "--sim", "--data", string(r.data)}, flags...),
		fmt.Sprintf("TRISTIM_SIMULATOR_SIZE=%.0fx%.0f", r.scale*width, r.scale*height), "TRISTIM_SIMULATOR_FAULTS="+r.faults,
		"TRISTIM_SHOOT_BRACKETS=false", "TRISTIM_SHOOT_CORRECTION_AVERAGE=4")
}

// lagOfShoots returns the median time from the writing of a shoot's last frame to the end of the process that develops it.
func lagOfShoots(ctx context.Context, w *work, runs int) (float64, error) {
	const name = "timed"
	dir := w.data.Path(station.Shoots, name)
	var lags []float64
	for range runs {
		if err := errors.Join(os.RemoveAll(dir), os.RemoveAll(w.data.Path(station.Images, name+".tif")), w.shoot(ctx, w.plainRig(), name)); err != nil {
			return 0, err
		}
		ended := time.Now()
		shoot, err := capture.Open(dir)
		if err != nil {
			return 0, err
		}
		last, err := os.Stat(shoot.Path(shoot.Frames[len(shoot.Frames)-1].File))
		if err != nil {
			return 0, err
		}
		lags = append(lags, ended.Sub(last.ModTime()).Seconds())
	}
	return robust.Median(lags), nil
}
