package exr

import (
	"io"
	"math"
	"slices"
	"sync"

	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/stream"
)

// Info is what a file's header says. An attribute that it lacks is nil, zero or empty.
type Info struct {
	Channels       []string       // the names of those that are read
	Bits           int            // of the widest of them
	Float          bool           // whether any of them is half or float
	Chromaticities *[4][2]float64 // x, y of R, G, B and white
	AdoptedNeutral *[2]float64    // x, y of the colour that looks neutral
	WhiteLuminance float64        // cd/m² of R = G = B = 1
	Comments       string
}

// Reader is a [raster.Source] of the stored values in a file's data window. Its channels are R, G, B if the file
// has them; else X, Y, Z; else Y; else all but A, in the order of their names. Integers past 2^24 are rounded.
type Reader struct {
	src         io.ReaderAt
	size        int64
	info        Info
	shape       raster.Shape
	channels    []channel // those that are read
	stored      []channel
	grid        chunkGrid
	compression compression
	top         int // the file's number for the first row
	pixelBytes  int
	offsets     []int64 // of the chunks, from the top whatever their order in the file
	decoders    sync.Pool
}

// NewReader reads the header of a file of size bytes, and checks that the file could hold all of its pixels.
func NewReader(src io.ReaderAt, size int64) (*Reader, error) {
	h, err := readHeader(src, size)
	if err != nil {
		return nil, err
	}
	r := &Reader{src: src, size: size}
	if err := r.parse(h); err != nil {
		return nil, err
	}
	if err := r.locateChunks(h.size); err != nil {
		return nil, err
	}
	r.decoders.New = func() any { return &bandDecoder{index: noBand} }
	return r, nil
}

func (r *Reader) parse(h *header) error {
	r.info, r.compression = h.info(), required[compression](h, "compression", "compression")
	window := required[box](h, "dataWindow", "box2i")
	if h.err != nil {
		return h.err
	}
	if err := r.compression.check(); err != nil {
		return err
	}
	all, pixelBytes, err := parseChannels(h.attributes["channels"])
	if err != nil {
		return err
	}
	r.stored, r.pixelBytes = slices.Clone(all), pixelBytes
	if r.channels, err = pictureChannels(all); err != nil {
		return err
	}
	for _, c := range r.channels {
		r.info.Channels = append(r.info.Channels, c.name)
		r.info.Bits, r.info.Float = max(r.info.Bits, 8*c.sample.size()), r.info.Float || c.sample != typeUint
	}
	r.shape = raster.Shape{
		Width: span(window.XMin, window.XMax), Height: span(window.YMin, window.YMax), Channels: len(r.channels),
	}
	r.top = int(window.YMin)
	if err := r.shape.Check(); err != nil {
		return err
	}
	return r.cutIntoChunks(h)
}

// span counts from first to last, up to the largest int32.
func span(first, last int32) int {
	return int(min(max(int64(last)-int64(first)+1, 0), math.MaxInt32))
}

// Info returns what the header says.
func (r *Reader) Info() Info { return r.info }

// Shape implements [raster.Source].
func (r *Reader) Shape() raster.Shape { return r.shape }

// ReadRows implements [raster.Source].
func (r *Reader) ReadRows(y0, y1 int, dst []float32) error {
	if err := stream.CheckBand(r.shape, y0, y1, len(dst)); err != nil {
		return err
	}
	decoder := r.decoders.Get().(*bandDecoder)
	defer r.decoders.Put(decoder)
	for y := y0; y < y1; y++ {
		if err := decoder.load(r, y/r.grid.height); err != nil {
			return err
		}
		for across, chunk := range decoder.chunks {
			width, _ := r.chunkSize(across)
			row := chunk[y%r.grid.height*width*r.pixelBytes:]
			out := dst[(y-y0)*r.shape.RowLen()+across*r.grid.width*len(r.channels):]
			for i, c := range r.channels {
				c.toFloats(out[i:], len(r.channels), row, width)
			}
		}
	}
	return nil
}
