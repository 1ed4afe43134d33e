package exr

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/klauspost/compress/zlib"

	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/half"
	"github.com/tristim/tristim/raster/internal/stream"
)

// Options say how a file is written. An attribute that is nil, zero or empty is left out.
type Options struct {
	// Half stores the nearest 16-bit floats. The largest is 65504; magnitudes from 65520 become infinite.
	Half           bool
	Chromaticities *[4][2]float64 // x, y of R, G, B and white
	AdoptedNeutral *[2]float64    // x, y of the colour that looks neutral
	WhiteLuminance float64        // cd/m² of R = G = B = 1
	Comments       string
}

func (o Options) sampleType() sampleType {
	if o.Half {
		return typeHalf
	}
	return typeFloat
}

// WriteFile writes a source of three channels to path atomically, as R, G and B. It reads each row once.
func WriteFile(ctx context.Context, path string, src raster.Source, options Options) error {
	shape := src.Shape()
	if err := shape.Check(); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	if shape.Channels != 3 {
		return fmt.Errorf("cannot write %s: the image has %d channels, not the 3 of R, G and B", path, shape.Channels)
	}
	header, err := encodeHeader(shape, options)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	rows := compressionZIP.chunkRows()
	return atomicfile.Create(path, func(f *os.File) error {
		file := &chunkFile{dst: f, head: header, end: int64(len(header) + (shape.Height+rows-1)/rows*offsetBytes)}
		err := stream.Encode(ctx, src, rows, func() stream.Encoder {
			return &chunkEncoder{file: file, width: shape.Width, sample: options.sampleType()}
		})
		if err != nil {
			return err
		}
		_, err = f.WriteAt(file.head, 0)
		return err
	})
}

// chunkFile is a file being written.
type chunkFile struct {
	dst  io.WriterAt
	head []byte // the header, and the offsets of the chunks so far
	end  int64
}

// chunkEncoder is a [stream.Encoder] whose bands are ZIP chunks.
type chunkEncoder struct {
	file           *chunkFile
	width          int
	sample         sampleType
	deflater       *zlib.Writer
	raw, predicted []byte
	chunk          bytes.Buffer
}

func (e *chunkEncoder) Encode(y int, samples []float32) (err error) {
	e.storePlanes(samples)
	predict(stream.Resize(&e.predicted, len(e.raw)), e.raw)
	e.chunk.Reset()
	e.chunk.Write(make([]byte, chunkHeaderBytes))
	if e.deflater != nil {
		e.deflater.Reset(&e.chunk)
	} else if e.deflater, err = zlib.NewWriterLevel(&e.chunk, zlib.BestSpeed); err != nil {
		return err
	}
	_, err = e.deflater.Write(e.predicted)
	if err := errors.Join(err, e.deflater.Close()); err != nil {
		return err
	}
	if e.chunk.Len()-chunkHeaderBytes >= len(e.raw) { // readers take such a chunk to be uncompressed
		e.chunk.Truncate(chunkHeaderBytes)
		e.chunk.Write(e.raw)
	}
	order.PutUint32(e.chunk.Bytes(), uint32(y))
	order.PutUint32(e.chunk.Bytes()[4:], uint32(e.chunk.Len()-chunkHeaderBytes))
	return nil
}

// storePlanes lays out each row as all its B, then G, then R, which is the order of their names.
func (e *chunkEncoder) storePlanes(samples []float32) {
	size := e.sample.size()
	dst := stream.Resize(&e.raw, len(samples)*size)
	for ; len(samples) > 0; samples = samples[3*e.width:] {
		for c := 2; c >= 0; c-- {
			if e.sample == typeHalf {
				for x := range e.width {
					order.PutUint16(dst[2*x:], half.FromFloat(samples[3*x+c]))
				}
			} else {
				for x := range e.width {
					order.PutUint32(dst[4*x:], math.Float32bits(samples[3*x+c]))
				}
			}
			dst = dst[e.width*size:]
		}
	}
}

func (e *chunkEncoder) Emit() error {
	f := e.file
	n, err := f.dst.WriteAt(e.chunk.Bytes(), f.end)
	f.head = order.AppendUint64(f.head, uint64(f.end))
	f.end += int64(n)
	return err
}
