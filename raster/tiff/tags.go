// Package tiff streams TIFF and BigTIFF files a band of rows at a time.
//
// It reads either byte order; unsigned and signed samples of 1 to 32 bits and floats of 16, 32 and 64; strips or
// tiles; chunky or planar; uncompressed, LZW, Deflate or PackBits, with either predictor. It writes uncompressed
// 8-bit, 16-bit and float32 samples, and 8-bit CIELab.
// Rows are in the order stored: the Orientation tag is not applied.
//
// The format is that of TIFF 6.0, with Adobe's Technical Note 3 for the floating-point predictor.
package tiff

// Tag is the number of a TIFF field.
type Tag uint16

// Tags that a caller may add to a file.
const (
	TagPhotometric           Tag = 262
	TagDescription           Tag = 270
	TagPageName              Tag = 285
	TagTransferFunction      Tag = 301 // Shorts: the linear value of each code, from 0 to 65535
	TagSoftware              Tag = 305
	TagWhitePoint            Tag = 318 // Rationals: x, y
	TagPrimaryChromaticities Tag = 319 // Rationals: x, y of R, G and B
	TagExposureTime          Tag = 33434
	TagICCProfile            Tag = 34675
)

// Tags that other programs fill with text, for [Page.Text].
const (
	TagXMP          Tag = 700
	TagMicroManager Tag = 51123 // JSON
)

const (
	tagSubfileType     Tag = 254
	tagWidth           Tag = 256
	tagHeight          Tag = 257
	tagBitsPerSample   Tag = 258
	tagCompression     Tag = 259
	tagFillOrder       Tag = 266
	tagStripOffsets    Tag = 273
	tagSamplesPerPixel Tag = 277
	tagRowsPerStrip    Tag = 278
	tagStripByteCounts Tag = 279
	tagXResolution     Tag = 282
	tagYResolution     Tag = 283
	tagPlanar          Tag = 284
	tagResolutionUnit  Tag = 296
	tagPredictor       Tag = 317
	tagColorMap        Tag = 320
	tagTileWidth       Tag = 322
	tagTileHeight      Tag = 323
	tagTileOffsets     Tag = 324
	tagTileByteCounts  Tag = 325
	tagInkSet          Tag = 332
	tagExtraSamples    Tag = 338
	tagSampleFormat    Tag = 339
	tagImageDepth      Tag = 32997
	tagISOSpeed        Tag = 34855
	tagExifDirectory   Tag = 34665
	tagBlackLevel      Tag = 50714
)

// Photometric says what a pixel's samples mean.
type Photometric uint16

// The values of [TagPhotometric].
const (
	WhiteIsZero Photometric = 0
	BlackIsZero Photometric = 1
	RGB         Photometric = 2
	Palette     Photometric = 3
	CMYK        Photometric = 5
	YCbCr       Photometric = 6
	CIELab      Photometric = 8
	ICCLab      Photometric = 9
	ColorFilter Photometric = 32803 // a sensor's mosaic
	LinearRaw   Photometric = 34892
)

// colourSamples is the number of samples that come before the extra ones.
func (p Photometric) colourSamples() int {
	switch p {
	case RGB, YCbCr, CIELab, ICCLab:
		return 3
	case CMYK:
		return 4
	}
	return 1
}

const (
	versionClassic = 42
	versionBig     = 43

	compressionNone       = 1
	compressionLZW        = 5
	compressionDeflate    = 8
	compressionPackBits   = 32773
	compressionOldDeflate = 32946

	predictorNone       = 1
	predictorHorizontal = 2
	predictorFloat      = 3

	formatUnsigned  = 1
	formatSigned    = 2
	formatFloat     = 3
	formatUndefined = 4

	planarChunky   = 1
	planarSeparate = 2

	inksCMYK        = 1
	fillLowBitFirst = 2
	subfileReduced  = 1
	subfileMask     = 4

	extraAssociatedAlpha   = 1
	extraUnassociatedAlpha = 2
)

// fieldType is the type of a field's values.
type fieldType uint16

const (
	typeByte           fieldType = 1
	typeASCII          fieldType = 2
	typeShort          fieldType = 3
	typeLong           fieldType = 4
	typeRational       fieldType = 5
	typeSignedByte     fieldType = 6
	typeUndefined      fieldType = 7
	typeSignedShort    fieldType = 8
	typeSignedLong     fieldType = 9
	typeSignedRational fieldType = 10
	typeFloat          fieldType = 11
	typeDouble         fieldType = 12
	typeDirectory      fieldType = 13
	typeLong8          fieldType = 16
	typeSignedLong8    fieldType = 17
	typeDirectory8     fieldType = 18
)

// size is the number of bytes in one value, or 0 for an unknown type.
func (t fieldType) size() int {
	switch t {
	case typeByte, typeASCII, typeSignedByte, typeUndefined:
		return 1
	case typeShort, typeSignedShort:
		return 2
	case typeLong, typeSignedLong, typeFloat, typeDirectory:
		return 4
	case typeRational, typeSignedRational, typeDouble, typeLong8, typeSignedLong8, typeDirectory8:
		return 8
	}
	return 0
}

// dialect holds the sizes in bytes that tell BigTIFF from classic TIFF.
type dialect struct {
	offsetSize int // of an offset, and of a field's count
	countSize  int // of a directory's number of fields
}

var (
	classicTIFF = dialect{offsetSize: 4, countSize: 2}
	bigTIFF     = dialect{offsetSize: 8, countSize: 8}
)

func (d dialect) entrySize() int { return 4 + 2*d.offsetSize }
