package libraw

import (
	"io"
	"slices"
)

// signatures are those of the RAW formats that are not plain TIFF structures.
var signatures = []struct {
	offset int64
	text   string
}{
	{8, "CR\x02\x00"}, {4, "ftypcrx "}, {6, "HEAPCCDR"}, // Canon
	{0, "FUJIFILM"},
	{0, "IIRO"}, {0, "IIRS"}, {0, "MMOR"}, // Olympus
	{0, "IIU\x00"}, // Panasonic
	{0, "\x00MRM"}, // Minolta
	{0, "FOVb"},    // Sigma
	{8, "IIII"},    // Phase One
}

// Tags and values of TIFF/EP and DNG 1.4.
const (
	tagCompression = 259
	tagPhotometric = 262
	tagMake        = 271
	tagDNGVersion  = 50706
	mosaic         = 32803
	linearRaw      = 34892
)

// makersCompressions are Sony's, Nikon's, Kodak's and Pentax's.
var makersCompressions = []uint32{32767, 34713, 65000, 65535}

// IsRAW tells by its content whether a file is a camera's RAW. Of those built as a TIFF, whose first picture is
// often a preview, it goes by the sensor's data in the first directory or below it.
func IsRAW(src io.ReaderAt) bool {
	f, first, isTIFF := openTIFF(src)
	for _, s := range signatures {
		// A plain TIFF may have pixels here, which can spell anything.
		if string(f.read(s.offset, len(s.text))) == s.text && (!isTIFF || f.has(first, tagMake)) {
			return true
		}
	}
	if !isTIFF || !f.has(first, tagMake) && !f.has(first, tagDNGVersion) {
		return false
	}
	return slices.ContainsFunc(append(f.values(first, tagSubIFDs), first), func(directory uint32) bool {
		photometric := f.value(directory, tagPhotometric)
		return photometric == mosaic || photometric == linearRaw || slices.Contains(makersCompressions, f.value(directory, tagCompression))
	})
}
