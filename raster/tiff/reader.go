package tiff

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// maxDirectories limits the pages of a file, thumbnails included.
const maxDirectories = 100_000

var errTruncated = errors.New("the file is truncated: copy or capture it again")

func damaged(cause string) error { return errors.New("the TIFF is damaged: " + cause) }

// Reader gives the pages of a TIFF file.
type Reader struct {
	dialect
	src   io.ReaderAt
	size  uint64
	order binary.ByteOrder
	pages []uint64 // offsets of their directories
}

// HasSignature reports whether a file that starts with head is a TIFF or BigTIFF.
func HasSignature(head []byte) bool {
	switch string(head[:min(4, len(head))]) {
	case "II*\x00", "MM\x00*", "II+\x00", "MM\x00+":
		return true
	}
	return false
}

// NewReader lists the pages of a file of size bytes. Thumbnails and transparency masks do not count as pages.
func NewReader(src io.ReaderAt, size int64) (*Reader, error) {
	r := &Reader{src: src, size: uint64(max(size, 0))}
	first, err := r.readHeader()
	if err != nil {
		return nil, err
	}
	if err := r.listPages(first); err != nil {
		return nil, err
	}
	return r, nil
}

// Pages is the number of pages, at least 1.
func (r *Reader) Pages() int { return len(r.pages) }

// readHeader returns the offset of the first directory.
func (r *Reader) readHeader() (uint64, error) {
	head, err := r.read(0, min(16, r.size))
	if err != nil {
		return 0, err
	}
	if !HasSignature(head) {
		return 0, errors.New("not a TIFF file")
	}
	r.order, r.dialect = binary.LittleEndian, classicTIFF
	if head[0] == 'M' {
		r.order = binary.BigEndian
	}
	if r.order.Uint16(head[2:]) == versionBig {
		r.dialect = bigTIFF
	}
	if len(head) < 2*r.offsetSize {
		return 0, errTruncated
	}
	return r.unsigned(head[r.offsetSize : 2*r.offsetSize]), nil
}

func (r *Reader) listPages(offset uint64) error {
	if offset == 0 {
		return damaged("it lists no image")
	}
	seen := map[uint64]bool{}
	var total uint64
	for offset != 0 {
		if len(seen) == maxDirectories {
			return fmt.Errorf("the TIFF is past the limit of %d pages", maxDirectories)
		}
		dir, err := r.readDirectory(offset)
		if err != nil {
			return err
		}
		if total += dir.size; seen[offset] || total > r.size {
			return damaged("its pages overlap or form a loop")
		}
		seen[offset] = true
		if dir.integer(tagSubfileType, 0)&(subfileReduced|subfileMask) == 0 {
			r.pages = append(r.pages, offset)
		}
		offset = dir.next
	}
	if len(r.pages) == 0 {
		return errors.New("the TIFF's pages are only previews, as in a camera RAW file: convert it to a plain TIFF")
	}
	return nil
}

func (r *Reader) holds(offset, n uint64) bool { return offset <= r.size && n <= r.size-offset }

// read returns n bytes, allocating them only if the file holds them.
func (r *Reader) read(offset, n uint64) ([]byte, error) {
	if !r.holds(offset, n) {
		return nil, errTruncated
	}
	data := make([]byte, n)
	return data, r.readInto(data, offset)
}

func (r *Reader) readInto(dst []byte, offset uint64) error {
	n, err := r.src.ReadAt(dst, int64(offset))
	switch {
	case n == len(dst):
		return nil
	case errors.Is(err, io.EOF):
		return errTruncated
	}
	return err
}

// unsigned decodes an integer of 1, 2, 4 or 8 bytes.
func (r *Reader) unsigned(b []byte) uint64 {
	switch len(b) {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(r.order.Uint16(b))
	case 4:
		return uint64(r.order.Uint32(b))
	}
	return r.order.Uint64(b)
}
