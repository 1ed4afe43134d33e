package tiff

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"sync/atomic"

	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/stream"
)

// SampleType is how a [Writer] stores samples.
type SampleType int

// The sample types that can be written.
const (
	Uint8 SampleType = iota + 1
	Uint16
	Float32
	// CIELab8 is 8-bit [CIELab] from three channels: 2.55 L* from 0 to 255, then a* and b* from -128 to 127.
	CIELab8
)

func (t SampleType) size() int { return [...]int{Uint8: 1, Uint16: 2, Float32: 4, CIELab8: 1}[t] }

const (
	pixelsOffset = 16 // leaves room for either header
	stripBytes   = 256 << 10
)

// Writer writes an uncompressed picture in the host's byte order. Every row's place is fixed from the start, so
// bands may be written from several goroutines in any order. The tags come last, and may depend on the pixels.
type Writer struct {
	dst         io.WriterAt
	pages       []writtenPage
	end         uint64 // of the pixels of all pages
	rowsWritten atomic.Int64
}

type writtenPage struct {
	shape           raster.Shape
	sample          SampleType
	compression     uint16
	stripRows       int
	offsets, counts []uint64
	fields          []Field
}

// NewWriter starts a file. Write each row once, then call [Writer.Finish].
func NewWriter(dst io.WriterAt, shape raster.Shape, sample SampleType) (*Writer, error) {
	if err := shape.Check(); err != nil {
		return nil, err
	}
	if sample < Uint8 || sample > CIELab8 {
		return nil, fmt.Errorf("unknown TIFF sample type %d", sample)
	}
	if sample == CIELab8 && shape.Channels != 3 {
		return nil, fmt.Errorf("the image has %d channels, not the 3 of L*a*b*", shape.Channels)
	}
	w := &Writer{dst: dst, end: pixelsOffset}
	page := newWrittenPage(shape, sample, compressionNone)
	for y := 0; y < shape.Height; y += page.stripRows {
		w.placeStrip(&page, min(page.stripRows, shape.Height-y)*shape.RowLen()*sample.size())
	}
	w.pages = []writtenPage{page}
	return w, nil
}

func newWrittenPage(shape raster.Shape, sample SampleType, compression uint16) writtenPage {
	rows := min(max(1, stripBytes/(shape.RowLen()*sample.size())), shape.Height)
	return writtenPage{shape: shape, sample: sample, compression: compression, stripRows: rows}
}

// placeStrip gives a page's next strip the next size bytes of the file.
func (w *Writer) placeStrip(page *writtenPage, size int) {
	page.offsets, page.counts = append(page.offsets, w.end), append(page.counts, uint64(size))
	w.end += uint64(size)
}

// WriteRows writes whole rows, starting at row y. For an integer type the samples are rounded and held to its
// range, and NaN becomes 0.
func (w *Writer) WriteRows(y int, samples []float32) error {
	sample := w.pages[0].sample
	if sample == Float32 {
		return w.writeBand(y, asBytes(samples))
	}
	s := scratchPool.Get().(*scratch)
	defer scratchPool.Put(s)
	band := resize(&s.bytes, len(samples)*sample.size())
	switch sample {
	case CIELab8:
		storeLab(band, samples)
	case Uint8:
		for i, v := range samples {
			band[i] = uint8(stream.Quantise(v, math.MaxUint8))
		}
	default:
		for i, v := range samples {
			binary.NativeEndian.PutUint16(band[2*i:], stream.Quantise(v, math.MaxUint16))
		}
	}
	return w.writeBand(y, band)
}

func (w *Writer) writeBand(y int, band []byte) error {
	shape := w.pages[0].shape
	rowBytes := shape.RowLen() * w.pages[0].sample.size()
	rows := len(band) / rowBytes
	if y < 0 || y+rows > shape.Height || len(band)%rowBytes != 0 {
		return fmt.Errorf("%d bytes from row %d are not whole rows of a %dx%d image", len(band), y, shape.Width, shape.Height)
	}
	if _, err := w.dst.WriteAt(band, pixelsOffset+int64(y)*int64(rowBytes)); err != nil {
		return err
	}
	w.rowsWritten.Add(int64(rows))
	return nil
}

// Finish writes the tags, as BigTIFF if the file reaches 4 GiB. The fields are added to the first page's, or
// replace them. Without [TagPhotometric], three channels are RGB, or CIELab for [CIELab8], and any other
// number BlackIsZero.
func (w *Writer) Finish(fields ...Field) error {
	if written, height := w.rowsWritten.Load(), w.pages[0].shape.Height; written != int64(height) {
		return fmt.Errorf("%d rows were written to an image of %d", written, height)
	}
	w.pages[0].fields = fields
	if page := w.pages[0]; page.sample == Uint8 && page.photometric() == CIELab {
		return errors.New("a* and b* are signed in CIELab, which Uint8 cannot hold: write CIELab8")
	}
	start := w.end + w.end%2
	format := classicTIFF
	directories := w.encodeDirectories(format, start)
	if start+uint64(len(directories)) > math.MaxUint32 {
		format = bigTIFF
		directories = w.encodeDirectories(format, start)
	}
	if _, err := w.dst.WriteAt(directories, int64(start)); err != nil {
		return err
	}
	_, err := w.dst.WriteAt(format.encodeHeader(start), 0)
	return err
}

func (w *Writer) encodeDirectories(format dialect, start uint64) []byte {
	var data []byte
	for i, page := range w.pages {
		data = append(data, format.encodeDirectory(page.allFields(format), start+uint64(len(data)), i == len(w.pages)-1)...)
	}
	return data
}

func (p writtenPage) allFields(format dialect) []Field {
	offsetType, sampleFormat, channels := typeLong, uint16(formatUnsigned), p.shape.Channels
	if format == bigTIFF {
		offsetType = typeLong8
	}
	if p.sample == Float32 {
		sampleFormat = formatFloat
	}
	photometric := p.photometric()
	fields := []Field{
		integers(tagWidth, typeLong, uint64(p.shape.Width)),
		integers(tagHeight, typeLong, uint64(p.shape.Height)),
		Shorts(tagBitsPerSample, slices.Repeat([]uint16{uint16(8 * p.sample.size())}, channels)...),
		Shorts(tagSampleFormat, slices.Repeat([]uint16{sampleFormat}, channels)...),
		Shorts(tagSamplesPerPixel, uint16(channels)),
		Shorts(TagPhotometric, uint16(photometric)),
		Shorts(tagCompression, p.compression),
		Shorts(tagPlanar, planarChunky),
		integers(tagRowsPerStrip, typeLong, uint64(p.stripRows)),
		integers(tagStripOffsets, offsetType, p.offsets...),
		integers(tagStripByteCounts, offsetType, p.counts...),
		Rationals(tagXResolution, 1),
		Rationals(tagYResolution, 1),
		Shorts(tagResolutionUnit, 1), // none
	}
	if extra := channels - photometric.colourSamples(); extra > 0 {
		fields = append(fields, Shorts(tagExtraSamples, make([]uint16, extra)...))
	}
	return append(fields, p.fields...)
}

func (p writtenPage) photometric() Photometric {
	for _, field := range slices.Backward(p.fields) {
		if field.tag == TagPhotometric && len(field.data) == 2 {
			return Photometric(binary.NativeEndian.Uint16(field.data))
		}
	}
	if p.sample == CIELab8 {
		return CIELab
	}
	return usualPhotometric(p.shape.Channels)
}
