package demo

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/tiff"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
)

const (
	looseWidth, looseHeight = 800, 600
	looseExposure           = 50 * time.Millisecond
	// correctionAverage is the number of frames of which each dark and flat is the mean.
	correctionAverage = 8
)

// Frames says what [WriteFrames] wrote, and what a user would otherwise read off the pictures and the camera's data sheet.
type Frames struct {
	Simulated  bool          `json:"simulated"`
	Dir        string        `json:"dir"`
	Saturation int           `json:"saturation"`
	Plate      raster.Region `json:"plate"`
	// ChipCorners are the centres of the corner patches of the second chart, which cannot be found automatically.
	ChipCorners []raster.Point `json:"chip_corners"`
}

// WriteFrames makes a new folder of loose files from the simulated rig, named as other capture software names them.
// They are for practising the import of frames. Nothing is left if it fails.
func WriteFrames(ctx context.Context, dir string) (*Frames, error) {
	rig, err := sim.New(sim.Options{Width: looseWidth, Height: looseHeight, Seed: 1})
	if err != nil {
		return nil, err
	}
	if err := os.Mkdir(dir, 0o777); err != nil {
		return nil, fmt.Errorf("%w: name a new folder inside one that exists", err)
	}
	w := frameWriter{
		rig:    rig,
		Frames: Frames{Simulated: true, Dir: dir, Plate: rig.Plate(), ChipCorners: rig.Charts()[1].Corners},
	}
	if err := w.writeAll(ctx); err != nil {
		_ = os.RemoveAll(dir) // it was made above, and the first error is the one that explains
		return nil, err
	}
	return &w.Frames, nil
}

type frameWriter struct {
	Frames
	rig *sim.Rig
}

func (w *frameWriter) writeAll(ctx context.Context) error {
	for _, folder := range []string{"charts", "scene", "corrections"} {
		if err := os.Mkdir(filepath.Join(w.Dir, folder), 0o777); err != nil {
			return err
		}
	}
	if err := w.writeScene(ctx, "charts", "charts"); err != nil {
		return err
	}
	if err := w.writeChips(ctx, "charts/chips.csv"); err != nil {
		return err
	}
	if err := w.writeScene(ctx, "reflective", "scene"); err != nil {
		return err
	}
	if err := w.writeFilters(ctx, "flat", "corrections/flat_", correctionAverage); err != nil {
		return err
	}
	w.rig.Cap(true)
	return w.writeMean(ctx, "corrections/dark", correctionAverage)
}

// writeScene writes a frame for each filter, and the plate's spectrum.
func (w *frameWriter) writeScene(ctx context.Context, scene, folder string) error {
	if err := w.writeFilters(ctx, scene, folder+"/", 1); err != nil {
		return err
	}
	white, err := w.measurePlate(ctx)
	if err != nil {
		return err
	}
	set := spectral.Set{Quantity: spectral.Radiance, Samples: []spectral.Sample{{Name: "white plate", Spectrum: white}}}
	return specfile.WriteCSV(filepath.Join(w.Dir, folder, "white.csv"), &set)
}

// writeChips writes the reflectances of the second chart, which must be on show.
func (w *frameWriter) writeChips(ctx context.Context, name string) error {
	white, err := w.measurePlate(ctx)
	if err != nil {
		return err
	}
	set := spectral.Set{Quantity: spectral.Reflectance}
	for i, centre := range w.rig.Charts()[1].Centres {
		w.rig.Aim(centre)
		chip, err := w.rig.Radiometer().Measure(ctx)
		if err != nil {
			return err
		}
		reflectance := colorimetry.Tabulate(colorimetry.Grid(380, 780, 5), func(nm float64) float64 { return chip.At(nm) / white.At(nm) })
		set.Samples = append(set.Samples, spectral.Sample{Name: strconv.Itoa(i + 1), Spectrum: reflectance})
	}
	return specfile.WriteCSV(filepath.Join(w.Dir, name), &set)
}

func (w *frameWriter) measurePlate(ctx context.Context) (colorimetry.Spectrum, error) {
	left, top, right, bottom := w.Plate.Edges()
	w.rig.Aim(raster.Point{float64(left+right) / 2, float64(top+bottom) / 2})
	return w.rig.Radiometer().Measure(ctx)
}

// writeFilters shows a scene, and writes it through each filter.
func (w *frameWriter) writeFilters(ctx context.Context, scene, prefix string, count int) error {
	if err := w.rig.Show(scene); err != nil {
		return err
	}
	for i, filter := range w.rig.Filters() {
		if err := w.rig.Wheel().Move(ctx, i+1); err != nil {
			return err
		}
		if err := w.writeMean(ctx, prefix+filter, count); err != nil {
			return err
		}
	}
	return nil
}

// writeMean writes the mean of some frames to a file whose name ends in their exposure.
func (w *frameWriter) writeMean(ctx context.Context, stem string, count int) error {
	sums := make([]int, looseWidth*looseHeight)
	for range count {
		frame, err := w.rig.Camera().Capture(ctx, looseExposure)
		if err != nil {
			return err
		}
		w.Saturation = int(frame.Saturation)
		for i, v := range frame.Pix {
			sums[i] += int(v)
		}
	}
	means := make([]uint16, len(sums))
	for i, sum := range sums {
		means[i] = uint16((sum + count/2) / count)
	}
	path := filepath.Join(w.Dir, fmt.Sprintf("%s_%v.tif", stem, looseExposure))
	return tiff.WriteGrey16(path, looseWidth, looseHeight, means)
}
