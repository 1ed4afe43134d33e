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
	binary, charts string
	plainRig       rig
	// lens and largeLens are through a lens and a sensor with every fault.
	plain, lens, large, largeLens, sevenFilters job
	// matrix and white are the plain calibration, for the baseline.
	matrix, white string
}

// job is a shoot, and the calibration to develop it with.
type job struct{ shoot, calibration string }

// rig is a simulated rig, whose sensor is scale times as wide and as high as the paper's.
type rig struct {
	data   station.Folder
	scale  float64
	faults string
}

func prepare(ctx context.Context, dir string, large bool) (w *work, err error) {
	newRig := func(name string, scale float64, faults string) rig {
		return rig{data: station.Folder(filepath.Join(dir, name)), scale: scale, faults: faults}
	}
	w = &work{binary: filepath.Join(dir, "tristim"), matrix: filepath.Join(dir, "matrix.txt"), plainRig: newRig("data", 1, "none")}
	w.charts = w.plainRig.data.Path(station.Shoots, "charts")
	err = new(usage).measure(ctx, []string{"go", "build", "-o", w.binary, "github.com/tristim/tristim/cmd/tristim"}, "CGO_ENABLED=0")
	if err != nil {
		return nil, err
	}
	rigs := map[*job]rig{&w.plain: w.plainRig, &w.lens: newRig("lens", 1, "all")}
	if large {
		rigs[&w.large] = newRig("large", math.Sqrt(10), "none")
		rigs[&w.largeLens] = newRig("large-lens", math.Sqrt(10), "all")
	}
	for j, r := range rigs {
		if *j, err = w.prepareRig(ctx, r); err != nil {
			return nil, err
		}
	}
	c, err := calibrate.Load(w.plain.calibration)
	if err != nil {
		return nil, err
	}
	w.white = fmt.Sprintf("%g,%g,%g", c.Light.White[0], c.Light.White[1], c.Light.White[2])
	rows := strings.NewReplacer("] [", "\n", "[", "", "]", "").Replace(fmt.Sprintln(c.Matrix))
	if err := os.WriteFile(w.matrix, []byte(rows), 0o666); err != nil {
		return nil, err
	}
	w.sevenFilters = job{shoot: filepath.Join(dir, "seven"), calibration: filepath.Join(dir, "seven.json")}
	return w, w.prepareSevenFilters(ctx, c)
}

// prepareRig characterises a rig if it has faults, calibrates it, and shoots the scene.
func (w *work) prepareRig(ctx context.Context, r rig) (job, error) {
	shoots := [][]string{{"lamp", "--characterise"}, {"charts", "--charts"}, {"scene"}}
	if r.faults == "none" {
		shoots = shoots[1:]
	}
	for _, shoot := range shoots {
		if err := w.shoot(ctx, r, shoot[0], shoot[1:]...); err != nil {
			return job{}, err
		}
	}
	current, err := r.data.Current()
	if err != nil {
		return job{}, err
	}
	j := job{shoot: r.data.Path(station.Shoots, "scene"), calibration: r.data.Path(station.Calibrations, current+".json")}
	c, err := calibrate.Load(j.calibration)
	if err == nil && r.faults != "none" && (c.Camera == nil || c.Lens == nil) {
		err = fmt.Errorf("%s lacks some corrections, so its time would flatter: delete %s", j.calibration, r.data)
	}
	return j, err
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
	dir := w.plainRig.data.Path(station.Shoots, name)
	var lags []float64
	for range runs {
		if err := errors.Join(os.RemoveAll(dir), os.RemoveAll(w.plainRig.data.Path(station.Images, name+".tif")), w.shoot(ctx, w.plainRig, name)); err != nil {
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
