package specfile

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/textfile"
	"github.com/tristim/tristim/spectral"
)

var unitSuffixes = map[spectral.Quantity]string{
	spectral.Radiance:    " [W/(sr m2 nm)]",
	spectral.Irradiance:  " [W/(m2 nm)]",
	spectral.Flux:        " [W/nm]",
	spectral.Relative:    " [relative power]",
	spectral.Counts:      " [counts]",
	spectral.Reflectance: " [fraction]",
}

// WriteCSV writes spectra atomically: a header row, then a row for each wavelength, with nm first and
// a column for each sample. The unit in brackets after each name records the quantity. Read gives
// back the same numbers exactly. The samples must have the same wavelengths; XYZ and Lab are not written.
func WriteCSV(path string, set *spectral.Set) error {
	header, err := csvHeader(set)
	if err == nil {
		err = checkSpectra(set.Samples)
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		out := csv.NewWriter(w)
		if err := out.Write(header); err != nil {
			return err
		}
		cells := make([]string, len(header))
		for band, nm := range set.Samples[0].Wavelengths {
			cells[0] = strconv.FormatFloat(nm, 'g', -1, 64)
			for i, sample := range set.Samples {
				cells[i+1] = strconv.FormatFloat(sample.Values[band], 'g', -1, 64)
			}
			if err := out.Write(cells); err != nil {
				return err
			}
		}
		out.Flush()
		return out.Error()
	})
}

// csvHeader refuses names under which a sample would not be read back.
func csvHeader(set *spectral.Set) ([]string, error) {
	header := []string{"nm"}
	seen := map[string]bool{}
	for i, sample := range set.Samples {
		name := cmp.Or(strings.Join(strings.Fields(sample.Name), " "), strconv.Itoa(i+1))
		heading := textfile.CSVCell(name) + unitSuffixes[set.Quantity]
		if seen[name] {
			return nil, fmt.Errorf("two samples are named %q; rename one", name)
		}
		if isWavelengthHeading(heading) || isAsideHeading(heading) || i > 0 && isDeviationHeading(heading) ||
			strings.ContainsFunc(name, unicode.IsControl) {
			return nil, fmt.Errorf("a column headed %q would not be read as a sample; rename it", name)
		}
		seen[name] = true
		header = append(header, heading)
	}
	return header, nil
}

func checkSpectra(samples []spectral.Sample) error {
	if len(samples) == 0 || len(samples[0].Wavelengths) < 2 {
		return errors.New("there are no spectra")
	}
	nm := samples[0].Wavelengths
	for i := 1; i < len(nm); i++ {
		if !(nm[i] > nm[i-1]) {
			return fmt.Errorf("the wavelengths do not ascend at %g nm; sort them", nm[i])
		}
	}
	for _, sample := range samples {
		if !slices.Equal(sample.Wavelengths, nm) || len(sample.Values) != len(nm) {
			return fmt.Errorf("sample %q is not on the first sample's wavelengths; write it to a file of its own", sample.Name)
		}
		if slices.ContainsFunc(sample.Values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
			return fmt.Errorf("sample %q has a value that is not finite; measure it again", sample.Name)
		}
	}
	return nil
}
