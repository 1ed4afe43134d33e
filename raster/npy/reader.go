package npy

import (
	"encoding/binary"
	"io"
	"math"
	"slices"
	"sync"

	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/half"
	"github.com/tristim/tristim/raster/internal/stream"
)

// Info is the type of an array's samples.
type Info struct {
	Bits  int
	Float bool // else unsigned
}

// Reader is a [raster.Source] of an array of floats or unsigned integers, of either byte order, in C order and of
// shape (height, width) or (height, width, channels). Integers past 2^24 and 64-bit floats are rounded to float32.
type Reader struct {
	src       io.ReaderAt
	start     int64 // of the samples
	shape     raster.Shape
	info      Info
	bigEndian bool
}

// NewReader reads the header of a file of size bytes, and checks that the file holds all of its samples.
func NewReader(src io.ReaderAt, size int64) (*Reader, error) {
	text, start, err := readHeader(src)
	if err != nil {
		return nil, err
	}
	r := &Reader{src: src, start: start}
	if err := r.parseHeader(text); err != nil {
		return nil, err
	}
	if r.rowOffset(r.shape.Height) > size {
		return nil, stream.ErrTruncated
	}
	return r, nil
}

func (r *Reader) rowOffset(y int) int64 {
	return r.start + int64(y)*int64(r.shape.RowLen())*int64(r.info.Bits/8)
}

// Info returns the type of the samples.
func (r *Reader) Info() Info { return r.info }

// Shape implements [raster.Source].
func (r *Reader) Shape() raster.Shape { return r.shape }

// readBuffer is small enough to be still in the processor's cache when converted.
type readBuffer [256 << 10]byte

var buffers = sync.Pool{New: func() any { return new(readBuffer) }}

// ReadRows implements [raster.Source].
func (r *Reader) ReadRows(y0, y1 int, dst []float32) error {
	if err := stream.CheckBand(r.shape, y0, y1, len(dst)); err != nil {
		return err
	}
	buffer := buffers.Get().(*readBuffer)
	defer buffers.Put(buffer)
	for at, end := r.rowOffset(y0), r.rowOffset(y1); at < end; at += int64(len(buffer)) {
		data := buffer[:min(int64(len(buffer)), end-at)]
		if err := stream.ReadAt(r.src, data, at); err != nil {
			return err
		}
		n := len(data) / (r.info.Bits / 8)
		r.toFloats(dst[:n], data)
		dst = dst[n:]
	}
	return nil
}

// toFloats converts samples, and may overwrite data.
func (r *Reader) toFloats(dst []float32, data []byte) {
	if r.bigEndian {
		for sample := range slices.Chunk(data, r.info.Bits/8) {
			slices.Reverse(sample)
		}
	}
	order, float, bits := binary.LittleEndian, r.info.Float, r.info.Bits
	for i := range dst {
		switch {
		case float && bits == 32:
			dst[i] = math.Float32frombits(order.Uint32(data[4*i:]))
		case float && bits == 64:
			dst[i] = float32(math.Float64frombits(order.Uint64(data[8*i:])))
		case float:
			dst[i] = half.ToFloat(order.Uint16(data[2*i:]))
		case bits == 8:
			dst[i] = float32(data[i])
		case bits == 16:
			dst[i] = float32(order.Uint16(data[2*i:]))
		case bits == 32:
			dst[i] = float32(order.Uint32(data[4*i:]))
		default:
			dst[i] = float32(order.Uint64(data[8*i:]))
		}
	}
}
