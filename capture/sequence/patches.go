package sequence

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
)

// chart gives one chart its reference: a file of the user's, the stored reflectances, or else the built-in one.
func (s *session) chart(ctx context.Context, index int) error {
	plan := &s.Charts[index]
	entry := capture.Chart{Layout: plan.Layout, Corners: plan.Corners}
	source := plan.Reference
	if len(plan.Patches) > 0 {
		source = s.store.path(plan.Name + ".csv")
		if err := s.measurePatches(ctx, index, source); err != nil {
			return err
		}
	}
	if source != "" {
		entry.Reference = fmt.Sprint("chart", index+1, filepath.Ext(source))
		if err := atomicfile.Copy(source, s.shoot.Path(entry.Reference)); err != nil {
			return err
		}
	}
	s.shoot.Charts = append(s.shoot.Charts[:index], entry)
	return nil
}

// reflectances holds a chart's stored spectra, with an empty one for a patch not yet measured.
type reflectances []colorimetry.Spectrum

func readReflectances(path string, patches int) (reflectances, error) {
	stored := make(reflectances, patches)
	set, err := specfile.Read(path)
	if errors.Is(err, fs.ErrNotExist) {
		return stored, nil
	}
	if err != nil {
		return nil, err
	}
	for _, sample := range set.Samples {
		number, err := strconv.Atoi(sample.Name)
		if err != nil || number < 1 || number > patches {
			return nil, fmt.Errorf("%s holds patch %q, which this chart lacks: give the chart another name", path, sample.Name)
		}
		stored[number-1] = sample.Spectrum
	}
	return stored, nil
}

func (r reflectances) write(path string) error {
	set := &spectral.Set{Quantity: spectral.Reflectance}
	for i, spectrum := range r {
		if len(spectrum.Values) > 0 {
			set.Samples = append(set.Samples, spectral.Sample{Name: strconv.Itoa(i + 1), Spectrum: spectrum})
		}
	}
	if set.Samples == nil {
		if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	return specfile.WriteCSV(path, set)
}

// measurePatches walks the operator through the patches that the store lacks or the plan redoes, saving each at once.
func (s *session) measurePatches(ctx context.Context, index int, path string) error {
	plan := &s.Charts[index]
	stored, err := readReflectances(path, len(plan.Patches))
	if err != nil {
		return err
	}
	var wanted []int
	for i, spectrum := range stored {
		if len(spectrum.Values) == 0 || slices.Contains(plan.Redo, i+1) {
			wanted = append(wanted, i+1)
		}
	}
	if len(wanted) == 0 {
		return nil
	}
	plate, err := s.measurePlate(ctx)
	if err != nil {
		return err
	}
	plateReflectance, err := s.PlateReflectance.Spectrum(s.shoot.Path(s.shoot.WhitePlate.Reflectance.File()))
	if err != nil {
		return err
	}
	white := colorimetry.Tabulate(plate.Wavelengths, func(nm float64) float64 { return plate.At(nm) / plateReflectance.At(nm) })
	before := slices.Clone(stored)
	for at := 0; at <= len(wanted); {
		answer, err := s.askForPatch(ctx, index, wanted, at)
		switch {
		case err != nil:
			return err
		case answer == Redo:
			at--
			continue
		case at < len(wanted):
			err := s.measurePatch(ctx, plan, wanted[at], white, stored, path)
			if errors.Is(err, errDarkPlate) {
				return errors.Join(err, before.write(path))
			}
			if err != nil {
				return err
			}
		}
		at++
	}
	s.onPlate = true
	after, err := s.measurePlate(ctx)
	if err == nil {
		s.checkDrift("the patches of "+plan.Name+" were measured", plate, after)
	}
	return err
}

// askForPatch asks for wanted[at] or, after the last, for the plate again.
func (s *session) askForPatch(ctx context.Context, index int, wanted []int, at int) (Answer, error) {
	plan := s.Charts[index]
	request := Request{Action: AimAtPlate, Text: "Aim the radiometer at the white plate again.", Choices: []Answer{Continue, Stop}}
	if at < len(wanted) {
		request.Action = AimAtPatch
		request.Chart = index + 1
		request.Patch = wanted[at]
		request.Text = fmt.Sprintf("Aim the radiometer at patch %d (%s) of %s.", wanted[at], plan.Patches[wanted[at]-1], plan.Name)
		s.rig.Operator.Progress(Progress{Step: "patches of " + plan.Name, Done: at, Total: len(wanted)})
	}
	if at > 0 {
		request.Choices = []Answer{Continue, Redo, Stop}
	}
	s.onPlate = false
	answer, err := s.rig.Operator.Ask(ctx, request)
	if err == nil && answer == Stop {
		err = ErrStopped
	}
	return answer, err
}

var errDarkPlate = errors.New("the white plate is darker than the chart, so none of these reflectances is kept: " +
	"check --plate and the radiometer's aim, or set shoot.plate_reflectance, and start a new shoot")

func (s *session) measurePatch(
	ctx context.Context, plan *ChartPlan, number int, plate colorimetry.Spectrum, stored reflectances, path string,
) error {
	radiance, err := s.measure(ctx, "patches of "+plan.Name)
	if err != nil {
		return fmt.Errorf("patch %d: %w", number, err)
	}
	spectrum := reflectance(radiance, plate)
	// A fluorescent patch outshines white in one band, but not through most of the spectrum.
	const maxMedianReflectance = 1.15
	median := robust.Median(colorimetry.Tabulate(colorimetry.Grid(420, 680, 10), spectrum.At).Values)
	if median > maxMedianReflectance {
		return fmt.Errorf("patch %d is %.2g times as bright as white: %w", number, median, errDarkPlate)
	}
	stored[number-1] = spectrum
	if err := stored.write(path); err != nil {
		return err
	}
	if !slices.Contains(plan.Redo, number) {
		return nil
	}
	plan.Redo = slices.DeleteFunc(plan.Redo, func(n int) bool { return n == number })
	return s.save()
}

// reflectance divides a patch's radiance by the plate's, on one grid whatever the instrument.
// Where the light is too weak to tell, it is bridged from the wavelengths on either side.
func reflectance(patch, plate colorimetry.Spectrum) colorimetry.Spectrum {
	const minShareOfPeak = 0.002
	floor := minShareOfPeak * slices.Max(plate.Values)
	var known colorimetry.Spectrum
	for i, nm := range plate.Wavelengths {
		if plate.Values[i] > floor {
			known.Wavelengths = append(known.Wavelengths, nm)
			known.Values = append(known.Values, patch.At(nm)/plate.Values[i])
		}
	}
	return colorimetry.Tabulate(colorimetry.Grid(380, 780, 1), known.At)
}
