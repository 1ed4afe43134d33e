// Package stream holds what the streaming readers and writers of image formats share.
package stream

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
)

// ErrTruncated says that a file ends too soon.
var ErrTruncated = errors.New("the file is truncated: copy or capture it again")

// Encoder turns bands into a file's contents. Each is used by one goroutine.
type Encoder interface {
	// Encode prepares the band that starts at row y. Several encoders do so at once.
	Encode(y int, samples []float32) error
	// Emit writes what was prepared. Bands are emitted one at a time, from the top.
	Emit() error
}

// Encode reads each row of src once, in bands across all cores, holding no more than one band a core.
func Encode(ctx context.Context, src raster.Source, rows int, newEncoder func() Encoder) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	shape := src.Shape()
	turns := make([]chan struct{}, shape.Height/rows+2)
	for i := range turns {
		turns[i] = make(chan struct{})
	}
	close(turns[0])
	encodeBand := func(encoder Encoder, y0, y1 int, samples []float32) error {
		if err := src.ReadRows(y0, y1, samples); err != nil {
			return err
		}
		if err := encoder.Encode(y0, samples); err != nil {
			return err
		}
		select {
		case <-turns[y0/rows]:
			return encoder.Emit()
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	err := parallel.Bands(ctx, shape.Height, rows, func() parallel.BandFunc {
		encoder := newEncoder()
		var samples []float32
		return func(y0, y1 int) error {
			if err := encodeBand(encoder, y0, y1, Resize(&samples, (y1-y0)*shape.RowLen())); err != nil {
				cancel(err)
				return err
			}
			close(turns[y0/rows+1])
			return nil
		}
	})
	if err != nil {
		return context.Cause(ctx)
	}
	return nil
}

// Resize gives a buffer n elements, of any value.
func Resize[T byte | float32](buffer *[]T, n int) []T {
	*buffer = slices.Grow((*buffer)[:0], n)[:n]
	return *buffer
}

// Quantise rounds a sample and holds it from 0 to largest. NaN becomes 0.
func Quantise(v float32, largest uint16) uint16 {
	switch {
	case v >= float32(largest):
		return largest
	case v > 0:
		return uint16(float64(v) + 0.5)
	}
	return 0
}

// ReadAt fills dst, or says that the file is truncated.
func ReadAt(src io.ReaderAt, dst []byte, offset int64) error {
	n, err := src.ReadAt(dst, offset)
	switch {
	case n == len(dst):
		return nil
	case errors.Is(err, io.EOF):
		return ErrTruncated
	}
	return err
}

// CheckBand refuses rows y0 to y1-1 if they are not in the image or do not fit in room samples.
func CheckBand(shape raster.Shape, y0, y1, room int) error {
	if y0 < 0 || y1 < y0 || y1 > shape.Height || room < (y1-y0)*shape.RowLen() {
		return fmt.Errorf("cannot read rows %d to %d of %d into %d samples", y0, y1-1, shape.Height, room)
	}
	return nil
}
