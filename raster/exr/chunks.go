package exr

import (
	"fmt"
	"slices"

	"github.com/tristim/tristim/raster/internal/stream"
)

const (
	noChunk       = -1
	maxChunkBytes = 1 << 30
)

// locateChunks reads the table of offsets that follows the header.
func (r *Reader) locateChunks(tableAt int64) error {
	rows := r.compression.chunkRows()
	chunks := (r.shape.Height + rows - 1) / rows
	first := tableAt + int64(chunks)*offsetBytes
	switch {
	case r.decodedSize(0) > maxChunkBytes:
		return fmt.Errorf("its chunks are past the limit of %d MiB: save it with fewer channels", maxChunkBytes>>20)
	case r.rowBytes*int64(r.shape.Height) > (r.size-first)*r.compression.maxExpansion():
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
	_, err := r.storedSize(slices.Index(r.offsets, slices.Max(r.offsets)))
	return err
}

func (r *Reader) decodedSize(chunk int) int64 {
	rows := r.compression.chunkRows()
	return int64(min(rows, r.shape.Height-chunk*rows)) * r.rowBytes
}

// storedSize reads the header of a chunk, and checks that its data lie in the file and could be its pixels.
func (r *Reader) storedSize(chunk int) (int64, error) {
	var head [chunkHeaderBytes]byte
	if err := stream.ReadAt(r.src, head[:], r.offsets[chunk]); err != nil {
		return 0, err
	}
	y, size := int(int32(order.Uint32(head[:]))), int64(order.Uint32(head[4:]))
	switch decoded := r.decodedSize(chunk); {
	case y != r.top+chunk*r.compression.chunkRows():
		return 0, damaged(fmt.Sprintf("chunk %d is not where its table says", chunk))
	case size > decoded || size*r.compression.maxExpansion() < decoded:
		return 0, damaged(fmt.Sprintf("chunk %d is not the size of its pixels", chunk))
	case size > r.size-r.offsets[chunk]-chunkHeaderBytes:
		return 0, stream.ErrTruncated
	}
	return size, nil
}

// chunkDecoder keeps the chunk that it decoded last, so that reading row by row does not repeat the work.
type chunkDecoder struct {
	inflater
	index                   int
	stored, predicted, rows []byte
}

func (d *chunkDecoder) load(r *Reader, chunk int) error {
	if d.index == chunk {
		return nil
	}
	d.index = noChunk
	size, err := r.storedSize(chunk)
	if err != nil {
		return err
	}
	if err := stream.ReadAt(r.src, stream.Resize(&d.stored, int(size)), r.offsets[chunk]+chunkHeaderBytes); err != nil {
		return err
	}
	if err := d.decompress(r.compression, int(r.decodedSize(chunk))); err != nil {
		return damaged(fmt.Sprintf("chunk %d does not decompress (%v)", chunk, err))
	}
	d.index = chunk
	return nil
}

func (d *chunkDecoder) decompress(method compression, size int) error {
	if len(d.stored) == size { // what compression would not shrink is stored as it is
		d.rows, d.stored = d.stored, d.rows
		return nil
	}
	expand := d.inflate
	if method == compressionRLE {
		expand = expandRuns
	}
	if err := expand(stream.Resize(&d.predicted, size), d.stored); err != nil {
		return err
	}
	undoPredict(stream.Resize(&d.rows, size), d.predicted)
	return nil
}
