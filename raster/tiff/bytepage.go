package tiff

import (
	"bytes"
	"context"
	"errors"

	"github.com/klauspost/compress/zlib"

	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
)

// AddBytePage appends a Deflate-compressed 8-bit grey page of the picture's size, such as a mask.
// fill gives row y, and is called from several goroutines. Call it when no rows are being written.
func (w *Writer) AddBytePage(ctx context.Context, fill func(y int, row []byte), fields ...Field) error {
	shape := raster.Shape{Width: w.pages[0].shape.Width, Height: w.pages[0].shape.Height, Channels: 1}
	page := newWrittenPage(shape, Uint8, compressionDeflate)
	page.fields = fields
	strips := make([][]byte, ceilDiv(shape.Height, page.stripRows))
	err := parallel.Bands(ctx, shape.Height, page.stripRows, func() parallel.BandFunc {
		var compressor stripCompressor
		var band []byte
		return func(y0, y1 int) (err error) {
			resize(&band, (y1-y0)*shape.Width)
			for y := y0; y < y1; y++ {
				fill(y, band[(y-y0)*shape.Width:][:shape.Width])
			}
			strips[y0/page.stripRows], err = compressor.compress(band)
			return err
		}
	})
	if err != nil {
		return err
	}
	if _, err := w.dst.WriteAt(bytes.Join(strips, nil), int64(w.end)); err != nil {
		return err
	}
	for _, strip := range strips {
		w.placeStrip(&page, len(strip))
	}
	w.pages = append(w.pages, page)
	return nil
}

// stripCompressor deflates strips, sparing the work for one that equals the last, as most of a mask's do.
type stripCompressor struct {
	deflater         *zlib.Writer
	last, compressed []byte
}

func (c *stripCompressor) compress(strip []byte) (compressed []byte, err error) {
	if bytes.Equal(strip, c.last) {
		return c.compressed, nil
	}
	var out bytes.Buffer
	if c.deflater != nil {
		c.deflater.Reset(&out)
	} else if c.deflater, err = zlib.NewWriterLevel(&out, zlib.BestSpeed); err != nil {
		return nil, err
	}
	_, err = c.deflater.Write(strip)
	if err := errors.Join(err, c.deflater.Close()); err != nil {
		return nil, err
	}
	c.last, c.compressed = append(c.last[:0], strip...), out.Bytes()
	return c.compressed, nil
}
