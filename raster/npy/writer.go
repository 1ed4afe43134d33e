// Package npy streams images as NumPy arrays, in versions 1.0 to 3.0 of the format that numpy.lib.format describes.
package npy

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/stream"
)

const (
	signature = "\x93NUMPY"
	alignment = 64 // of the first sample
	bandRows  = 32
)

// WriteFile writes a source to path atomically, as little-endian float32 of shape (height, width, channels).
// It reads each row once.
func WriteFile(ctx context.Context, path string, src raster.Source) error {
	if err := src.Shape().Check(); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		if _, err := w.Write(encodeHeader(src.Shape())); err != nil {
			return err
		}
		return stream.Encode(ctx, src, bandRows, func() stream.Encoder { return &bandEncoder{dst: w} })
	})
}

func encodeHeader(shape raster.Shape) []byte {
	start := []byte(signature + "\x01\x00")
	text := fmt.Sprintf("{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d, %d), }",
		shape.Height, shape.Width, shape.Channels)
	text += strings.Repeat(" ", alignment-1-(len(start)+2+len(text))%alignment) + "\n"
	return append(binary.LittleEndian.AppendUint16(start, uint16(len(text))), text...)
}

// bandEncoder is a [stream.Encoder].
type bandEncoder struct {
	dst  io.Writer
	band []byte
}

func (e *bandEncoder) Encode(_ int, samples []float32) error {
	band := stream.Resize(&e.band, 4*len(samples))
	for i, v := range samples {
		binary.LittleEndian.PutUint32(band[4*i:], math.Float32bits(v))
	}
	return nil
}

func (e *bandEncoder) Emit() error {
	_, err := e.dst.Write(e.band)
	return err
}
