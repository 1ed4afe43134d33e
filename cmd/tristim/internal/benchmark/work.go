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
}

func prepare(ctx context.Context, dir string, large bool) (*work, error) {
	data, largeData := station.Folder(filepath.Join(dir, "data")), station.Folder(filepath.Join(dir, "large"))
	w := &work{
		binary: filepath.Join(dir, "tristim"), data: data, matrix: filepath.Join(dir, "matrix.txt"),
		charts: data.Path(station.Shoots, "charts"), scene: data.Path(station.Shoots, "scene"), largeScene: largeData.Path(station.Shoots, "scene"),
	}
	err := new(usage).measure(ctx, []string{"go", "build", "-o", w.binary, "github.com/tristim/tristim/cmd/tristim"}, "CGO_ENABLED=0")
	if err == nil {
		err = errors.Join(w.shoot(ctx, data, 1, "charts", "--charts"), w.shoot(ctx, data, 1, "scene"))
	}
	if err == nil && large {
		err = w.shoot(ctx, largeData, math.Sqrt(10), "scene")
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

// shoot takes a shoot on the simulated rig, unless the folder has it already.
func (w *work) shoot(ctx context.Context, data station.Folder, scale float64, name string, flags ...string) error {
	if _, err := capture.Open(data.Path(station.Shoots, name)); err == nil {
		return nil
	}
	return new(usage).measure(ctx, append([]string{w.binary, "shoot", name, "--sim", "--data", string(data)}, flags...),
		fmt.Sprintf("TRISTIM_SIMULATOR_SIZE=%.0fx%.0f", scale*width, scale*height), "TRISTIM_SHOOT_BRACKETS=false", "TRISTIM_SHOOT_CORRECTION_AVERAGE=4")
}

// lagOfShoots returns the median time from the writing of a shoot's last frame to the end of the process that develops it.
func lagOfShoots(ctx context.Context, w *work, runs int) (float64, error) {
	const name = "timed"
	dir := w.data.Path(station.Shoots, name)
	var lags []float64
	for range runs {
		if err := errors.Join(os.RemoveAll(dir), os.RemoveAll(w.data.Path(station.Images, name+".tif")), w.shoot(ctx, w.data, 1, name)); err != nil {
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
