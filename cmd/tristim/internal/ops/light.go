package ops

import (
	"fmt"
	"path/filepath"

	"github.com/tristim/tristim/colorimetry"
)

// ReadLight returns the relative power in a file or, if there is none, that of an illuminant, and what to call it.
func (t Tables) ReadLight(illuminant, path string) (name string, power colorimetry.Spectrum, err error) {
	if path == "" {
		power, err = colorimetry.Illuminant(illuminant)
		return illuminant, power, err
	}
	set, err := t.Read(path)
	if err != nil {
		return "", power, err
	}
	if power, err = set.Light(); err != nil {
		return "", power, fmt.Errorf("%s: %w", path, err)
	}
	return filepath.Base(path), power, nil
}
