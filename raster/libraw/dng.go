package libraw

import (
	"encoding/binary"
	"io"
	"math"
)

// Tags and types of TIFF 6.0 and DNG 1.4.
const (
	tagSubfileType = 254
	tagSubIFDs     = 330
	tagWhiteLevel  = 50717
	typeShort      = 3
	typeLong       = 4
	typeIFD        = 13
	entrySize      = 12
	mostValues     = 16
)

// dngFile reads integer tags. What cannot be read counts as absent: LibRaw has judged the file already.
type dngFile struct {
	src   io.ReaderAt
	order binary.ByteOrder
}

// dngWhiteLevel returns the white level of a DNG file's main image, which LibRaw's programs do not print, or 0.
func dngWhiteLevel(src io.ReaderAt) uint16 {
	f := dngFile{src, binary.LittleEndian}
	header := f.read(0, 8)
	switch string(header[:4]) {
	case "II*\x00":
	case "MM\x00*":
		f.order = binary.BigEndian
	default:
		return 0
	}
	first := f.order.Uint32(header[4:])
	for _, directory := range append([]uint32{first}, f.values(first, tagSubIFDs)...) {
		kind, white := f.values(directory, tagSubfileType), f.values(directory, tagWhiteLevel)
		if main := len(kind) == 0 || kind[0] == 0; main && len(white) > 0 {
			return uint16(min(white[0], math.MaxUint16))
		}
	}
	return 0
}

// read returns size bytes, which are zero if the file has not got them all.
func (f dngFile) read(offset int64, size int) []byte {
	data := make([]byte, size)
	if n, _ := f.src.ReadAt(data, offset); n < size {
		clear(data)
	}
	return data
}

// values returns the first few integers of a tag in the directory at an offset.
func (f dngFile) values(directory uint32, tag uint16) []uint32 {
	entries := f.read(int64(directory)+2, entrySize*int(f.order.Uint16(f.read(int64(directory), 2))))
	for ; len(entries) > 0; entries = entries[entrySize:] {
		if f.order.Uint16(entries) == tag {
			return f.integers(entries)
		}
	}
	return nil
}

func (f dngFile) integers(entry []byte) []uint32 {
	size := map[uint16]int{typeShort: 2, typeLong: 4, typeIFD: 4}[f.order.Uint16(entry[2:])]
	count, data := int(min(f.order.Uint32(entry[4:]), mostValues)), entry[8:]
	if count*size > 4 {
		data = f.read(int64(f.order.Uint32(data)), count*size)
	}
	var values []uint32
	for i := range count {
		switch size {
		case 2:
			values = append(values, uint32(f.order.Uint16(data[2*i:])))
		case 4:
			values = append(values, f.order.Uint32(data[4*i:]))
		}
	}
	return values
}
