package linear

import (
	"slices"

	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/raster"
)

// window reads raw rows for one goroutine, a few at a time, and keeps the latest.
// A failed read gives zeros and is remembered in err, so that the arithmetic need not check each row.
type window struct {
	// Rows are width pixels from column left on.
	left, width, height int
	fullWidth           int
	// Rows top to bottom-1 may be asked for.
	top, bottom int
	// chunkRows is the number of rows read at once.
	chunkRows int
	// keep is the number of chunks kept for each frame. Filters are shifted against each other and share the darks.
	keep int
	// streams is set for a window that is never narrowed. It keeps plain counts as they are stored, and converts on demand.
	streams bool
	chunks  map[*frame][]chunk
	err     error
}

type chunk struct {
	y0  int
	pix []float32
	// If there are counts, pix is only the part of one row that was last converted.
	counts    []byte
	converted raster.Region
}

func (s *frameSet) newWindow(chunkRows, keep int) *window {
	return &window{
		width:     s.width,
		fullWidth: s.width,
		height:    s.height,
		bottom:    s.height,
		chunkRows: chunkRows,
		keep:      keep,
		chunks:    map[*frame][]chunk{},
	}
}

// narrow confines the window to a region of the frames.
func (w *window) narrow(region raster.Region) {
	left, top, right, bottom := region.Edges()
	w.left, w.width = left, right-left
	w.top, w.bottom = top, bottom
	for _, chunks := range w.chunks {
		for i := range chunks {
			chunks[i].y0 = -1
		}
	}
}

// row returns row y of a frame. It stays valid until another row of that frame is asked for.
func (w *window) row(f *frame, y int) []float32 {
	c := w.chunkAt(f, y)
	if c.counts == nil {
		return c.pix[(y-c.y0)*w.width:][:w.width]
	}
	part := raster.Region{w.left, y, w.width, 1}
	if c.converted != part {
		kernel.FromUint16(c.pix[:w.width], c.counts[2*((y-c.y0)*w.fullWidth+w.left):])
		c.converted = part
	}
	return c.pix[:w.width]
}

// counts is row for a frame of plain counts in a window that streams. It returns the whole row as stored.
func (w *window) counts(f *frame, y int) []byte {
	c := w.chunkAt(f, y)
	return c.counts[2*(y-c.y0)*w.fullWidth:][:2*w.fullWidth]
}

func (w *window) newChunk(f *frame) chunk {
	if w.streams && f.HasCounts() {
		return chunk{pix: make([]float32, w.fullWidth), counts: make([]byte, 2*w.chunkRows*w.fullWidth)}
	}
	return chunk{pix: make([]float32, w.chunkRows*w.fullWidth)}
}

func (w *window) chunkAt(f *frame, y int) *chunk {
	y0 := y - (y-w.top)%w.chunkRows
	chunks := w.chunks[f]
	i := slices.IndexFunc(chunks, func(c chunk) bool { return c.y0 == y0 })
	if i < 0 {
		if len(chunks) < w.keep && (len(chunks) == 0 || f.shared) {
			chunks = append(chunks, w.newChunk(f))
			w.chunks[f] = chunks
		}
		i = len(chunks) - 1
		w.fill(&chunks[i], f, y0)
	}
	latest := chunks[i]
	copy(chunks[1:], chunks[:i])
	chunks[0] = latest
	return &chunks[0]
}

func (w *window) fill(c *chunk, f *frame, y0 int) {
	c.y0 = y0
	y1 := min(y0+w.chunkRows, w.bottom)
	switch {
	case w.err != nil:
	case c.counts != nil:
		w.err = f.ReadCounts(y0, y1, c.counts)
	default:
		w.err = f.read(raster.Region{w.left, y0, w.width, y1 - y0}, c.pix[:(y1-y0)*w.width])
	}
	if w.err != nil {
		clear(c.pix)
		clear(c.counts)
	}
}
