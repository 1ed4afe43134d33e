package exr

import (
	"fmt"
	"slices"

	"github.com/tristim/tristim/raster/internal/stream"
)

const (
	noBand       = -1
	maxBandBytes = 1 << 30
)

// chunkGrid is how a picture is cut into chunks: into tiles, or into runs of whole rows. A band is a row of chunks.
type chunkGrid struct {
	width, height int // of a whole chunk
	across        int
	tiled         bool
}

// tileDescription is the value of the attribute tiles. Of a file with several levels, the first and largest is read.
type tileDescription struct {
	Width, Height uint32
	Levels        byte
}

func (r *Reader) cutIntoChunks(h *header) error {
	r.grid = chunkGrid{width: r.shape.Width, height: r.compression.chunkRows(), across: 1, tiled: h.tiled}
	if !h.tiled {
		return nil
	}
	tiles := required[tileDescription](h, "tiles", "tiledesc")
	if h.err != nil || tiles.Width == 0 || tiles.Height == 0 {
		return damaged("its tiles attribute is missing or malformed")
	}
	r.grid.width = int(min(tiles.Width, uint32(r.shape.Width)))
	r.grid.height = int(min(tiles.Height, uint32(r.shape.Height)))
	r.grid.across = (r.shape.Width + r.grid.width - 1) / r.grid.width
	return nil
}

// chunkSize is that of a chunk in pixels, which is less at the right and bottom edges.
func (r *Reader) chunkSize(chunk int) (width, height int) {
	g := r.grid
	return min(g.width, r.shape.Width-chunk%g.across*g.width), min(g.height, r.shape.Height-chunk/g.across*g.height)
}

// place is what stands before a chunk's size: its first row, or its tile's column, row and two levels.
func (r *Reader) place(chunk int) []int {
	if r.grid.tiled {
		return []int{chunk % r.grid.across, chunk / r.grid.across, 0, 0}
	}
	return []int{r.top + chunk*r.grid.height}
}

func (r *Reader) rowBytes() int64 { return int64(r.shape.Width) * int64(r.pixelBytes) }

// locateChunks reads the table of offsets that follows the header.
func (r *Reader) locateChunks(tableAt int64) error {
	chunks := (r.shape.Height + r.grid.height - 1) / r.grid.height * r.grid.across
	first := tableAt + int64(chunks)*offsetBytes
	switch {
	case int64(min(r.grid.height, r.shape.Height))*r.rowBytes() > maxBandBytes:
		return fmt.Errorf("its chunks are past the limit of %d MiB: save it with fewer channels", maxBandBytes>>20)
	case r.rowBytes()*int64(r.shape.Height) > (r.size-first)*r.compression.maxExpansion():
		return stream.ErrTruncated
	}
	table := make([]byte, chunks*offsetBytes)
	if err := stream.ReadAt(r.src, table, tableAt); err != nil {
		return err
	}
	for ; len(table) > 0; table = table[offsetBytes:] {
		offset := int64(order.Uint64(table))
		switch {
		case offset < first:
			return damaged("some rows are missing, as if it was not written to the end")
		case offset > r.size-chunkHeaderBytes:
			return stream.ErrTruncated
		}
		r.offsets = append(r.offsets, offset)
	}
	_, _, err := r.storedData(slices.Index(r.offsets, slices.Max(r.offsets)))
	return err
}

// storedData reads the header of a chunk, and checks that its data lie in the file and could be its pixels.
func (r *Reader) storedData(chunk int) (at, size int64, err error) {
	place := r.place(chunk)
	head := make([]byte, 4*len(place)+4)
	if err := stream.ReadAt(r.src, head, r.offsets[chunk]); err != nil {
		return 0, 0, err
	}
	for i, want := range place {
		if int(int32(order.Uint32(head[4*i:]))) != want {
			return 0, 0, damaged(fmt.Sprintf("chunk %d is not where its table says", chunk))
		}
	}
	at = r.offsets[chunk] + int64(len(head))
	size = int64(order.Uint32(head[4*len(place):]))
	width, height := r.chunkSize(chunk)
	decoded := int64(width * height * r.pixelBytes)
	switch {
	case size > decoded || size*r.compression.maxExpansion() < decoded:
		return 0, 0, damaged(fmt.Sprintf("chunk %d is not the size of its pixels", chunk))
	case size > r.size-at:
		return 0, 0, stream.ErrTruncated
	}
	return at, size, nil
}

// bandDecoder keeps the band that it decoded last, so that reading row by row does not repeat the work.
type bandDecoder struct {
	inflater
	piz               pizDecoder
	index             int
	stored, predicted []byte
	chunks            [][]byte // each holds its rows, and each row its channels in turn
}

func (d *bandDecoder) load(r *Reader, band int) error {
	if d.index == band {
		return nil
	}
	d.index = noBand
	if d.chunks == nil {
		d.chunks = make([][]byte, r.grid.across)
	}
	for i := range d.chunks {
		chunk := band*r.grid.across + i
		at, size, err := r.storedData(chunk)
		if err != nil {
			return err
		}
		if err := stream.ReadAt(r.src, stream.Resize(&d.stored, int(size)), at); err != nil {
			return err
		}
		if err := d.decompress(r, chunk, &d.chunks[i]); err != nil {
			return damaged(fmt.Sprintf("chunk %d does not decompress (%v)", chunk, err))
		}
	}
	d.index = band
	return nil
}

func (d *bandDecoder) decompress(r *Reader, chunk int, rows *[]byte) error {
	width, height := r.chunkSize(chunk)
	size := width * height * r.pixelBytes
	if len(d.stored) == size { // what compression would not shrink is stored as it is
		*rows, d.stored = d.stored, *rows
		return nil
	}
	if r.compression == compressionPIZ {
		return d.piz.decode(stream.Resize(rows, size), d.stored, r.stored, width, height)
	}
	expand := d.inflate
	if r.compression == compressionRLE {
		expand = expandRuns
	}
	if err := expand(stream.Resize(&d.predicted, size), d.stored); err != nil {
		return err
	}
	undoPredict(stream.Resize(rows, size), d.predicted)
	return nil
}
