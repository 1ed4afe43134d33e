package tiff

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"sync"

	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
)

// A goroutine takes a stripe of rows at a time, because a source that resamples needs rows beyond each end of it.
// It writes the stripe in bands, which are few enough for the file system and small enough for the cache.
const stripeRows, bandSamples = 256, 1 << 17

// WriteSource writes all rows from a source of the writer's shape, in bands across all cores.
func (w *Writer) WriteSource(ctx context.Context, src raster.Source) error {
	shape := w.pages[0].shape
	if src.Shape() != shape {
		return fmt.Errorf("cannot fill an image of %+v from one of %+v", shape, src.Shape())
	}
	bandRows, rowBytes := max(bandSamples/shape.RowLen(), 1), int64(shape.RowLen()*w.pages[0].sample.size())
	file, isFile := w.dst.(*os.File)
	var reserving sync.WaitGroup
	defer reserving.Wait()
	if isFile { // while the first bands are computed
		reserving.Go(func() { atomicfile.Reserve(file, pixelsOffset+int64(shape.Height)*rowBytes) })
	}
	// Equal stripes, in a number that the cores share evenly.
	cores := runtime.GOMAXPROCS(0)
	stripes := cores * ((shape.Height-1)/(cores*stripeRows) + 1)
	return parallel.Bands(ctx, shape.Height, (shape.Height-1)/stripes+1, func() parallel.BandFunc {
		var band []float32
		return func(y0, y1 int) error {
			for y := y0; y < y1; y += bandRows {
				end := min(y+bandRows, y1)
				if err := src.ReadRows(y, end, resize(&band, (end-y)*shape.RowLen())); err != nil {
					return err
				}
				if err := w.WriteRows(y, band); err != nil {
					return err
				}
			}
			if isFile {
				atomicfile.StartWriting(file, pixelsOffset+int64(y0)*rowBytes, int64(y1-y0)*rowBytes)
			}
			return nil
		}
	})
}

// WriteFile writes a source to path atomically. See [Writer.WriteRows] and [Writer.Finish].
func WriteFile(ctx context.Context, path string, src raster.Source, sample SampleType, fields ...Field) error {
	return create(path, src.Shape(), sample, fields, func(w *Writer) error { return w.WriteSource(ctx, src) })
}

// WriteGrey16 writes a monochrome frame of width x height counts to path atomically.
func WriteGrey16(path string, width, height int, counts []uint16, fields ...Field) error {
	shape := raster.Shape{Width: width, Height: height, Channels: 1}
	if len(counts) != width*height {
		return fmt.Errorf("cannot write %s: %d counts are not a %dx%d frame", path, len(counts), width, height)
	}
	return create(path, shape, Uint16, fields, func(w *Writer) error { return w.writeBand(0, asBytes(counts)) })
}

func create(path string, shape raster.Shape, sample SampleType, fields []Field, writeRows func(*Writer) error) error {
	return atomicfile.Create(path, func(f *os.File) error {
		w, err := NewWriter(f, shape, sample)
		if err != nil {
			return fmt.Errorf("cannot write %s: %w", path, err)
		}
		if err := writeRows(w); err != nil {
			return err
		}
		return w.Finish(fields...)
	})
}
