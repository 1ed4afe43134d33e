// Package raster holds images in memory and the interface through which they are streamed.
// File formats are in its sub-packages.
//
// Pixel centres are at integers, x right and y down. Samples are float32, interleaved by pixel.
package raster

import "fmt"

// Limits on what is read from a file. A larger image is refused before anything is allocated.
const (
	MaxPixels   = 500_000_000
	MaxSide     = 1 << 17
	MaxChannels = 64
)

// Shape is an image's size and its number of samples in a pixel.
type Shape struct {
	Width, Height, Channels int
}

// RowLen is the number of samples in a row.
func (s Shape) RowLen() int { return s.Width * s.Channels }

// Check refuses an empty shape or one past the limits.
func (s Shape) Check() error {
	switch {
	case s.Width < 1 || s.Height < 1 || s.Channels < 1:
		return fmt.Errorf("the image is empty (%dx%d pixels of %d samples)", s.Width, s.Height, s.Channels)
	case s.Width > MaxSide || s.Height > MaxSide || int64(s.Width)*int64(s.Height) > MaxPixels:
		return fmt.Errorf("%dx%d pixels is past the limit of %d megapixels and %d pixels a side",
			s.Width, s.Height, MaxPixels/1_000_000, MaxSide)
	case s.Channels > MaxChannels:
		return fmt.Errorf("%d samples a pixel is past the limit of %d", s.Channels, MaxChannels)
	}
	return nil
}

// Source is an image that is read a band of rows at a time, so that it need not fit in memory.
// ReadRows may be called from several goroutines at once, in any order.
type Source interface {
	Shape() Shape
	// ReadRows fills dst, of (y1-y0)*RowLen samples, with rows y0 to y1-1.
	ReadRows(y0, y1 int, dst []float32) error
}

// Image is an image in memory.
type Image struct {
	Width, Height, Channels int
	Pix                     []float32
}

// New returns an image of zeros.
func New(width, height, channels int) *Image {
	return &Image{width, height, channels, make([]float32, width*height*channels)}
}

// Shape implements [Source].
func (m *Image) Shape() Shape { return Shape{m.Width, m.Height, m.Channels} }

// ReadRows implements [Source].
func (m *Image) ReadRows(y0, y1 int, dst []float32) error {
	copy(dst, m.Rows(y0, y1))
	return nil
}

// Rows returns the samples of rows y0 to y1-1, sharing the image's memory.
func (m *Image) Rows(y0, y1 int) []float32 {
	n := m.Width * m.Channels
	return m.Pix[y0*n : y1*n]
}

// Row returns the samples of row y, sharing the image's memory.
func (m *Image) Row(y int) []float32 { return m.Rows(y, y+1) }

// Pixel returns the samples at x, y, sharing the image's memory.
func (m *Image) Pixel(x, y int) []float32 {
	i := (y*m.Width + x) * m.Channels
	return m.Pix[i : i+m.Channels]
}
