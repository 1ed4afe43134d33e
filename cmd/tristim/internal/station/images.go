package station

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/developop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/probeop"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
)

// ImagePath returns the file of a developed image.
func (f Folder) ImagePath(name string) (string, error) {
	return f.Path(Images, name+".tif"), CheckName(name)
}

func (f Folder) checkImage(name string) error {
	path, err := f.ImagePath(name)
	if err == nil && !ops.Exists(path) {
		return notFound("image", name)
	}
	return err
}

// Develop develops one of the folder's shoots into its images. An empty calibration is the current one.
// An image for another light or observer gets a name of its own, so that it never takes the place of the measured one.
func (f Folder) Develop(ctx context.Context, shoot, calibration string, request developop.Request) (result *developop.Result, err error) {
	if request.Shoot, request.Calibration, err = f.shootAndCalibration(shoot, calibration); err != nil {
		return nil, err
	}
	conditions := strings.ToUpper(request.RelightBy)
	if request.Observer == colorimetry.CIE1964 {
		conditions += " 10deg"
	}
	name := shoot
	if conditions != "" {
		name = fmt.Sprintf("%s (%s)", shoot, strings.TrimSpace(conditions))
		if ops.Exists(f.Path(Shoots, name)) {
			return nil, takenError(name)
		}
	}
	if request.Output, err = f.ImagePath(name); err != nil {
		return nil, err
	}
	return developop.Run(ctx, request)
}

// sourcesOf returns the shoot and the calibration that an image was developed from.
func (f Folder) sourcesOf(image string) (dir, calibration string, err error) {
	if err := f.checkImage(image); err != nil {
		return "", "", err
	}
	name := f.calibrationOf(image)
	switch {
	case !ops.Exists(f.Path(Shoots, image)):
		return "", "", ops.Invalid(fmt.Errorf("spectra are estimated from a shoot's frames, and there is no shoot named %s", image))
	case name == "" || !ops.Exists(f.Path(Calibrations, name+".json")):
		return "", "", ops.Invalid(fmt.Errorf("the calibration of %s is not in the history: restore it, or develop the shoot again", image))
	}
	return f.shootAndCalibration(image, name)
}

// Spectrum estimates the reflectance of a region of an image.
func (f Folder) Spectrum(ctx context.Context, image string, region raster.Region) (*probeop.Result, error) {
	dir, calibration, err := f.sourcesOf(image)
	if err != nil {
		return nil, err
	}
	return probeop.Run(ctx, probeop.Request{Image: dir, Calibration: calibration, Regions: []raster.Region{region}})
}

// ImagesMadeWith lists the images that were developed with a calibration of the history.
func (f Folder) ImagesMadeWith(calibration string) []string {
	return slices.DeleteFunc(f.List(Images, ".tif"), func(image string) bool { return f.calibrationOf(image) != calibration })
}

// calibrationOf returns the name of the calibration that an image records, or "".
func (f Folder) calibrationOf(image string) string {
	img, err := ops.OpenImage(f.Path(Images, image+".tif"), nil)
	if err != nil {
		return ""
	}
	defer img.Close()
	if img.Metadata.Calibration.File == "" {
		return ""
	}
	return ops.Stem(img.Metadata.Calibration.File)
}
