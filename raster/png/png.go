// Package png writes grey and RGB PNG files, compressing bands of rows across all cores.
//
// The format is that of ISO/IEC 15948. Package imagefile reads it.
package png

import (
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"strings"

	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/raster"
)

const signature = "\x89PNG\r\n\x1a\n"

// Options say how a file is written.
type Options struct {
	Bits        int    // of a sample: 8 or 16
	SRGB        bool   // marks the codes as sRGB, with the sRGB, gAMA and cHRM chunks
	Description string // stored as UTF-8 in an iTXt chunk, unless empty
}

// WriteFile writes a source of one or three channels to path atomically. It reads each row once. Samples are code
// values: they are rounded and held from 0 to 2^Bits-1, and NaN becomes 0.
func WriteFile(ctx context.Context, path string, src raster.Source, options Options) error {
	if err := check(src.Shape(), options); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		if _, err := w.Write(encodeHeader(src.Shape(), options)); err != nil {
			return err
		}
		if err := writePixels(ctx, w, src, options.Bits/8); err != nil {
			return err
		}
		_, err := w.Write(appendChunk(nil, "IEND", nil))
		return err
	})
}

func check(shape raster.Shape, options Options) error {
	switch {
	case options.Bits != 8 && options.Bits != 16:
		return fmt.Errorf("samples must have 8 or 16 bits, not %d", options.Bits)
	case shape.Channels != 1 && shape.Channels != 3:
		return fmt.Errorf("the image has %d channels, not 1 or 3", shape.Channels)
	}
	return shape.Check()
}

// encodeHeader returns all that comes before the pixels.
func encodeHeader(shape raster.Shape, options Options) []byte {
	const grey, rgb, relativeColorimetric = 0, 2, 1
	colourType := byte(grey)
	if shape.Channels == 3 {
		colourType = rgb
	}
	layout := append(integers(shape.Width, shape.Height), byte(options.Bits), colourType, 0, 0, 0)
	header := appendChunk([]byte(signature), "IHDR", layout)
	if options.SRGB { // with the gamma and the white, R, G and B that the standard prescribes, times 100000
		header = appendChunk(header, "sRGB", []byte{relativeColorimetric})
		header = appendChunk(header, "gAMA", integers(45455))
		header = appendChunk(header, "cHRM", integers(31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000))
	}
	if options.Description != "" {
		text := strings.ToValidUTF8(strings.ReplaceAll(options.Description, "\x00", ""), "\uFFFD")
		// The zeros end the keyword, and mean no compression, no language and no translated keyword.
		header = appendChunk(header, "iTXt", []byte("Description\x00\x00\x00\x00\x00"+text))
	}
	return header
}

func integers(values ...int) []byte {
	var data []byte
	for _, v := range values {
		data = binary.BigEndian.AppendUint32(data, uint32(v))
	}
	return data
}

func appendChunk(dst []byte, name string, data []byte) []byte {
	dst = binary.BigEndian.AppendUint32(dst, uint32(len(data)))
	start := len(dst)
	dst = append(append(dst, name...), data...)
	return binary.BigEndian.AppendUint32(dst, crc32.ChecksumIEEE(dst[start:]))
}
