package lab

import (
	"context"
	"fmt"
	"os"
	"strconv"
	"time"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/tiff"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
)

// shootSimulated takes a shoot of one of the simulated rig's scenes, at fixed exposures.
func shootSimulated(ctx context.Context, rig *sim.Rig, scene, dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	shoot := &capture.Shoot{Dir: dir, Manifest: capture.Manifest{Simulated: true}}
	take := func(kind capture.FrameKind, filter string, exposures ...time.Duration) error {
		for i, exposure := range exposures {
			frame, err := rig.Camera().Capture(ctx, exposure)
			if err != nil {
				return err
			}
			entry := capture.Frame{File: fmt.Sprintf("%s_%s%d.tif", kind, filter, i+1), Kind: kind, Filter: filter, Exposure: capture.Seconds(frame.Exposure.Seconds())}
			shoot.Frames, shoot.Saturation = append(shoot.Frames, entry), float64(frame.Saturation)
			if err := tiff.WriteGrey16(shoot.Path(entry.File), frame.Width, frame.Height, frame.Pix); err != nil {
				return err
			}
		}
		return nil
	}
	sequence := func(scene string, kind capture.FrameKind, exposures ...time.Duration) error {
		if err := rig.Show(scene); err != nil {
			return err
		}
		for slot, filter := range rig.Filters() {
			if err := rig.Wheel().Move(ctx, slot+1); err != nil {
				return err
			}
			if err := take(kind, filter, exposures...); err != nil {
				return err
			}
		}
		return nil
	}
	rig.Cap(true)
	if err := take(capture.Dark, "", time.Millisecond, 100*time.Millisecond); err != nil {
		return err
	}
	rig.Cap(false)
	if err := sequence("flat", capture.Flat, 50*time.Millisecond); err != nil {
		return err
	}
	if err := sequence(scene, capture.Light, 12*time.Millisecond, 50*time.Millisecond); err != nil {
		return err
	}
	if err := measureSimulated(ctx, rig, shoot, scene == "charts"); err != nil {
		return err
	}
	return shoot.Save()
}

func measureSimulated(ctx context.Context, rig *sim.Rig, shoot *capture.Shoot, withCharts bool) error {
	measure := func(file string, spots ...raster.Point) error {
		set := &spectral.Set{Quantity: spectral.Radiance}
		for i, spot := range spots {
			rig.Aim(spot)
			radiance, err := rig.Radiometer().Measure(ctx)
			if err != nil {
				return err
			}
			set.Samples = append(set.Samples, spectral.Sample{Name: strconv.Itoa(i + 1), Spectrum: radiance})
		}
		return specfile.WriteCSV(shoot.Path(file), set)
	}
	if withCharts {
		for _, chart := range rig.Charts() {
			entry := capture.Chart{Layout: chart.Layout, Reference: chart.Layout + ".csv"}
			if chart.Layout != "colorchecker24" {
				entry.Corners = chart.Corners
			}
			shoot.Charts = append(shoot.Charts, entry)
			if err := measure(entry.Reference, chart.Centres...); err != nil {
				return err
			}
		}
	}
	plate := rig.Plate()
	shoot.WhitePlate = &capture.WhitePlate{Region: plate, Spectrum: "white.csv"}
	return measure("white.csv", raster.Point{float64(plate[0] + plate[2]/2), float64(plate[1] + plate[3]/2)})
}
