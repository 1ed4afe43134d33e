package npy

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/strided"
)

// ErrNotCube is the fault of a file that is not a NumPy array of three axes.
var ErrNotCube = errors.New("it is not a NumPy array of three axes")

// Cube is an array of three axes, of floats or integers, in C or Fortran order. Unlike a [Reader], it may have up to
// 4,096 bands, on its first axis or its last.
type Cube struct {
	// Sizes are the array's shape.
	Sizes [3]int
	// MaxValue is the largest value that can be stored, or 0 for floats.
	MaxValue float64

	samples  strided.Cube
	fortran  bool
	fileSize int64
}

// NewCube reads the header of a file of size bytes.
func NewCube(src io.ReaderAt, size int64) (*Cube, error) {
	text, start, err := readHeader(src)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNotCube, err)
	}
	kind, fortran := typePattern.FindStringSubmatch(text), orderPattern.FindStringSubmatch(text)
	shape := shapePattern.FindStringSubmatch(text)
	if kind == nil || fortran == nil || shape == nil {
		return nil, ErrNotCube
	}
	sizes, err := parseSizes(shape[1])
	if err != nil || len(sizes) != 3 {
		return nil, ErrNotCube
	}
	sample, ok := cubeSamples[strings.TrimLeft(kind[1], "<>|")]
	if !ok {
		return nil, fmt.Errorf("the array is of type %q, not floats or integers: save array.astype('float32')", kind[1])
	}
	sample.BigEndian = strings.HasPrefix(kind[1], ">")
	return &Cube{
		Sizes:    [3]int(sizes),
		MaxValue: sample.MaxValue(),
		samples:  strided.Cube{Src: src, Start: start, Sample: sample},
		fortran:  fortran[1] == "True",
		fileSize: size,
	}, nil
}

var cubeSamples = map[string]strided.Sample{
	"u1": {Kind: strided.Unsigned, Bytes: 1}, "i1": {Kind: strided.Signed, Bytes: 1},
	"u2": {Kind: strided.Unsigned, Bytes: 2}, "i2": {Kind: strided.Signed, Bytes: 2}, "f2": {Kind: strided.Float, Bytes: 2},
	"u4": {Kind: strided.Unsigned, Bytes: 4}, "i4": {Kind: strided.Signed, Bytes: 4}, "f4": {Kind: strided.Float, Bytes: 4},
	"u8": {Kind: strided.Unsigned, Bytes: 8}, "i8": {Kind: strided.Signed, Bytes: 8}, "f8": {Kind: strided.Float, Bytes: 8},
}

// Select returns a source with a channel for each of the bands, which count from 0. The array is taken as
// (height, width, bands) or, if bandsFirst is set, as (bands, height, width). Values are rounded to float32.
func (c *Cube) Select(bands []int, bandsFirst bool) (raster.Source, error) {
	samples := c.samples
	samples.Order = [3]strided.Axis{strided.Y, strided.X, strided.Band}
	if bandsFirst {
		samples.Order = [3]strided.Axis{strided.Band, strided.Y, strided.X}
	}
	for i, axis := range samples.Order {
		samples.Sizes[axis] = c.Sizes[i]
	}
	if c.fortran {
		slices.Reverse(samples.Order[:])
	}
	if err := samples.Check(c.fileSize); err != nil {
		return nil, err
	}
	return samples.Select(bands)
}
