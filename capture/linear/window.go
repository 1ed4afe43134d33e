package linear

import (
	"slices"

	"github.com/tristim/tristim/raster"
)

// window reads raw rows for one goroutine, a few at a time, and keeps the latest.
// A failed read gives zeros and is remembered in err, so that the arithmetic need not check each row.
type window struct {
	// Rows are width pixels from column left on.
	left, width, height int
	fullWidth           int
	// chunkRows is the number of rows read at once.
	chunkRows int
	// keep is the number of chunks kept for each frame. Filters are shifted against each other and share the darks.
	keep   int
	chunks map[*frame][]chunk
	err    error
}

type chunk struct {
	y0  int
	pix []float32
}

func (s *frameSet) newWindow(chunkRows, keep int) *window {
	return &window{width: s.width, fullWidth: s.width, height: s.height, chunkRows: chunkRows, keep: keep, chunks: map[*frame][]chunk{}}
}

// narrow makes rows a part of the frames' width.
func (w *window) narrow(left, width int) {
	w.left, w.width = left, width
	for _, chunks := range w.chunks {
		for i := range chunks {
			chunks[i].y0 = -1
		}
	}
}

// row returns row y of a frame. It stays valid until another row of that frame is asked for.
func (w *window) row(f *frame, y int) []float32 {
	y0 := y - y%w.chunkRows
	chunks := w.chunks[f]
	i := slices.IndexFunc(chunks, func(c chunk) bool { return c.y0 == y0 })
	if i < 0 {
		if len(chunks) < w.keep && (len(chunks) == 0 || f.shared) {
			chunks = append(chunks, chunk{pix: make([]float32, w.chunkRows*w.fullWidth)})
			w.chunks[f] = chunks
		}
		i = len(chunks) - 1
		w.fill(&chunks[i], f, y0)
	}
	latest := chunks[i]
	copy(chunks[1:], chunks[:i])
	chunks[0] = latest
	return latest.pix[(y-y0)*w.width:][:w.width]
}

func (w *window) fill(c *chunk, f *frame, y0 int) {
	c.y0 = y0
	y1 := min(y0+w.chunkRows, w.height)
	if w.err == nil {
		w.err = f.read(raster.Region{w.left, y0, w.width, y1 - y0}, c.pix[:(y1-y0)*w.width])
	}
	if w.err != nil {
		clear(c.pix)
	}
}
