package filtersop

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/tristim/tristim/calibrate/filters"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/spectral"
)

// Headings that name no filter, and that hold the logarithm of a curve.
var (
	genericHeading = regexp.MustCompile(`(?i)^[\W\d]*(|t|(?-i:y)|fraction|percent|values?|data|sample|spectrum|curve|filter|qe|od|abs(orbance)?|` +
		`(total |internal |relative |spectral )*(trans(mi\w+)?|response|responsivity|sensitivity))[\W\d]*(\(.*\))?$`)
	densityHeading = regexp.MustCompile(`(?i)^(od|abs|absorbance|(optical )?density)\s*([(\[].*)?$`)
)

// curveReader reads the files of a Request, and keeps what it had to assume.
type curveReader struct{ assumed []string }

func (r *curveReader) assume(path, note string) {
	if note != "" {
		r.assumed = append(r.assumed, filepath.Base(path)+": "+note)
	}
}

// read returns a file's spectra, unless they are logarithms.
func (r *curveReader) read(tables ops.Tables, path string) (*spectral.Set, error) {
	set, err := tables.Read(path)
	if err != nil {
		return nil, err
	}
	for _, s := range set.Samples {
		if set.Quantity == spectral.Unknown && densityHeading.MatchString(s.Name) {
			return nil, fmt.Errorf("%s: %q is a density: give the transmittance, or --quantity absorbance", path, s.Name)
		}
	}
	for _, note := range set.Notes {
		r.assume(path, note)
	}
	return set, nil
}

// one returns the only spectrum of a file, named for its role.
func (r *curveReader) one(tables ops.Tables, path, role string) (spectral.Sample, spectral.Quantity, error) {
	set, err := r.read(tables, path)
	if err != nil {
		return spectral.Sample{}, "", err
	}
	if len(set.Samples) != 1 || len(set.Samples[0].Values) == 0 {
		return spectral.Sample{}, "", fmt.Errorf("%s holds %d samples, but %s needs exactly one spectrum: name it with --columns %[1]s=NAME",
			path, len(set.Samples), role)
	}
	return spectral.Sample{Name: role, Spectrum: set.Samples[0].Spectrum}, set.Quantity, nil
}

// factors returns a file's curves as fractions.
func (r *curveReader) factors(tables ops.Tables, path, what string) ([]spectral.Sample, error) {
	set, err := r.read(tables, path)
	if err != nil {
		return nil, err
	}
	spectra, note, err := set.Reflectances()
	if err != nil {
		return nil, fmt.Errorf("%s: %s", path, strings.ReplaceAll(err.Error(), "reflectance", what))
	}
	r.assume(path, strings.ReplaceAll(note, "reflectance", what))
	for i := range spectra {
		set.Samples[i].Spectrum = spectra[i]
	}
	return set.Samples, nil
}

func (r *curveReader) complete(path string, curve spectral.Sample) (colorimetry.Spectrum, error) {
	whole, note, err := filters.Complete(curve)
	if err != nil {
		return whole, fmt.Errorf("%s: %w", path, err)
	}
	r.assume(path, note)
	return whole, nil
}

func (r *curveReader) filters(request Request) (set []filters.Filter, err error) {
	sensor, err := r.sensor(request)
	if err != nil {
		return nil, err
	}
	for _, path := range request.Files {
		curves, err := r.factors(request.Tables, path, "transmittance")
		if err != nil {
			return nil, err
		}
		stem := ops.Stem(path)
		for _, curve := range curves {
			if len(curves) == 1 && genericHeading.MatchString(curve.Name) {
				curve.Name = stem
			}
			if slices.ContainsFunc(set, func(f filters.Filter) bool { return strings.EqualFold(f.Name, curve.Name) }) {
				r.assume(path, fmt.Sprintf("the name %s is taken, so this one is %s:%[1]s", curve.Name, stem))
				curve.Name = stem + ":" + curve.Name
			}
			if slices.Contains(filters.Names(set), curve.Name) {
				return nil, fmt.Errorf("%s: several filters are called %q: rename them", path, curve.Name)
			}
			whole, err := r.complete(path, curve)
			if err != nil {
				return nil, err
			}
			set = append(set, filters.Filter{Name: curve.Name, Spectrum: whole}.Behind(sensor))
		}
	}
	return set, nil
}

// sensor returns the response to energy, on any scale.
func (r *curveReader) sensor(request Request) (colorimetry.Spectrum, error) {
	if request.Sensor == "" {
		r.assumed = append(r.assumed, "no sensor is given, so the curves are taken to include it")
		return colorimetry.Spectrum{Wavelengths: []float64{colorimetry.FirstWavelength}, Values: []float64{1}}, nil
	}
	curve, _, err := r.one(request.Tables.Beside(), request.Sensor, "the sensor")
	if err != nil {
		return colorimetry.Spectrum{}, err
	}
	whole, err := r.complete(request.Sensor, curve)
	if !request.QuantumEfficiency {
		r.assume(request.Sensor, "taken as the response to energy; if it is to photons, give --quantum-efficiency")
		return whole, err
	}
	for i, nm := range whole.Wavelengths {
		whole.Values[i] *= nm
	}
	return whole, err
}

func (r *curveReader) scene(request Request) (scene filters.Scene, err error) {
	if scene.LightName, scene.Light, err = request.Tables.Beside().ReadLight(cmp.Or(request.Illuminant, "D65"), request.Light); err != nil {
		return scene, err
	}
	if request.Reflectances == "" {
		scene.SurfacesName = "the built-in ColorChecker"
		names, spectra := colorimetry.ColorChecker()
		for i, name := range names {
			scene.Surfaces = append(scene.Surfaces, spectral.Sample{Name: name, Spectrum: spectra[i]})
		}
		return scene, nil
	}
	scene.SurfacesName = filepath.Base(request.Reflectances)
	if scene.Surfaces, err = r.factors(request.Tables.Beside(), request.Reflectances, "reflectance"); err != nil {
		return scene, err
	}
	for _, surface := range scene.Surfaces {
		if err := surface.CheckColorimetric(); err != nil {
			return scene, fmt.Errorf("%s: %w", request.Reflectances, err)
		}
	}
	return scene, nil
}
