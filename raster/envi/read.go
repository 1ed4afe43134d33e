package envi

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tristim/tristim/internal/textfile"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/strided"
)

// ErrNotENVI is the fault of a file that is neither an ENVI header nor the data beside one.
var ErrNotENVI = errors.New("it is not an ENVI cube")

// dataExtensions are those that the data of NAME.hdr may have.
var dataExtensions = []string{"", ".img", ".dat", ".raw", ".bsq", ".bil", ".bip", ".bin", ".cube", ".envi", ".hyspex"}

// Band is what a header says of one band.
type Band struct {
	Name       string
	Wavelength float64 // in nm; 0 if unknown
	Bad        bool    // the bad band list marks it
}

// Cube is an open ENVI cube of up to 4,096 bands.
type Cube struct {
	Width, Height int
	Bands         []Band
	// HeaderPath and DataPath are the cube's two files.
	HeaderPath, DataPath string
	// Float is set unless the values are integers just as they are stored.
	Float bool
	// MaxValue is the largest value that every band can hold, or 0 if floats are stored.
	MaxValue float64

	samples strided.Cube
	file    *os.File
}

// Open opens a cube by its header or by its data file.
func Open(path string) (*Cube, error) {
	cube, err := open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	return cube, nil
}

func open(path string) (*Cube, error) {
	extension := filepath.Ext(path)
	stem := strings.TrimSuffix(path, extension)
	isHeader := strings.EqualFold(extension, ".hdr")
	headers := existing(path, ".hdr")
	switch {
	case isHeader:
		headers = existing(stem, extension)
	case slices.Contains(dataExtensions, strings.ToLower(extension)):
		headers = append(headers, existing(stem, ".hdr")...)
	}
	if len(headers) == 0 {
		return nil, ErrNotENVI
	}
	text, err := textfile.Read(headers[0])
	if err != nil { // other formats have binary files of this name
		return nil, fmt.Errorf("%w: %w", ErrNotENVI, err)
	}
	h, err := parseHeader(text)
	if err != nil {
		return nil, err
	}
	if !isHeader {
		return openData(h, headers[0], path)
	}
	data := existing(stem, dataExtensions...)
	switch len(data) {
	case 0:
		return nil, fmt.Errorf("the data of this ENVI header are not beside it, as %s.img, .raw, .dat or the like", filepath.Base(stem))
	case 1:
		return openData(h, path, data[0])
	}
	return nil, fmt.Errorf("the data of this ENVI header could be %s: name that file instead", strings.Join(data, " or "))
}

// existing returns the plain files that have a stem and one of the extensions, in lower or upper case.
func existing(stem string, extensions ...string) (paths []string) {
	for _, extension := range extensions {
		for _, path := range []string{stem + extension, stem + strings.ToUpper(extension)} {
			info, err := os.Stat(path)
			if err == nil && info.Mode().IsRegular() {
				paths = append(paths, path)
				break
			}
		}
	}
	return paths
}

func openData(h *header, headerPath, path string) (*Cube, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() { // opening a pipe would block
		return nil, errors.New("it is not a plain file")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	cube, err := newCube(h, file, info.Size())
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	cube.HeaderPath, cube.DataPath = headerPath, path
	cube.file = file
	return cube, nil
}

func newCube(h *header, src io.ReaderAt, size int64) (*Cube, error) {
	samples, err := h.layout()
	if err != nil {
		return nil, fmt.Errorf("its ENVI header: %w", err)
	}
	samples.Src = src
	if err := samples.Check(size); err != nil {
		return nil, err
	}
	// A header with too small a type or size would give a picture of nonsense. Less than a band to spare is padding.
	count := samples.Sizes[strided.Band]
	if spare := size - samples.Start - samples.Bytes(); spare >= samples.Bytes()/int64(count) {
		return nil, fmt.Errorf("its data are %d bytes, but its ENVI header accounts for %d: check the sizes and the data type", size, size-spare)
	}
	cube := &Cube{Width: samples.Sizes[strided.X], Height: samples.Sizes[strided.Y], Bands: h.bands(count)}
	scaling := h.scaling(count, samples.Sample)
	if h.err != nil {
		return nil, fmt.Errorf("its ENVI header: %w", h.err)
	}
	if !scaling.changesNothing() {
		samples.Convert = scaling.convert
	}
	cube.samples = samples
	cube.Float = samples.Sample.Kind == strided.Float || samples.Convert != nil
	if samples.Sample.Kind != strided.Float {
		cube.MaxValue = scaling.scale(0, samples.Sample.MaxValue())
		for band := range count {
			cube.MaxValue = min(cube.MaxValue, scaling.scale(band, samples.Sample.MaxValue()))
		}
	}
	return cube, nil
}

// Select returns a source with a channel for each of the bands, which count from 0. The header's gains, offsets and
// reflectance scale factor are applied, and its value for no data becomes NaN. Values are rounded to float32.
func (c *Cube) Select(bands []int) (raster.Source, error) { return c.samples.Select(bands) }

// Close closes the data file.
func (c *Cube) Close() error { return c.file.Close() }
