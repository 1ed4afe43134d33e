package sequence

import (
	"context"
	"errors"
	"math"
	"path/filepath"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
	"github.com/tristim/tristim/warn"
)

const plateFile = "white.csv"

func (s *session) measuresPlate() bool { return s.Plate != nil && s.rig.Radiometer != nil }

func (s *session) measurePlate(ctx context.Context) (colorimetry.Spectrum, error) {
	if !s.onPlate {
		if err := Confirm(ctx, s.rig.Operator, AimAtPlate, "Aim the radiometer at the white plate."); err != nil {
			return colorimetry.Spectrum{}, err
		}
		s.onPlate = true
	}
	radiance, err := s.measure(ctx, "white plate")
	if err == nil && !colorimetry.CIE1931.Radiance(radiance).IsWhite() {
		err = errors.New("the radiometer sees no light: check its cap, its aim and the lamp")
	}
	return radiance, err
}

func (s *session) plateBefore(ctx context.Context) (err error) {
	s.shoot.Illuminant = s.Illuminant
	if s.Plate == nil {
		s.warn(warn.Caution("no-plate", "no region was given for the white plate, so the image will be relative and shutter errors will stay"))
		return nil
	}
	s.shoot.WhitePlate = &capture.WhitePlate{Region: *s.Plate}
	if err := s.keepPlateReflectance(); err != nil {
		return err
	}
	if !s.measuresPlate() {
		return nil
	}
	if err := s.showScene(ctx); err != nil {
		return err
	}
	s.Before, err = s.measurePlate(ctx)
	return err
}

// keepPlateReflectance gives the shoot the plate's reflectance, with its own copy of any file.
func (s *session) keepPlateReflectance() error {
	s.shoot.WhitePlate.Reflectance = s.PlateReflectance
	source := s.PlateReflectance.File()
	if source == "" {
		return nil
	}
	name := "plate-reflectance" + filepath.Ext(source)
	s.shoot.WhitePlate.Reflectance = capture.Reflectance(name)
	return atomicfile.Copy(source, s.shoot.Path(name))
}

// plateAfter measures the plate again, and gives the shoot the mean of both measurements.
func (s *session) plateAfter(ctx context.Context) (err error) {
	if !s.measuresPlate() {
		return nil
	}
	if len(s.Before.Values) == 0 {
		return errors.New("the shoot was begun without a radiometer: start a new one")
	}
	after := s.Before
	if !s.MeasureOnce {
		after, err = s.measurePlate(ctx)
		if err != nil {
			return err
		}
	}
	s.checkDrift("the frames were taken", s.Before, after)
	mean := colorimetry.Tabulate(after.Wavelengths, func(nm float64) float64 { return (s.Before.At(nm) + after.At(nm)) / 2 })
	s.shoot.WhitePlate.Spectrum = plateFile
	return specfile.WriteCSV(s.shoot.Path(plateFile), &spectral.Set{
		Quantity: spectral.Radiance, Samples: []spectral.Sample{{Name: "white plate", Spectrum: mean}},
	})
}

func (s *session) checkDrift(while string, before, after colorimetry.Spectrum) {
	const (
		maxLuminanceDrift, maxChromaticityDrift = 0.01, 0.001
		// The mean of both readings may be out by half the drift, which is visible from this many times those limits.
		seriousDrifts = 4
		text          = "the lamp drifted by %+.1f %% in luminance and %.4f in u'v' while %s: let it warm up"
	)
	a, b := colorimetry.CIE1931.Radiance(before), colorimetry.CIE1931.Radiance(after)
	luminance, chromaticity := b[1]/a[1]-1, a.UV().Distance(b.UV())
	drifts := max(math.Abs(luminance)/maxLuminanceDrift, chromaticity/maxChromaticityDrift)
	if drifts > seriousDrifts {
		s.warn(warn.Serious("lamp-drift", text, 100*luminance, chromaticity, while))
	} else if drifts > 1 {
		s.warn(warn.Caution("lamp-drift", text, 100*luminance, chromaticity, while))
	}
}
