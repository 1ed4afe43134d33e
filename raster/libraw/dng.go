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

// dngFile reads integer tags. What cannot be read counts as absent: LibRaw is the judge of damage.
type dngFile struct {
	src   io.ReaderAt
	order binary.ByteOrder
}

// openTIFF returns the offset of the first directory, if the file is built as a TIFF.
func openTIFF(src io.ReaderAt) (f dngFile, first uint32, ok bool) {
	f = dngFile{src, binary.LittleEndian}
	header := f.read(0, 8)
	if string(header[:4]) == "MM\x00*" {
		f.order = binary.BigEndian
	} else if string(header[:4]) != "II*\x00" {
		return f, 0, false
	}
	return f, f.order.Uint32(header[4:]), true
}

// dngWhiteLevel returns the white level of a DNG file's main image, which LibRaw's programs do not print, or 0.
func dngWhiteLevel(src io.ReaderAt) uint16 {
	white := dngMainValues(src, tagWhiteLevel)
	if white == nil {
		return 0
	}
	return uint16(min(white[0], math.MaxUint16))
}

// dngMainValues returns the integers of a tag of a DNG file's main image, or nil.
func dngMainValues(src io.ReaderAt, tag uint16) []uint32 {
	f, first, ok := openTIFF(src)
	if !ok {
		return nil
	}
	for _, directory := range append([]uint32{first}, f.values(first, tagSubIFDs)...) {
		values := f.values(directory, tag)
		if f.value(directory, tagSubfileType) == 0 && len(values) > 0 {
			return values
		}
	}
	return nil
}

// read returns size bytes, which are zero if the file has not got them all.
func (f dngFile) read(offset int64, size int) []byte {
	data := make([]byte, size)
	if n, _ := f.src.ReadAt(data, offset); n < size {
		clear(data)
	}
	return data
}

// entry returns a tag's entry in the directory at an offset, or nil.
func (f dngFile) entry(directory uint32, tag uint16) []byte {
	entries := f.read(int64(directory)+2, entrySize*int(f.order.Uint16(f.read(int64(directory), 2))))
	for ; len(entries) > 0; entries = entries[entrySize:] {
		if f.order.Uint16(entries) == tag {
			return entries[:entrySize]
		}
	}
	return nil
}

func (f dngFile) has(directory uint32, tag uint16) bool { return f.entry(directory, tag) != nil }

// value returns a tag's first integer, or 0.
func (f dngFile) value(directory uint32, tag uint16) uint32 {
	if values := f.values(directory, tag); len(values) > 0 {
		return values[0]
	}
	return 0
}

// values returns a tag's first few integers.
func (f dngFile) values(directory uint32, tag uint16) []uint32 {
	entry := f.entry(directory, tag)
	if entry == nil {
		return nil
	}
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

// mosaicBits returns the depth of the sensor's image in a file that is built as a TIFF, as DNG, NEF and ARW are, or 0.
// As in [parseBits], 16 counts as unknown.
func mosaicBits(src io.ReaderAt) int {
	const tagBitsPerSample, tagInterpretation, colourFilterArray = 258, 262, 32803
	f, first, ok := openTIFF(src)
	if !ok {
		return 0
	}
	for _, directory := range append([]uint32{first}, f.values(first, tagSubIFDs)...) {
		bits := f.value(directory, tagBitsPerSample)
		if f.value(directory, tagInterpretation) == colourFilterArray && bits >= 8 && bits < 16 {
			return int(bits)
		}
	}
	return 0
}
