package tiff

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

type handMade struct {
	file []byte
	want []float32
}

func handMadeFiles() map[string]handMade {
	bits := func(n uint16) Field { return Shorts(tagBitsPerSample, n) }
	deflated := Shorts(tagCompression, compressionDeflate)
	return map[string]handMade{
		"1 bit, rows padded": {build(3, 2, []byte{0b1010_0000, 0b0110_0000}, bits(1)), []float32{1, 0, 1, 0, 1, 1}},
		"low bit first":      {build(3, 1, []byte{0b011}, bits(1), Shorts(tagFillOrder, 2)), []float32{1, 1, 0}},
		"12 bits":            {build(3, 1, []byte{0xab, 0xcd, 0xef, 0x12, 0x30}, bits(12)), []float32{0xabc, 0xdef, 0x123}},
		"14 bits":            {build(2, 1, []byte{0xff, 0xfc, 0x00, 0x10}, bits(14)), []float32{16383, 1}},
		"signed 12 bits": {
			build(2, 1, []byte{0xff, 0xf7, 0xff}, bits(12), Shorts(tagSampleFormat, formatSigned)), []float32{-1, 2047},
		},
		"half floats": {
			build(5, 1, asBytes([]uint16{0x3c00, 0xc000, 0x7bff, 0x0001, 0x7c00}), bits(16), Shorts(tagSampleFormat, formatFloat)),
			[]float32{1, -2, 65504, 0x1p-24, float32(math.Inf(1))},
		},
		"white is zero": {build(2, 1, []byte{0, 200}, Shorts(TagPhotometric, 0)), []float32{255, 55}},
		"palette": {
			build(2, 1, []byte{0b1000_0000}, bits(1), Shorts(TagPhotometric, 3), Shorts(tagColorMap, 1, 2, 3, 4, 5, 6)),
			[]float32{2, 4, 6, 1, 3, 5},
		},
		"palette widened from 8 bits": {
			build(1, 1, []byte{0x80}, bits(1), Shorts(TagPhotometric, 3), Shorts(tagColorMap, 0, 65535, 0, 257, 0, 514)),
			[]float32{255, 1, 2},
		},
		"PackBits": {
			build(5, 1, []byte{0xfe, 7, 0x80, 0x01, 1, 2}, Shorts(tagCompression, compressionPackBits)), []float32{7, 7, 7, 1, 2},
		},
		"LZW": { // the 9-bit codes clear, 7, 258 (7 7), 8, end
			build(4, 1, []byte{0x80, 0x01, 0xe0, 0x40, 0x88, 0x08}, Shorts(tagCompression, compressionLZW)), []float32{7, 7, 7, 8},
		},
		"differences": {
			build(3, 1, deflate(asBytes([]uint16{1000, 65535, 300})), bits(16), deflated, Shorts(tagPredictor, 2)),
			[]float32{1000, 999, 1299},
		},
		"float predictor": { // 3f800000 and 40000000
			build(2, 1, deflate([]byte{0x3f, 0x01, 0x40, 0x80, 0, 0, 0, 0}), bits(32), deflated,
				Shorts(tagSampleFormat, formatFloat), Shorts(tagPredictor, 3)),
			[]float32{1, 2},
		},
		"planes": {
			build(2, 1, []byte{1, 2, 3, 4}, Shorts(tagSamplesPerPixel, 2), Shorts(tagPlanar, planarSeparate),
				Shorts(tagStripOffsets, 16, 18), Shorts(tagStripByteCounts, 2, 2)),
			[]float32{1, 3, 2, 4},
		},
		"strips out of order": {
			build(2, 2, []byte{1, 2, 3, 4}, Shorts(tagRowsPerStrip, 1), Shorts(tagStripOffsets, 18, 16), Shorts(tagStripByteCounts, 2, 2)),
			[]float32{3, 4, 1, 2},
		},
		"tiles": {
			build(3, 1, []byte{1, 2, 0, 0, 3, 0, 0, 0}, Shorts(tagTileWidth, 2), Shorts(tagTileHeight, 2),
				Shorts(tagTileOffsets, 16, 20), Shorts(tagTileByteCounts, 4, 4)),
			[]float32{1, 2, 3},
		},
	}
}

func TestHandMadeFiles(t *testing.T) {
	for name, c := range handMadeFiles() {
		if got, err := readAll(c.file); err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, %v; want %v", name, got, err, c.want)
		}
	}
}

func TestEveryTruncationIsFoundAtOpen(t *testing.T) {
	for name, c := range handMadeFiles() {
		for n := 4; n < len(c.file); n++ {
			if _, err := openBytes(c.file[:n], 0); !errors.Is(err, errTruncated) {
				t.Fatalf("%s cut to %d of %d bytes: %v", name, n, len(c.file), err)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	pixel, deflated := []byte{1, 2}, Shorts(tagCompression, compressionDeflate)
	loop := build(1, 1, pixel)
	copy(loop[len(loop)-4:], loop[4:8])
	badChecksum := deflate(pixel)
	badChecksum[len(badChecksum)-1]++
	shared := build(100, 3, make([]byte, 100), Shorts(tagRowsPerStrip, 1),
		Shorts(tagStripOffsets, 16, 16, 16), Shorts(tagStripByteCounts, 100, 100, 100))
	for want, file := range map[string][]byte{
		"not a TIFF":       []byte("GIF89a"),
		"loop":             loop,
		"overlap":          shared,
		"past the limit":   build(100_000, 100_000, pixel),
		"empty":            build(0, 1, pixel),
		"too short":        build(20_000, 20_000, deflate(pixel), deflated),
		"truncated":        build(2, 1, pixel, Shorts(tagStripOffsets, 5000)),
		"1 of its 2":       build(1, 2, pixel, Shorts(tagRowsPerStrip, 1)),
		"measure 1x0":      build(1, 1, pixel, Shorts(tagRowsPerStrip, 0)),
		"JPEG compression": build(1, 1, pixel, Shorts(tagCompression, 7)),
		"predictor 3":      build(1, 1, pixel, deflated, Shorts(tagPredictor, 3)),
		"different sample": build(1, 1, pixel, Shorts(tagSamplesPerPixel, 2), Shorts(tagBitsPerSample, 8, 4)),
		"YCbCr":            build(1, 1, pixel, Shorts(TagPhotometric, 6)),
		"palette":          build(1, 1, pixel, Shorts(TagPhotometric, 3)),
		"camera RAW":       build(1, 1, pixel, Shorts(tagSubfileType, subfileReduced)),
		"volume":           build(1, 1, pixel, Shorts(tagImageDepth, 2)),
		"checksum":         build(2, 1, badChecksum, deflated),
		"more data":        build(1, 1, deflate(pixel), deflated),
	} {
		if _, err := readAll(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestTags(t *testing.T) {
	exif := classicTIFF.encodeDirectory([]Field{Rationals(TagExposureTime, 0.008), Shorts(tagISOSpeed, 400)}, pixelsOffset, true)
	page, err := openBytes(build(1, 1, exif, Shorts(tagExifDirectory, pixelsOffset), Text(TagDescription, "a frame"),
		Bytes(TagICCProfile, []byte("profile")), Shorts(tagBlackLevel, 10, 20),
		Shorts(tagSamplesPerPixel, 3), Shorts(TagPhotometric, 1), Shorts(tagExtraSamples, 0, 2)), 0)
	expect.NoError(t, err)
	info := page.Info()
	if info.Exposure != 0.008 || info.ISO != 400 || info.Description != "a frame" || string(info.ICCProfile) != "profile" ||
		info.BlackLevel != 15 || !slices.Equal(info.Alpha, []int{2}) {
		t.Errorf("got %+v", info)
	}
	if _, err := readAll(build(1, 1, []byte{1}, Shorts(tagExifDirectory, 9999))); err != nil {
		t.Errorf("a dangling Exif pointer spoils the picture: %v", err)
	}
}

func TestRowsOutsideThePageAreRefused(t *testing.T) {
	page, err := openBytes(build(2, 1, []byte{1, 2}), 0)
	expect.NoError(t, err)
	for _, c := range [][3]int{{-1, 1, 4}, {0, 2, 4}, {1, 0, 4}, {0, 1, 1}} {
		if page.ReadRows(c[0], c[1], make([]float32, c[2])) == nil {
			t.Errorf("rows %d to %d fit in %d samples", c[0], c[1], c[2])
		}
	}
}

func FuzzReader(f *testing.F) {
	for _, c := range handMadeFiles() {
		f.Add(c.file)
	}
	f.Add(binary.BigEndian.AppendUint64([]byte("MM\x00+\x00\x08\x00\x00"), 16))
	fields := []Field{Shorts(tagWidth, 1), Shorts(tagHeight, 1), Shorts(tagStripOffsets, 1)}
	f.Add(append(bigTIFF.encodeHeader(16), bigTIFF.encodeDirectory(fields, 16, true)...))
	f.Fuzz(func(_ *testing.T, file []byte) {
		r, err := NewReader(bytes.NewReader(file), int64(len(file)))
		if err != nil {
			return
		}
		for index := range min(r.Pages(), 3) {
			if page, err := r.Page(index); err == nil {
				shape := page.Shape()
				rows := min(shape.Height, 8)
				band := make([]float32, rows*shape.RowLen())
				_ = page.ReadRows(0, rows, band)
				_ = page.ReadRows(shape.Height-rows, shape.Height, band)
				_ = page.ReadBytes(0, rows, asBytes(band))
			}
		}
	})
}
