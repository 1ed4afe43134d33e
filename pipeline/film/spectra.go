package film

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
)

// minDyeDensity allows for noise in a measured curve.
const minDyeDensity = -0.1

var (
	dyeNames = [3]string{"cyan", "magenta", "yellow"}
	// thirds are where, in nm, the red, green and blue bands peak, and the dyes that absorb them.
	thirds = [3][2]float64{{580, 720}, {500, 590}, {400, 500}}
)

type dyeKeys struct {
	File        string    `yaml:"file"`
	Wavelengths []float64 `yaml:"wavelengths"`
	Cyan        []float64 `yaml:"cyan"`
	Magenta     []float64 `yaml:"magenta"`
	Yellow      []float64 `yaml:"yellow"`
}

// triple is three spectra as the film file gives them: in another file, or inline.
type triple struct {
	names       [3]string
	file        string
	wavelengths []float64
	values      [3][]float64
}

func (t triple) inline() bool {
	return len(t.wavelengths)+len(t.values[0])+len(t.values[1])+len(t.values[2]) > 0
}

func (f *Film) readDyes(k dyeKeys, dir string) ([3]colorimetry.Spectrum, error) {
	dyes, quantity, err := f.readTriple(triple{
		names:       dyeNames,
		file:        k.File,
		wavelengths: k.Wavelengths,
		values:      [3][]float64{k.Cyan, k.Magenta, k.Yellow},
	}, dir)
	if err != nil {
		return dyes, err
	}
	if quantity != spectral.Unknown {
		return dyes, fmt.Errorf("%s holds %s: give spectral densities, -log10 of the transmittance", k.File, quantity)
	}
	for i, dye := range dyes {
		if err := (spectral.Sample{Name: dyeNames[i], Spectrum: dye}).CheckColorimetric(); err != nil {
			return dyes, err
		}
		if err := checkRange(dyeNames[i], dye.Values, minDyeDensity, maxDensity); err != nil {
			return dyes, fmt.Errorf("%w: give spectral densities", err)
		}
		if err := checkPeak(dyeNames[i], peak(dye), i); err != nil {
			return dyes, fmt.Errorf("%w: check that the curves are densities, under the right names", err)
		}
	}
	return dyes, nil
}

// readTriple returns the spectra from the longest peak wavelength to the shortest, and what their file says they are.
func (f *Film) readTriple(t triple, dir string) (spectra [3]colorimetry.Spectrum, quantity spectral.Quantity, err error) {
	if (t.file != "") == t.inline() {
		return spectra, "", fmt.Errorf("give either a file, or wavelengths with %s, %s and %s", t.names[0], t.names[1], t.names[2])
	}
	if t.inline() {
		spectra, err = t.inlineSpectra()
		return spectra, spectral.Unknown, err
	}
	path := t.file
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	set, err := specfile.Read(path)
	if err != nil {
		return spectra, "", err
	}
	if len(set.Samples) != 3 || len(set.Samples[0].Values) == 0 {
		return spectra, "", fmt.Errorf("%s holds %d samples: give exactly three spectra", path, len(set.Samples))
	}
	f.Files = append(f.Files, path)
	for i, sample := range set.Samples {
		spectra[i] = sample.Spectrum
	}
	slices.SortFunc(spectra[:], func(a, b colorimetry.Spectrum) int { return cmp.Compare(peak(b), peak(a)) })
	return spectra, set.Quantity, nil
}

func (t triple) inlineSpectra() (spectra [3]colorimetry.Spectrum, err error) {
	if err := checkRange("wavelengths", t.wavelengths, 200, 2500); err != nil {
		return spectra, fmt.Errorf("%w: give them in nm", err)
	}
	for i := 1; i < len(t.wavelengths); i++ {
		if t.wavelengths[i] <= t.wavelengths[i-1] {
			return spectra, fmt.Errorf("wavelength %g follows %g: list them in ascending order", t.wavelengths[i], t.wavelengths[i-1])
		}
	}
	for i, values := range t.values {
		if len(values) != len(t.wavelengths) {
			return spectra, fmt.Errorf("%s has %d values for %d wavelengths: give one for each, with decimal points",
				t.names[i], len(values), len(t.wavelengths))
		}
		if slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
			return spectra, errors.New(t.names[i] + " has a value that is not a finite number: correct it")
		}
		spectra[i] = colorimetry.Spectrum{Wavelengths: t.wavelengths, Values: values}
	}
	return spectra, nil
}

// peak returns the wavelength of the greatest positive sample within the thirds, or 0 if there is none.
func peak(s colorimetry.Spectrum) (nm float64) {
	var greatest float64
	for i, at := range s.Wavelengths {
		if at >= thirds[2][0] && at <= thirds[0][1] && s.Values[i] > greatest {
			nm, greatest = at, s.Values[i]
		}
	}
	return nm
}

func checkPeak(name string, nm float64, third int) error {
	low, high := thirds[third][0], thirds[third][1]
	switch {
	case nm == 0:
		return fmt.Errorf("%s has no peak within %g-%g nm", name, low, high)
	case !(nm >= low && nm <= high):
		return fmt.Errorf("%s peaks at %g nm, not within %g-%g nm", name, nm, low, high)
	}
	return nil
}
