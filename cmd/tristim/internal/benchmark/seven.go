//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/imagefile"
	"github.com/tristim/tristim/raster/tiff"
)

// The simulated rig has three filters, so the second and third stand in for four more. Each of the six is then warped, as real ones are.
var standIns = []int{0, 1, 2, 1, 2, 1, 2}

// prepareSevenFilters makes a shoot of seven filters with three exposures each, and widens a calibration of three to match.
func (w *work) prepareSevenFilters(ctx context.Context, c *calibrate.Calibration) error {
	wide := calibrate.Calibration{Light: c.Light, Errors: c.Errors, Model: calibrate.Model{Fit: calibrate.LeastSquares, Matrix: make([][]float64, 3)}}
	for i, original := range standIns {
		copies := len(slices.DeleteFunc(slices.Clone(standIns), func(other int) bool { return other != original }))
		wide.Filters = append(wide.Filters, fmt.Sprint("F", i+1))
		wide.Plate = append(wide.Plate, c.Plate[original])
		for row := range wide.Matrix {
			wide.Matrix[row] = append(wide.Matrix[row], c.Matrix[row][original]/float64(copies))
		}
	}
	if err := wide.Save(w.sevenFilters.calibration); err != nil {
		return err
	}
	if _, err := capture.Open(w.sevenFilters.shoot); err == nil {
		return nil
	}
	three, err := capture.Open(w.plain.shoot)
	if err != nil {
		return err
	}
	seven := *three
	seven.Dir = w.sevenFilters.shoot
	seven.Frames = slices.DeleteFunc(slices.Clone(three.Frames), func(f capture.Frame) bool { return f.Kind != capture.Dark })
	if err := errors.Join(os.RemoveAll(seven.Dir), os.CopyFS(seven.Dir, os.DirFS(three.Dir))); err != nil {
		return err
	}
	for i, original := range standIns {
		for _, frame := range three.Frames {
			if frame.Filter != c.Filters[original] {
				continue
			}
			frame.Filter = wide.Filters[i]
			if err := addExposures(ctx, &seven, frame); err != nil {
				return err
			}
		}
	}
	return seven.Save()
}

// addExposures adds a copy of a flat, or a light frame as it would be at three exposures.
func addExposures(ctx context.Context, shoot *capture.Shoot, frame capture.Frame) error {
	dark, errDark := loadFrame(ctx, shoot.Path(shoot.Frames[0].File))
	original, err := loadFrame(ctx, shoot.Path(frame.File))
	if err = errors.Join(errDark, err); err != nil {
		return err
	}
	factors := []float32{1}
	if frame.Kind == capture.Light {
		factors = append(factors, 0.25, 4)
	}
	counts := make([]uint16, len(original.Pix))
	for _, factor := range factors {
		for i, v := range original.Pix {
			counts[i] = uint16(min(max(dark.Pix[i]+factor*(v-dark.Pix[i]), 0), float32(shoot.Saturation)))
		}
		entry := frame
		entry.File = fmt.Sprintf("%s-%s-%g.tif", frame.Filter, frame.Kind, factor)
		entry.Exposure *= capture.Seconds(factor)
		shoot.Frames = append(shoot.Frames, entry)
		if err := tiff.WriteGrey16(shoot.Path(entry.File), original.Width, original.Height, counts); err != nil {
			return err
		}
	}
	return nil
}

func loadFrame(ctx context.Context, path string) (*raster.Image, error) {
	file, err := imagefile.OpenFrame(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return raster.Load(ctx, file)
}
