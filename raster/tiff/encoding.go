package tiff

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
)

// encoding is how a page's samples are turned into bytes.
type encoding struct {
	bits        int
	format      int
	bigEndian   bool
	lowBitFirst bool
	compression int
	predictor   int
}

func unsupported(what string) error {
	return fmt.Errorf("cannot read a TIFF with %s: save it as grey or RGB, uncompressed or with LZW or Deflate", what)
}

func parseEncoding(dir *directory, channels int) (encoding, error) {
	for _, tag := range []Tag{tagBitsPerSample, tagSampleFormat} {
		if len(slices.Compact(dir.integers(tag, channels))) > 1 {
			return encoding{}, unsupported("channels of different sample types")
		}
	}
	e := encoding{
		bits:        dir.integer(tagBitsPerSample, 1),
		format:      dir.integer(tagSampleFormat, formatUnsigned),
		bigEndian:   dir.file.order == binary.BigEndian,
		lowBitFirst: dir.integer(tagFillOrder, 1) == fillLowBitFirst,
		compression: dir.integer(tagCompression, compressionNone),
		predictor:   predictorNone,
	}
	if e.format == formatUndefined {
		e.format = formatUnsigned
	}
	if e.compression == compressionOldDeflate {
		e.compression = compressionDeflate
	}
	if e.compression != compressionNone {
		e.predictor = dir.integer(tagPredictor, predictorNone)
	}
	return e, e.check()
}

func (e encoding) check() error {
	integer := (e.format == formatUnsigned || e.format == formatSigned) && e.bits >= 1 && e.bits <= 32
	float := e.format == formatFloat && (e.bits == 16 || e.bits == 32 || e.bits == 64)
	switch {
	case !integer && !float:
		return unsupported(fmt.Sprintf("%d-bit samples of format %d", e.bits, e.format))
	case e.maxExpansion() == 0:
		return unreadCompression(e.compression)
	case e.predictor == predictorNone,
		e.predictor == predictorHorizontal && slices.Contains([]int{8, 16, 32, 64}, e.bits),
		e.predictor == predictorFloat && float:
		return nil
	}
	return unsupported(fmt.Sprintf("predictor %d on %d-bit samples", e.predictor, e.bits))
}

// maxExpansion is the most bytes that one stored byte can decode to, or 0 for an unknown compression.
func (e encoding) maxExpansion() uint64 {
	switch e.compression {
	case compressionNone:
		return 1
	case compressionPackBits:
		return 64 // 128 bytes from 2
	case compressionDeflate:
		return 1032 // 258 bytes from 2 bits
	case compressionLZW:
		return 2731 // 4096 bytes from 12 bits
	}
	return 0
}

func unreadCompression(compression int) error {
	const logLuv, logLuv24 = 34676, 34677
	if compression == logLuv || compression == logLuv24 {
		return errors.New("cannot read a TIFF in the lossy LogLuv encoding, which OpenCV chooses for three float channels: " +
			"save it uncompressed, with cv2.imwrite(name, image, [cv2.IMWRITE_TIFF_COMPRESSION, 1]), or as OpenEXR")
	}
	names := map[int]string{2: "fax", 3: "fax", 4: "fax", 6: "JPEG", 7: "JPEG", 34925: "LZMA", 50000: "Zstandard"}
	if name, ok := names[compression]; ok {
		return unsupported(name + " compression")
	}
	return unsupported(fmt.Sprintf("compression %d", compression))
}
