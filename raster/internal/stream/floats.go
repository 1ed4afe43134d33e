package stream

import (
	"context"
	"encoding/binary"
	"io"
	"math"

	"github.com/tristim/tristim/raster"
)

// WriteFloats writes a source's samples in order, as little-endian float32. It reads each row once.
func WriteFloats(ctx context.Context, w io.Writer, src raster.Source) error {
	const maxRows, maxSamples = 32, 1 << 22 // in a band
	rows := max(min(maxRows, maxSamples/src.Shape().RowLen()), 1)
	return Encode(ctx, src, rows, func() Encoder { return &floatEncoder{dst: w} })
}

// floatEncoder is a [Encoder].
type floatEncoder struct {
	dst  io.Writer
	band []byte
}

func (e *floatEncoder) Encode(_ int, samples []float32) error {
	band := Resize(&e.band, 4*len(samples))
	for i, v := range samples {
		binary.LittleEndian.PutUint32(band[4*i:], math.Float32bits(v))
	}
	return nil
}

func (e *floatEncoder) Emit() error {
	_, err := e.dst.Write(e.band)
	return err
}
