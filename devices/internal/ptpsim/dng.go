package ptpsim

import (
	"slices"

	"github.com/tristim/tristim/devices"
)

// The masked borders of the sensor, and the count in them. LibRaw needs even margins and 22 pixels a side.
const (
	maskLeft, maskTop = 6, 2
	maskCount         = 77
)

// TIFF's types.
const (
	typeByte     = 1
	typeASCII    = 2
	typeShort    = 3
	typeLong     = 4
	typeRational = 5
)

var typeSizes = map[uint16]int{typeByte: 1, typeASCII: 1, typeShort: 2, typeLong: 4, typeRational: 8}

type field struct {
	tag, kind uint16
	data      []byte
}

// encodeDNG returns a frame as a converted camera stores it: with masked borders, and still claiming a Bayer mosaic.
// As in a camera's files the counts come last, so that a truncated file still opens.
func encodeDNG(frame *devices.Frame, number int, iso uint16) []byte {
	const exifOffset, countsOffset = 480, 512
	width, height := frame.Width+maskLeft, frame.Height+maskTop
	sensor := slices.Repeat([]uint16{maskCount}, width*height)
	for y := range frame.Height {
		copy(sensor[(y+maskTop)*width+maskLeft:], frame.Pix[y*frame.Width:][:frame.Width])
	}
	file := make([]byte, countsOffset)
	copy(file, encodeDirectory([]field{
		{254, typeLong, u32(0)},                       // NewSubfileType: the main image
		{256, typeLong, u32(uint32(width))},           // ImageWidth
		{257, typeLong, u32(uint32(height))},          // ImageLength
		{258, typeShort, u16(16)},                     // BitsPerSample
		{259, typeShort, u16(1)},                      // Compression: none
		{262, typeShort, u16(32803)},                  // PhotometricInterpretation: CFA
		{271, typeASCII, []byte(maker + "\x00")},      // Make
		{272, typeASCII, []byte("Simulated\x00")},     // Model
		{273, typeLong, u32(countsOffset)},            // StripOffsets
		{274, typeShort, u16(6)},                      // Orientation: on its side
		{277, typeShort, u16(1)},                      // SamplesPerPixel
		{278, typeLong, u32(uint32(height))},          // RowsPerStrip
		{279, typeLong, u32(uint32(2 * len(sensor)))}, // StripByteCounts
		{33421, typeShort, words(2, 2)},               // CFARepeatPatternDim
		{33422, typeByte, []byte{0, 1, 1, 2}},         // CFAPattern
		{33434, typeRational, append(u32(uint32(frame.Exposure.Microseconds())), u32(1e6)...)}, // ExposureTime
		{34665, typeLong, u32(exifOffset)},                                          // ExifIFD
		{37393, typeLong, u32(uint32(number))},                                      // ImageNumber
		{50706, typeByte, []byte{1, 4, 0, 0}},                                       // DNGVersion
		{50717, typeShort, u16(frame.Saturation)},                                   // WhiteLevel
		{50829, typeShort, words(maskTop, maskLeft, uint16(height), uint16(width))}, // ActiveArea
	}))
	const isoTag = 34855
	copy(file[exifOffset:], slices.Concat(words(1, isoTag, typeShort), u32(1), u32(uint32(iso)), u32(0)))
	return append(file, words(sensor...)...)
}

// encodeDirectory returns a TIFF header, one directory, and the values that do not fit in it.
func encodeDirectory(fields []field) []byte {
	table := slices.Concat([]byte("II*\x00"), u32(8), u16(uint16(len(fields))))
	valuesAt := len(table) + 12*len(fields) + 4
	var values []byte
	for _, f := range fields {
		value := make([]byte, 4)
		if len(f.data) <= len(value) {
			copy(value, f.data)
		} else {
			value = u32(uint32(valuesAt + len(values)))
			values = append(values, f.data...)
		}
		table = slices.Concat(table, words(f.tag, f.kind), u32(uint32(len(f.data)/typeSizes[f.kind])), value)
	}
	return slices.Concat(table, u32(0), values)
}
