package xyzimage

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/tiff"
)

const (
	flagBandRows = 64
	advice       = "an XYZ image is a TIFF of 3 float samples, as `tristim develop` writes"
)

// Open opens an XYZ image. A TIFF of three float samples from another program is taken to hold XYZ,
// and has zero Metadata. The caller closes the image.
func Open(path string) (*Image, error) {
	stat, err := os.Stat(path)
	if err != nil {
		return nil, readError(path, err)
	}
	if !stat.Mode().IsRegular() { // opening a pipe would block
		return nil, readError(path, errors.New("it is not a plain file: "+advice))
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, readError(path, err)
	}
	img, err := decode(file, stat.Size())
	if err != nil {
		_ = file.Close()
		return nil, readError(path, err)
	}
	img.Source, img.File = namedSource{Source: img.Source, path: path}, file
	return img, nil
}

func decode(file io.ReaderAt, size int64) (*Image, error) {
	var head [4]byte
	if _, err := file.ReadAt(head[:], 0); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if !tiff.HasSignature(head[:]) {
		return nil, errors.New("it is not a TIFF: " + advice)
	}
	reader, err := tiff.NewReader(file, size)
	if err != nil {
		return nil, err
	}
	page, err := reader.Page(0)
	if err != nil {
		return nil, err
	}
	img := &Image{Source: page}
	if img.Metadata, err = ParseMetadata(page.Info().Description); err != nil {
		return nil, err
	}
	img.Warn(img.Metadata.WarningDetails...)
	if name := img.Metadata.Encoding.Name; name != "" {
		return nil, fmt.Errorf("it is an export that holds %s: %s", name, advice)
	}
	if err := checkSamples(page); err != nil {
		return nil, err
	}
	if img.Metadata.Version > 0 {
		err = img.readFlags(reader)
	}
	return img, err
}

func checkSamples(page *tiff.Page) error {
	info := page.Info()
	switch channels := page.Shape().Channels; {
	case channels != 3:
		return fmt.Errorf("its number of channels is %d: %s", channels, advice)
	case !info.Float:
		return fmt.Errorf("it holds %d-bit integers: %s", info.Bits, advice)
	case info.Photometric == tiff.CIELab || info.Photometric == tiff.ICCLab:
		return errors.New("it holds L*a*b*, not XYZ: " + advice)
	}
	return nil
}

// readFlags sets the mask. Flags that are missing would let clipped pixels pass as measurements,
// so they must agree with the counts in the metadata.
func (m *Image) readFlags(reader *tiff.Reader) error {
	if reader.Pages() > 1 {
		page, err := reader.Page(1)
		if err != nil {
			return err
		}
		if m.Mask, err = readMask(page, m.Shape()); err != nil {
			return fmt.Errorf("its page of flags: %w", err)
		}
	}
	if m.Mask.Count(raster.Clipped) != m.Metadata.ClippedPixels || m.Mask.Count(raster.Outside) != m.Metadata.OutsidePixels {
		return fmt.Errorf("its metadata count %d clipped pixels and %d out of frame, but the page that marks them "+
			"is lost or altered: develop the shoot again", m.Metadata.ClippedPixels, m.Metadata.OutsidePixels)
	}
	return nil
}

func readMask(page *tiff.Page, picture raster.Shape) (*raster.Mask, error) {
	width, height := picture.Width, picture.Height
	if page.Shape() != (raster.Shape{Width: width, Height: height, Channels: 1}) {
		return nil, errors.New("it is not of the picture's size")
	}
	mask := raster.NewMask(height)
	return mask, parallel.Bands(context.Background(), height, flagBandRows, func() parallel.BandFunc {
		band := make([]raster.Flags, min(flagBandRows, height)*width)
		return func(y0, y1 int) error {
			if err := page.ReadBytes(y0, y1, band); err != nil {
				return err
			}
			for y := y0; y < y1; y++ {
				mask.SetRow(y, band[(y-y0)*width:][:width])
			}
			return nil
		}
	})
}

// namedSource names the file in a source's errors.
type namedSource struct {
	raster.Source
	path string
}

func (s namedSource) ReadRows(y0, y1 int, dst []float32) error {
	if err := s.Source.ReadRows(y0, y1, dst); err != nil {
		return readError(s.path, err)
	}
	return nil
}

func readError(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot read %s: %w", path, err)
}
