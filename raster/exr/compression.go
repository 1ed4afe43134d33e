package exr

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zlib"
)

type compression byte

const (
	compressionNone compression = iota
	compressionRLE
	compressionZIPS
	compressionZIP
	compressionPIZ
)

func (c compression) check() error {
	names := []string{"PXR24", "B44", "B44A", "DWAA", "DWAB"}
	switch i := int(c) - int(compressionPIZ) - 1; {
	case i < 0:
		return nil
	case i < len(names):
		return unsupported("the lossy " + names[i] + " compression")
	}
	return unsupported(fmt.Sprintf("compression %d", c))
}

// chunkRows is the number of rows that are compressed together.
func (c compression) chunkRows() int {
	switch c {
	case compressionZIP:
		return 16
	case compressionPIZ:
		return 32
	}
	return 1
}

// maxExpansion is the most bytes that one stored byte can decode to.
func (c compression) maxExpansion() int64 {
	switch c {
	case compressionNone:
		return 1
	case compressionRLE:
		return 64 // 128 bytes from 2
	case compressionPIZ:
		return 454 // 510 bytes from 9 bits
	}
	return 1032 // 258 bytes from 2 bits
}

// predict prepares an even number of bytes for compression: those at even places come first, then the others,
// and each but the first is replaced by 128 plus its difference from the one before.
func predict(dst, src []byte) {
	n := len(src) / 2
	first, second := dst[:n], dst[n:][:n]
	even, odd := byte(128), src[len(src)-2]
	for i := range first {
		pair := src[2*i:][:2]
		first[i], second[i] = pair[0]-even+128, pair[1]-odd+128
		even, odd = pair[0], pair[1]
	}
}

// undoPredict is the inverse of [predict].
func undoPredict(dst, src []byte) {
	n := len(src) / 2
	sum := byte(128)
	for parity := range 2 {
		for i, difference := range src[parity*n:][:n] {
			sum += difference - 128
			dst[2*i+parity] = sum
		}
	}
}

var errWrongLength = errors.New("its length is not that of its pixels")

// expandRuns undoes RLE: a signed byte n, then -n literal bytes or one byte to repeat n+1 times.
func expandRuns(dst, src []byte) error {
	for len(src) > 0 {
		switch n := int(int8(src[0])); {
		case n < 0 && -n < len(src) && -n <= len(dst):
			copy(dst, src[1:1-n])
			dst, src = dst[-n:], src[1-n:]
		case n >= 0 && len(src) > 1 && n < len(dst):
			for i := range n + 1 {
				dst[i] = src[1]
			}
			dst, src = dst[n+1:], src[2:]
		default:
			return errWrongLength
		}
	}
	if len(dst) > 0 {
		return errWrongLength
	}
	return nil
}

// inflater keeps a zlib reader, whose window is costly to allocate for every chunk.
type inflater struct{ reader io.ReadCloser }

func (f *inflater) inflate(dst, src []byte) (err error) {
	if f.reader == nil {
		f.reader, err = zlib.NewReader(bytes.NewReader(src))
	} else {
		err = f.reader.(zlib.Resetter).Reset(bytes.NewReader(src), nil)
	}
	if err != nil {
		f.reader = nil
		return err
	}
	if _, err := io.ReadFull(f.reader, dst); err != nil {
		return err
	}
	// The checksum is tested only at the end of the stream.
	switch _, err := io.CopyN(io.Discard, f.reader, 1); {
	case err == nil:
		return errWrongLength
	case !errors.Is(err, io.EOF):
		return err
	}
	return nil
}
