// Package npy streams images as NumPy arrays, in versions 1.0 to 3.0 of the format that numpy.lib.format describes.
package npy

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"strings"

	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/stream"
)

const (
	signature = "\x93NUMPY"
	alignment = 64 // of the first sample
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
		return stream.WriteFloats(ctx, w, src)
	})
}

func encodeHeader(shape raster.Shape) []byte {
	start := []byte(signature + "\x01\x00")
	text := fmt.Sprintf("{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d, %d), }",
		shape.Height, shape.Width, shape.Channels)
	text += strings.Repeat(" ", alignment-1-(len(start)+2+len(text))%alignment) + "\n"
	return append(binary.LittleEndian.AppendUint16(start, uint16(len(text))), text...)
}
