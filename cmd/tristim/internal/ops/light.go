package ops

import (
	"fmt"
	"path/filepath"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/spectral/specfile"
)

// ReadLight returns the relative power in a file or, if there is none, that of an illuminant, and what to call it.
func ReadLight(illuminant, path string) (name string, power colorimetry.Spectrum, err error) {
	if path == "" {
		power, err = colorimetry.Illuminant(illuminant)
		return illuminant, power, err
	}
	set, err := specfile.Read(path)
	if err != nil {
		return "", power, err
	}
	if power, err = set.Light(); err != nil {
		return "", power, fmt.Errorf("%s: %w", path, err)
	}
	return filepath.Base(path), power, nil
}
