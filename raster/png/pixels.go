package png

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"hash"
	"hash/adler32"
	"io"
	"math"

	"github.com/klauspost/compress/flate"

	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/stream"
)

const (
	bandRows = 32

	zlibHeader = "\x78\x01"
	lastBlock  = "\x01\x00\x00\xff\xff" // an empty stored block that ends a deflate stream

	filterSub = 1
	filterUp  = 2
)

// writePixels writes one zlib stream as IDAT chunks. Each band is deflated by itself and flushed to a whole byte,
// so that bands can simply follow one another.
func writePixels(ctx context.Context, w io.Writer, src raster.Source, sampleBytes int) error {
	if _, err := w.Write(appendChunk(nil, "IDAT", []byte(zlibHeader))); err != nil {
		return err
	}
	checksum := adler32.New()
	err := stream.Encode(ctx, src, bandRows, func() stream.Encoder {
		return &bandEncoder{dst: w, checksum: checksum, shape: src.Shape(), sampleBytes: sampleBytes}
	})
	if err != nil {
		return err
	}
	_, err = w.Write(appendChunk(nil, "IDAT", checksum.Sum([]byte(lastBlock))))
	return err
}

// bandEncoder is a [stream.Encoder].
type bandEncoder struct {
	dst         io.Writer
	checksum    hash.Hash32
	shape       raster.Shape
	sampleBytes int

	deflater               *flate.Writer
	codes, filtered, chunk []byte
	deflated               bytes.Buffer
}

func (e *bandEncoder) Encode(_ int, samples []float32) (err error) {
	e.quantise(samples)
	e.filter()
	e.deflated.Reset()
	if e.deflater != nil {
		e.deflater.Reset(&e.deflated)
	} else if e.deflater, err = flate.NewWriter(&e.deflated, flate.BestSpeed); err != nil {
		return err
	}
	_, err = e.deflater.Write(e.filtered)
	if err := errors.Join(err, e.deflater.Flush()); err != nil {
		return err
	}
	e.chunk = appendChunk(e.chunk[:0], "IDAT", e.deflated.Bytes())
	return nil
}

func (e *bandEncoder) Emit() error {
	e.checksum.Write(e.filtered)
	_, err := e.dst.Write(e.chunk)
	return err
}

func (e *bandEncoder) quantise(samples []float32) {
	codes := stream.Resize(&e.codes, len(samples)*e.sampleBytes)
	if e.sampleBytes == 1 {
		for i, v := range samples {
			codes[i] = byte(stream.Quantise(v, math.MaxUint8))
		}
		return
	}
	for i, v := range samples {
		binary.BigEndian.PutUint16(codes[2*i:], stream.Quantise(v, math.MaxUint16))
	}
}

// filter takes from each byte the one above it, or in the band's first row the one a pixel to its left.
func (e *bandEncoder) filter() {
	pixel, n := e.shape.Channels*e.sampleBytes, e.shape.RowLen()*e.sampleBytes
	rows := len(e.codes) / n
	out := stream.Resize(&e.filtered, rows*(n+1))
	out[0] = filterSub
	copy(out[1:], e.codes[:pixel])
	subtract(out[1+pixel:n+1], e.codes[pixel:], e.codes)
	for y := 1; y < rows; y++ {
		row := out[y*(n+1):][:n+1]
		row[0] = filterUp
		subtract(row[1:], e.codes[y*n:], e.codes[(y-1)*n:])
	}
}

func subtract(dst, a, b []byte) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] - b[i]
	}
}
