// Package imagefile opens an image file of any supported format, going by its content and not its name.
//
// Samples are the stored values, unscaled: counts stay counts, and no gamma, colour profile or orientation
// tag is applied. Alpha is dropped. [Info.Colour] says what the channels are. Every error names the file.
package imagefile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/tiff"
)

// Info is what a file says of its picture.
type Info struct {
	Format      string // "TIFF", "PNG", "JPEG", "PGM", "PPM", "BMP", "EXR", "NPY", "FITS" or "RAW"
	Bits        int    // of a sample
	Float       bool
	MaxValue    float64 // the largest value that can be stored; 0 for floats
	Pages       int
	Exposure    float64 // seconds; 0 if unknown
	Gain        string  // "ISO 400", "0.5 e/ADU", "0.5 e/ADU (setting 60)" or a bare setting; empty if unknown
	BlackLevel  float64 // counts; 0 if unknown
	Saturation  float64 // the count at which the sensor clips; 0 if unknown
	Mosaic      bool    // whether the one channel is said to be a colour sensor's mosaic
	ImageType   string  // FITS's word for what the frame shows, such as "Dark Frame"; empty if unknown
	Filter      string  // the name of the filter, channel or band; empty if unknown
	Description string  // TIFF's and PNG's description, or EXR's comments

	// Pattern is the colours of a mosaic's two by two pixels at the top left, such as RGGB, or else what the file
	// calls a pattern of another kind. With BottomUp, which only a FITS file states, the top is the last row.
	Pattern  string
	BottomUp bool
	// ColourBlack is the black level of a Bayer mosaic's red, green and blue pixels; zeros if only BlackLevel is known.
	ColourBlack [3]float64

	Colour         Colour
	ICCProfile     []byte
	Chromaticities *[4][2]float64 // x, y of R, G, B and white; nil unless all are stated
	SRGB           bool           // whether a PNG has the sRGB chunk
	Gamma          float64        // a PNG's gAMA: samples are light to this power; 0 if unknown
	WhitePoint     *[2]float64    // x, y of TIFF's white point or EXR's adopted neutral; nil if unknown
	WhiteLuminance float64        // cd/m² of R = G = B = 1 in an EXR; 0 if unknown
}

// File is an open picture. It is a [raster.Source].
type File struct {
	picture
	path string
	file *os.File
}

// picture is one page of a file, as a format's decoder gives it.
type picture struct {
	source raster.Source
	info   Info
}

// Open opens the first picture in a file.
func Open(path string) (*File, error) { return OpenPage(path, 0) }

// OpenPage opens one picture of a stack, counted from 0.
func OpenPage(path string, page int) (*File, error) {
	stat, err := os.Stat(path)
	if err != nil {
		return nil, readError(path, err)
	}
	if !stat.Mode().IsRegular() { // opening a pipe would block
		return nil, readError(path, errors.New("it is not a plain file"))
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, readError(path, err)
	}
	pic, err := decode(io.NewSectionReader(file, 0, stat.Size()), page)
	if err != nil {
		_ = file.Close()
		return nil, readError(path, err)
	}
	return &File{pic, path, file}, nil
}

// Info returns what the file says of its picture.
func (f *File) Info() Info { return f.info }

// Shape implements [raster.Source].
func (f *File) Shape() raster.Shape { return f.source.Shape() }

// ReadRows implements [raster.Source].
func (f *File) ReadRows(y0, y1 int, dst []float32) error {
	shape := f.Shape()
	if y0 < 0 || y1 < y0 || y1 > shape.Height || len(dst) < (y1-y0)*shape.RowLen() {
		return readError(f.path, fmt.Errorf("rows %d to %d of %d were wanted in %d samples", y0, y1-1, shape.Height, len(dst)))
	}
	if err := f.source.ReadRows(y0, y1, dst[:(y1-y0)*shape.RowLen()]); err != nil {
		return readError(f.path, err)
	}
	return nil
}

// ReadRegion implements [raster.RegionReader].
func (f *File) ReadRegion(region raster.Region, dst []float32) error {
	if err := raster.ReadRegion(f.source, region, dst); err != nil {
		return readError(f.path, err)
	}
	return nil
}

// HasCounts reports whether the picture is stored as little-endian 16-bit samples, which [File.ReadCounts] can give.
func (f *File) HasCounts() bool {
	page, ok := f.source.(*tiff.Page)
	return ok && page.HasCounts()
}

// ReadCounts is ReadRows without the conversion to floats.
func (f *File) ReadCounts(y0, y1 int, dst []byte) error {
	page, ok := f.source.(*tiff.Page)
	if !ok {
		return readError(f.path, errors.New("it is not a TIFF of plain counts"))
	}
	if err := page.ReadCounts(y0, y1, dst); err != nil {
		return readError(f.path, err)
	}
	return nil
}

// Close closes the file.
func (f *File) Close() error { return f.file.Close() }

func readError(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot read %s: %w", path, err)
}
