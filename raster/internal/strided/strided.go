// Package strided reads chosen bands of an uncompressed cube, whatever the order of its three axes in the file.
package strided

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/half"
	"github.com/tristim/tristim/raster/internal/stream"
)

// MaxBands limits the bands in a file. No more than [raster.MaxChannels] of them are read at once.
const MaxBands = 4096

// spanBytes limits one read.
const spanBytes = 1 << 20

// Kind is what the bits of a sample stand for.
type Kind int

// The kinds of sample.
const (
	Unsigned Kind = iota
	Signed
	Float
)

// Sample is how a value is stored. Bytes is 1, 2, 4 or 8, and not 1 for a float.
type Sample struct {
	Kind      Kind
	Bytes     int
	BigEndian bool
}

// MaxValue is the largest value that can be stored, or 0 for floats.
func (s Sample) MaxValue() float64 {
	switch s.Kind {
	case Unsigned:
		return math.Ldexp(1, 8*s.Bytes) - 1
	case Signed:
		return math.Ldexp(1, 8*s.Bytes-1) - 1
	}
	return 0
}

func (s Sample) decode(data []byte) float64 {
	var word [8]byte
	copy(word[:], data[:s.Bytes])
	unused := 64 - 8*s.Bytes
	bits := binary.LittleEndian.Uint64(word[:])
	if s.BigEndian {
		bits = binary.BigEndian.Uint64(word[:]) >> unused
	}
	switch {
	case s.Kind == Unsigned:
		return float64(bits)
	case s.Kind == Signed:
		return float64(int64(bits<<unused) >> unused)
	case s.Bytes == 2:
		return float64(half.ToFloat(uint16(bits)))
	case s.Bytes == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// Axis is a direction in a cube.
type Axis int

// The axes.
const (
	X Axis = iota
	Y
	Band
)

// Cube is an array of samples in a file.
type Cube struct {
	Src    io.ReaderAt
	Start  int64
	Sample Sample
	// Sizes are indexed by axis.
	Sizes [3]int
	// Order lists the axes from the one that changes slowest in the file to the one that changes fastest.
	Order [3]Axis
	// Convert, if it is set, turns what a band stores into what that stands for.
	Convert func(band int, stored float64) float64
}

// Check refuses a cube that is past the limits, or that a file of size bytes does not hold.
func (c Cube) Check(size int64) error {
	if err := (raster.Shape{Width: c.Sizes[X], Height: c.Sizes[Y], Channels: 1}).Check(); err != nil {
		return err
	}
	if c.Sizes[Band] < 1 || c.Sizes[Band] > MaxBands {
		return fmt.Errorf("it has %d bands, and from 1 to %d can be read", c.Sizes[Band], MaxBands)
	}
	if c.Bytes() > size-c.Start {
		return stream.ErrTruncated
	}
	return nil
}

// Bytes is the size of all samples.
func (c Cube) Bytes() int64 {
	return int64(c.Sizes[X]) * int64(c.Sizes[Y]) * int64(c.Sizes[Band]) * int64(c.Sample.Bytes)
}

// Select returns a source with a channel for each of the bands, which count from 0. The cube must have passed [Cube.Check].
func (c Cube) Select(bands []int) (raster.Source, error) {
	s := &selection{cube: c, bands: slices.Clone(bands)}
	if err := s.Shape().Check(); err != nil {
		return nil, err
	}
	if slices.Min(bands) < 0 || slices.Max(bands) >= c.Sizes[Band] {
		return nil, fmt.Errorf("the bands %v are not all from 0 to %d", bands, c.Sizes[Band]-1)
	}
	step := int64(c.Sample.Bytes)
	for _, axis := range slices.Backward(c.Order[:]) {
		s.strides[axis] = step
		step *= int64(c.Sizes[axis])
	}
	return s, nil
}

type selection struct {
	cube  Cube
	bands []int
	// strides are the bytes from one sample to the next along each axis.
	strides [3]int64
}

func (s *selection) Shape() raster.Shape {
	return raster.Shape{Width: s.cube.Sizes[X], Height: s.cube.Sizes[Y], Channels: len(s.bands)}
}

// ReadRows reads runs of pixels along whichever of x and y changes faster in the file.
func (s *selection) ReadRows(y0, y1 int, dst []float32) error {
	shape := s.Shape()
	if err := stream.CheckBand(shape, y0, y1, len(dst)); err != nil {
		return err
	}
	along, across := X, Y
	if slices.Index(s.cube.Order[:], Y) > slices.Index(s.cube.Order[:], X) {
		along, across = Y, X
	}
	counts := [2]int{X: shape.Width, Y: y1 - y0}
	steps := [2]int{X: shape.Channels, Y: shape.RowLen()}
	longest := max(1, int(spanBytes/s.strides[along]))
	buffer := make([]byte, int64(min(longest, counts[along]))*s.strides[along])
	for line := range counts[across] {
		for first := 0; first < counts[along]; first += longest {
			r := run{
				at:     s.cube.Start + int64(y0)*s.strides[Y] + int64(line)*s.strides[across] + int64(first)*s.strides[along],
				pixels: min(longest, counts[along]-first),
				stride: s.strides[along],
				dst:    dst[line*steps[across]+first*steps[along]:],
				step:   steps[along],
			}
			if err := s.readRun(r, buffer); err != nil {
				return err
			}
		}
	}
	return nil
}

// run is some pixels whose first band starts at an offset, stride bytes apart. They go to dst, step samples apart.
type run struct {
	at, stride   int64
	pixels, step int
	dst          []float32
}

func (s *selection) readRun(r run, buffer []byte) error {
	buffer = buffer[:int64(r.pixels)*r.stride]
	byPixel := s.cube.Order[2] == Band
	if byPixel {
		if err := stream.ReadAt(s.cube.Src, buffer, r.at); err != nil {
			return err
		}
	}
	for channel, band := range s.bands {
		data, offset := buffer, int64(band)*s.strides[Band]
		if byPixel {
			data = buffer[offset:]
		} else if err := stream.ReadAt(s.cube.Src, buffer, r.at+offset); err != nil {
			return err
		}
		for i := range r.pixels {
			value := s.cube.Sample.decode(data[int64(i)*r.stride:])
			if s.cube.Convert != nil {
				value = s.cube.Convert(band, value)
			}
			r.dst[i*r.step+channel] = float32(value)
		}
	}
	return nil
}
