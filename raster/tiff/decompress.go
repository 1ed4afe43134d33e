package tiff

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/klauspost/compress/zlib"
	"golang.org/x/image/tiff/lzw"
)

// decodeBlock returns a block's rows, decompressed and with the predictor undone, in buffer if they fit.
func (p *Page) decodeBlock(block int, buffer []byte) ([]byte, error) {
	s := scratchPool.Get().(*scratch)
	defer scratchPool.Put(s)
	if err := p.readStored(resize(&s.bytes, int(p.grid.counts[block])), p.grid.offsets[block]); err != nil {
		return nil, err
	}
	resize(&buffer, int(p.grid.decodedSize(block)))
	if err := decompress(buffer, s.bytes, p.encoding.compression, p.grid.rowBytes*p.grid.height); err != nil {
		return nil, damaged(fmt.Sprintf("strip or tile %d does not decompress (%v)", block, err))
	}
	for rows := buffer; len(rows) > 0; rows = rows[p.grid.rowBytes:] {
		p.encoding.undoPredictor(rows[:p.grid.rowBytes], p.grid.samples, s)
	}
	return buffer, nil
}

// decompress fills dst with the start of a block that holds at most fullSize bytes.
func decompress(dst, src []byte, compression, fullSize int) error {
	switch compression {
	case compressionPackBits:
		return unpackBits(dst, src)
	case compressionLZW:
		r := lzw.NewReader(bytes.NewReader(src), lzw.MSB, 8)
		defer r.Close()
		_, err := io.ReadFull(r, dst)
		return err
	}
	return inflate(dst, src, fullSize)
}

// inflaters holds used zlib readers, whose windows are costly to allocate for every strip.
var inflaters sync.Pool

func inflate(dst, src []byte, fullSize int) (err error) {
	r, used := inflaters.Get().(io.ReadCloser)
	if used {
		err = r.(zlib.Resetter).Reset(bytes.NewReader(src), nil)
	} else {
		r, err = zlib.NewReader(bytes.NewReader(src))
	}
	if err != nil {
		return err
	}
	defer inflaters.Put(r)
	if _, err := io.ReadFull(r, dst); err != nil {
		return err
	}
	// The checksum is tested only at the end of the stream, past any rows that pad the block.
	_, err = io.CopyN(io.Discard, r, int64(fullSize-len(dst))+1)
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case err == nil:
		return errors.New("more data than pixels")
	}
	return err
}

// unpackBits undoes PackBits: a signed byte n, then n+1 literal bytes or one byte to repeat 1-n times.
func unpackBits(dst, src []byte) error {
	for len(dst) > 0 {
		if len(src) < 2 {
			return io.ErrUnexpectedEOF
		}
		switch n := int(int8(src[0])); {
		case n >= 0:
			copied := copy(dst, src[1:min(n+2, len(src))])
			dst, src = dst[copied:], src[1+copied:]
		case n == -128:
			src = src[1:]
		default:
			run := dst[:min(1-n, len(dst))]
			for i := range run {
				run[i] = src[1]
			}
			dst, src = dst[len(run):], src[2:]
		}
	}
	return nil
}
