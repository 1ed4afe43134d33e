package encoding

import (
	"cmp"
	"context"
	"fmt"
	"os"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/npy"
	"github.com/tristim/tristim/raster/png"
	"github.com/tristim/tristim/raster/tiff"
)

// Report says what a file could not hold.
type Report struct {
	// ClippedPixels have a sample beyond the format's range or, in an integer format, one that is not a number.
	ClippedPixels int
	// UnmarkedPixels are flagged in the image, and in the file only where other programs do not look.
	UnmarkedPixels int
}

// Write writes an XYZ image to path atomically, in the format of that name. The source may fill img.Mask as it
// is read; an image with a mask is therefore read twice for a format that has its metadata before its pixels.
func Write(ctx context.Context, path string, img *xyzimage.Image, format string, options Options) (Report, error) {
	f, err := Find(format)
	if err != nil {
		return Report{}, err
	}
	if err := f.Check(path, options); err != nil {
		return Report{}, err
	}
	if channels := img.Shape().Channels; channels != 3 {
		return Report{}, fmt.Errorf("cannot write %s: an XYZ image has 3 channels, not %d", path, channels)
	}
	if f.NeedsWhite(options) && !img.Metadata.White.IsWhite() {
		return Report{}, fmt.Errorf("cannot write %s: the image's white is not known", path)
	}
	if f.IsD65() && img.Metadata.Observer == 10 {
		return Report{}, fmt.Errorf("cannot write %s: the image is for the 10° observer, but %s is defined for the 2° one: use tiff, exr, npy or csv", path, f.Name)
	}
	options.Space = cmp.Or(options.Space, XYZ)
	container, _ := f.container(path) // Check has passed it
	switch {
	case container == csvFile:
		return writeCSV(ctx, path, img, options)
	case container == exrFile:
		return writeEXR(ctx, path, img, options.Half)
	case f.Name == "tiff" && options.Space == XYZ:
		return Report{}, xyzimage.Write(ctx, path, &xyzimage.Image{Source: img.Source, Mask: img.Mask, Metadata: img.Metadata})
	}
	s := encode(img, f, options)
	switch container {
	case pngFile:
		err = s.writePNG(ctx, path)
	case npyFile:
		err = s.writeNPY(ctx, path)
	default:
		err = s.writeTIFF(ctx, path)
	}
	return s.report(), err
}

// stored is an image as a file will hold it.
type stored struct {
	source   *converted
	mask     *raster.Mask
	metadata xyzimage.Metadata
	codec    codec
}

func encode(img *xyzimage.Image, f Format, options Options) stored {
	name, adapt, metadata := string(options.Space), uniform(1), img.Metadata
	if f.IsD65() {
		name = f.Name
		adapt, metadata = toD65(metadata, cmp.Or(options.Adaptation, colorimetry.Bradford))
	}
	c, convert := codecs[name], unchanged
	metadata.Encoding = xyzimage.Encoding{}
	if c.encoder != nil {
		metadata.Encoding, convert = xyzimage.Encoding{Name: name, Samples: c.samples}, c.encoder(adapt, metadata.White)
	}
	return stored{source: &converted{Source: img.Source, convert: convert}, mask: img.Mask, metadata: metadata, codec: c}
}

// toD65 returns the matrix that brings an image to D65 with Y = 100, and the metadata of the result.
// A white that is D65 already is only scaled, so that the papers' equations apply to the image's own numbers.
func toD65(m xyzimage.Metadata, method colorimetry.Adaptation) (colorimetry.Matrix, xyzimage.Metadata) {
	if isD65(m.White) {
		method = colorimetry.NoAdaptation
	}
	adapt := method.Matrix(m.White, d65)
	m.Adapted = cmp.Or(m.Adapted, xyzimage.Adapted{From: m.White, Method: method})
	m.White, m.Absolute, m.Light = adapt.Apply(m.White).WithY(100), false, nil
	return adapt, m
}

func (s stored) writeTIFF(ctx context.Context, path string) error {
	var fields []tiff.Field
	if s.codec.fields != nil {
		fields = s.codec.fields(s.metadata.White)
	}
	sample := tiff.Float32
	switch {
	case s.codec.bits == 16:
		sample = tiff.Uint16
	case s.codec.bits == 8 && s.codec.channels == labChannels:
		sample = tiff.CIELab8
	case s.codec.bits == 8:
		sample = tiff.Uint8
	}
	return atomicfile.Create(path, func(f *os.File) error {
		w, err := tiff.NewWriter(f, s.source.Shape(), sample)
		if err != nil {
			return fmt.Errorf("cannot write %s: %w", path, err)
		}
		if err := w.WriteSource(ctx, s.source); err != nil {
			return err
		}
		text, err := s.text(path)
		if err != nil {
			return err
		}
		return w.Finish(append(fields, tiff.Text(tiff.TagDescription, text), tiff.Text(tiff.TagSoftware, "tristim"))...)
	})
}

func (s stored) writePNG(ctx context.Context, path string) error {
	text, err := s.textBeforePixels(ctx, path)
	if err != nil {
		return err
	}
	return png.WriteFile(ctx, path, s.source, png.Options{Bits: s.codec.bits, SRGB: true, Description: text})
}

// sidecar is the file that holds the metadata of a NumPy array, which has no room for them.
func sidecar(path string) string { return path + ".json" }

// Files returns the files that [Write] makes for a path.
func (f Format) Files(path string) []string {
	if f.Extension == npyFile {
		return []string{path, sidecar(path)}
	}
	return []string{path}
}

func (s stored) writeNPY(ctx context.Context, path string) error {
	if err := npy.WriteFile(ctx, path, s.source); err != nil {
		return err
	}
	text, err := s.text(path)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(sidecar(path), []byte(text+"\n"))
}

// text returns the metadata once every row has been read. They hold the flags too, since a second page
// would trip programs that expect one picture.
func (s stored) text(path string) (string, error) {
	img := xyzimage.Image{Source: s.source, Mask: s.mask, Metadata: s.metadata}
	text, err := img.WithFlags().Text()
	if err != nil {
		return "", fmt.Errorf("cannot write %s: %w", path, err)
	}
	return text, nil
}

// textBeforePixels first reads the image through, in case that fills its mask.
func (s stored) textBeforePixels(ctx context.Context, path string) (string, error) {
	const bandRows = 32
	if s.mask == nil {
		return s.text(path)
	}
	shape := s.source.Shape()
	err := parallel.Bands(ctx, shape.Height, bandRows, func() parallel.BandFunc {
		band := make([]float32, bandRows*shape.RowLen())
		return func(y0, y1 int) error { return s.source.Source.ReadRows(y0, y1, band[:(y1-y0)*shape.RowLen()]) }
	})
	if err != nil {
		return "", err
	}
	return s.text(path)
}

func (s stored) report() Report {
	return Report{ClippedPixels: int(s.source.clipped.Load()), UnmarkedPixels: s.mask.Count(raster.Clipped | raster.Outside)}
}
