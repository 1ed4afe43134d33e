package tiff

import (
	"errors"
	"fmt"
	"slices"
	"sync"
)

// readBytes is about how much is read at once, so that it is still in the processor's cache when converted.
const readBytes = 256 << 10

// scratch is the working memory of one call.
type scratch struct {
	bytes   []byte
	samples []float32
}

var scratchPool = sync.Pool{New: func() any { return new(scratch) }}

// resize gives a buffer n elements, of any value.
func resize[T byte | float32](buffer *[]T, n int) []T {
	*buffer = slices.Grow((*buffer)[:0], n)[:n]
	return *buffer
}

// ReadRows implements [raster.Source].
func (p *Page) ReadRows(y0, y1 int, dst []float32) error {
	if err := p.checkBand(y0, y1, len(dst)); err != nil {
		return err
	}
	s := scratchPool.Get().(*scratch)
	defer scratchPool.Put(s)
	rowLen := p.stored.RowLen()
	err := p.grid.eachPiece(y0, y1, func(at piece) error {
		return p.readPiece(at, dst[(at.y-y0)*rowLen:][:at.len*rowLen], s)
	})
	if err != nil {
		return err
	}
	p.interpret(dst, (y1-y0)*rowLen)
	return nil
}

// ReadBytes is ReadRows, without the conversion, for a BlackIsZero page of one unsigned 8-bit channel.
func (p *Page) ReadBytes(y0, y1 int, dst []byte) error {
	if p.encoding.bits != 8 || p.info.Signed || p.stored.Channels != 1 || p.info.Photometric != BlackIsZero {
		return errors.New("the page is not 8-bit grey")
	}
	if err := p.checkBand(y0, y1, len(dst)); err != nil {
		return err
	}
	s := scratchPool.Get().(*scratch)
	defer scratchPool.Put(s)
	width := p.stored.Width
	return p.grid.eachPiece(y0, y1, func(at piece) error {
		return p.eachStoredRow(at, s, func(i int, row []byte) {
			copy(dst[(at.y-y0+i)*width:][at.x:width], row)
		})
	})
}

func (p *Page) checkBand(y0, y1, room int) error {
	if y0 < 0 || y1 < y0 || y1 > p.stored.Height || room < (y1-y0)*p.Shape().RowLen() {
		return fmt.Errorf("cannot read rows %d to %d of %d into %d samples", y0, y1-1, p.stored.Height, room)
	}
	return nil
}

// readPiece fills a piece's share of dst, which is the image rows that it crosses.
func (p *Page) readPiece(at piece, dst []float32, s *scratch) error {
	g, e := &p.grid, &p.encoding
	if g.width == p.stored.Width && g.planes == 1 && e.isNativeFloat() && e.compression == compressionNone {
		return p.readUncompressed(asBytes(dst), at.block, at.skip)
	}
	channels, rowLen := p.stored.Channels, p.stored.RowLen()
	pixels := min(g.width, p.stored.Width-at.x)
	return p.eachStoredRow(at, s, func(i int, row []byte) {
		out := dst[i*rowLen+at.x*channels:][:pixels*channels]
		if g.planes == 1 {
			e.toFloats(out, row)
			return
		}
		e.toFloats(resize(&s.samples, pixels), row)
		for x, v := range s.samples {
			out[x*channels+at.plane] = v
		}
	})
}

// eachStoredRow visits the decompressed rows of a piece.
func (p *Page) eachStoredRow(at piece, s *scratch, visit func(i int, row []byte)) error {
	rowBytes := p.grid.rowBytes
	if p.encoding.compression != compressionNone {
		block := p.cache.acquire(at.block, p.decodeBlock)
		defer p.cache.release(block)
		for i := 0; i < at.len && block.err == nil; i++ {
			visit(i, block.data[(at.skip+i)*rowBytes:][:rowBytes])
		}
		return block.err
	}
	step := max(1, readBytes/rowBytes)
	for first := 0; first < at.len; first += step {
		rows := min(step, at.len-first)
		if err := p.readUncompressed(resize(&s.bytes, rows*rowBytes), at.block, at.skip+first); err != nil {
			return err
		}
		for i := range rows {
			visit(first+i, s.bytes[i*rowBytes:][:rowBytes])
		}
	}
	return nil
}

func (p *Page) readUncompressed(dst []byte, block, firstRow int) error {
	return p.readStored(dst, p.grid.offsets[block]+uint64(firstRow)*uint64(p.grid.rowBytes))
}

func (p *Page) readStored(dst []byte, offset uint64) error {
	err := p.file.readInto(dst, offset)
	if p.encoding.lowBitFirst {
		reverseBits(dst)
	}
	return err
}

// interpret applies the palette, WhiteIsZero or the signs of CIELab to the n stored samples at the start of dst.
func (p *Page) interpret(dst []float32, n int) {
	switch {
	case p.palette != nil:
		for i := n - 1; i >= 0; i-- {
			copy(dst[3*i:], p.palette[int(dst[i])][:])
		}
	case p.info.Photometric == CIELab && !p.info.Float:
		p.signLab(dst[:n])
	case p.info.Photometric == WhiteIsZero && p.encoding.format == formatUnsigned:
		white := float64(uint64(1)<<p.encoding.bits - 1)
		for i := 0; i < n; i += p.stored.Channels {
			dst[i] = float32(max(white-float64(dst[i]), 0))
		}
	}
}

// HasCounts reports whether the page is plain strips of one little-endian, unsigned 16-bit channel.
func (p *Page) HasCounts() bool {
	e := &p.encoding
	return e.bits == 16 && e.format == formatUnsigned && !e.bigEndian && e.compression == compressionNone &&
		p.stored.Channels == 1 && p.grid.width == p.stored.Width && p.info.Photometric == BlackIsZero
}

// ReadCounts is ReadRows, without the conversion, for a page that [Page.HasCounts].
func (p *Page) ReadCounts(y0, y1 int, dst []byte) error {
	if !p.HasCounts() {
		return errors.New("the page is not plain 16-bit grey")
	}
	if err := p.checkBand(y0, y1, len(dst)/2); err != nil {
		return err
	}
	rowBytes := p.grid.rowBytes
	return p.grid.eachPiece(y0, y1, func(at piece) error {
		return p.readUncompressed(dst[(at.y-y0)*rowBytes:][:at.len*rowBytes], at.block, at.skip)
	})
}
