// Package envi reads and writes ENVI cubes: a file of bare samples, and a text header beside it.
package envi

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/stream"
)

// Files returns the data file and the header of a cube that is written to path. A path that ends in .hdr names the header,
// and the data are then in NAME.img.
func Files(path string) (data, header string) {
	extension := filepath.Ext(path)
	stem := strings.TrimSuffix(path, extension)
	if strings.EqualFold(extension, ".hdr") {
		return stem + ".img", path
	}
	return path, stem + ".hdr"
}

// WriteFile writes a source with a channel for each wavelength, in nm, as little-endian float32 interleaved by pixel.
// NaN is declared as no data. It reads each row once, and writes each of the [Files] atomically, the header last.
func WriteFile(ctx context.Context, path string, src raster.Source, wavelengths []float64, description string) error {
	shape := src.Shape()
	if err := shape.Check(); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	if len(wavelengths) != shape.Channels {
		return fmt.Errorf("cannot write %s: there are %d wavelengths for %d bands", path, len(wavelengths), shape.Channels)
	}
	data, header := Files(path)
	if err := atomicfile.Write(data, func(w io.Writer) error { return stream.WriteFloats(ctx, w, src) }); err != nil {
		return err
	}
	return atomicfile.WriteBytes(header, []byte(encodeHeader(shape, wavelengths, description)))
}

// inBraces keeps text from ending the value that it stands in. The format has no escapes.
var inBraces = strings.NewReplacer("{", "(", "}", ")", "\n", " ", "\r", " ")

func encodeHeader(shape raster.Shape, wavelengths []float64, description string) string {
	numbers := make([]string, len(wavelengths))
	for i, nm := range wavelengths {
		numbers[i] = strconv.FormatFloat(nm, 'f', -1, 64)
	}
	return fmt.Sprintf(`ENVI
description = {%s}
samples = %d
lines = %d
bands = %d
header offset = 0
file type = ENVI Standard
data type = 4
interleave = bip
byte order = 0
data ignore value = nan
wavelength units = Nanometers
wavelength = {%s}
`, inBraces.Replace(description), shape.Width, shape.Height, shape.Channels, strings.Join(numbers, ", "))
}
