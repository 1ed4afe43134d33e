package imagefile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/jpeg"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zlib"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/exr"
	"github.com/tristim/tristim/raster/internal/imagetest"
	"github.com/tristim/tristim/raster/npy"
	"github.com/tristim/tristim/raster/tiff"
)

var primaries = [4][2]float64{{1, 0}, {0, 1}, {0.125, 0}, {0.375, 0.25}}

func asEXR(t testing.TB, pixel ...float32) []byte {
	t.Helper()
	path := imagetest.Path(t, "a.exr")
	options := exr.Options{Chromaticities: &primaries, AdoptedNeutral: &[2]float64{0.25, 0.5}, WhiteLuminance: 80, Comments: "note"}
	expect.NoError(t, exr.WriteFile(t.Context(), path, &raster.Image{Width: 1, Height: 1, Channels: 3, Pix: pixel}, options))
	return imagetest.Contents(t, path)
}

func asNPY(t testing.TB, pixel ...float32) []byte {
	t.Helper()
	path := imagetest.Path(t, "a.npy")
	expect.NoError(t, npy.WriteFile(t.Context(), path, &raster.Image{Width: 1, Height: 1, Channels: len(pixel), Pix: pixel}))
	return imagetest.Contents(t, path)
}

// pngWith returns a file with one more chunk, which follows the pixels.
func pngWith(t testing.TB, name, data string) []byte {
	t.Helper()
	chunk := append(binary.BigEndian.AppendUint32(nil, uint32(len(data))), name+data...)
	chunk = binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
	file := asPNG(t, image.NewGray(image.Rect(0, 0, 1, 1)))
	return slices.Insert(file, len(file)-12, chunk...)
}

func deflated(t testing.TB, text string) string {
	t.Helper()
	var out strings.Builder
	w := zlib.NewWriter(&out)
	_, err := w.Write([]byte(text))
	expect.NoError(t, err)
	expect.NoError(t, w.Close())
	return out.String()
}

func infoOf(t *testing.T, file []byte) Info {
	t.Helper()
	_, info := load(t, Open, save(t, file))
	return info
}

func photometricTag(p tiff.Photometric) tiff.Field {
	return tiff.Shorts(tiff.TagPhotometric, uint16(p))
}

func TestColourOfChannels(t *testing.T) {
	all := examples(t)
	for name, want := range map[string]Colour{
		"PNG grey 16": Grey, "PNG palette": RGB, "JPEG grey": Grey, "PGM text": Grey, "PPM": RGB, "TIFF alpha": Grey,
		"EXR": RGB, "NPY": Other, "TIFF inks": CMYK, "TIFF Lab": CIELab, "TIFF ICC Lab": ICCLab,
	} {
		expect.Equal(t, name, infoOf(t, all[name].file).Colour, want)
	}
}

func TestInksAndLabAreNotFrames(t *testing.T) {
	for want, file := range map[string][]byte{
		"holds CMYK:":          examples(t)["TIFF inks"].file,
		"holds L*a*b*:":        asTIFF(t, 3, []float32{0, 0, 0}, tiff.CIELab8), // equal samples, as in grey stored as RGB
		"holds ICC L*a*b*:":    examples(t)["TIFF ICC Lab"].file,
		"L*a*b* in 1 channels": asTIFF(t, 1, []float32{0}, tiff.Uint8, photometricTag(tiff.ICCLab)),
	} {
		path := save(t, file)
		_, err := OpenFrame(path)
		expect.Error(t, err, path, want)
	}
}

func TestEXRAttributes(t *testing.T) {
	info := infoOf(t, asEXR(t, 1, 2, 3))
	expect.Equal(t, "chromaticities", *info.Chromaticities, primaries)
	expect.Equal(t, "white", *info.WhitePoint, [2]float64{0.25, 0.5})
	expect.Equal(t, "luminance", info.WhiteLuminance, 80)
	expect.Equal(t, "description", info.Description, "note")
}

func TestTIFFColourTags(t *testing.T) {
	info := infoOf(t, asTIFF(t, 3, []float32{1, 2, 3}, tiff.Uint8, tiff.Bytes(tiff.TagICCProfile, []byte("profile")),
		tiff.Rationals(tiff.TagWhitePoint, 0.375, 0.25), tiff.Rationals(tiff.TagPrimaryChromaticities, 1, 0, 0, 1, 0.125, 0)))
	expect.Equal(t, "chromaticities", *info.Chromaticities, primaries)
	expect.Equal(t, "white", *info.WhitePoint, primaries[3])
	expect.Equal(t, "profile", string(info.ICCProfile), "profile")
}

func TestPNGChunks(t *testing.T) {
	for name, data := range map[string]string{
		"tEXt": "Description\x00m\xb2",
		"zTXt": "description\x00\x00" + deflated(t, "m\xb2"),
		"iTXt": "Description\x00\x01\x00de\x00Beschreibung\x00" + deflated(t, "m²"),
	} {
		expect.Equal(t, name, infoOf(t, pngWith(t, name, data)).Description, "m²")
	}
	expect.Equal(t, "another keyword", infoOf(t, pngWith(t, "tEXt", "Descriptions\x00a")).Description, "")
	expect.Equal(t, "profile", string(infoOf(t, pngWith(t, "iCCP", "name\x00\x00"+deflated(t, "profile"))).ICCProfile), "profile")
	for want, file := range map[string][]byte{
		"cHRM chunk is damaged": pngWith(t, "cHRM", "short"),
		"iTXt chunk is damaged": pngWith(t, "iTXt", "Description\x00"),
		"past the limit":        pngWith(t, "iCCP", "name\x00\x00"+deflated(t, strings.Repeat("a", maxMetadataBytes+1))),
	} {
		_, err := decodeBytes(file)
		expect.Error(t, err, want)
	}
}

func TestJPEGProfileIsJoinedInOrder(t *testing.T) {
	var file bytes.Buffer
	expect.NoError(t, jpeg.Encode(&file, image.NewGray(image.Rect(0, 0, 1, 1)), nil))
	const segment = "\xff\xe2\x00\x12ICC_PROFILE\x00"
	info := infoOf(t, slices.Insert(file.Bytes(), 2, []byte(segment+"\x02\x02cd\xff"+segment+"\x01\x02ab")...))
	expect.Equal(t, "profile", string(info.ICCProfile), "abcd")
}

func TestInksFromImageMagick(t *testing.T) {
	for name, tolerance := range map[string]float64{"inks.tif": 0, "inks.jpg": 2} {
		path := imagetest.Path(t, name)
		imagetest.Run(t, testenv.Program(t, "convert"), "xc:cmyk(10,80,160,230)", "-depth", "8", "-quality", "100", path)
		m, info := load(t, Open, path)
		expect.Equal(t, name, info.Colour, CMYK)
		for c, want := range []float64{10, 80, 160, 230} {
			expect.Near(t, name, float64(m.Pix[c]), want, tolerance)
		}
	}
}

func TestLabFromImageMagick(t *testing.T) {
	path := imagetest.Path(t, "lab.tif")
	imagetest.Run(t, testenv.Program(t, "convert"), "xc:blue", "-colorspace", "Lab", "-depth", "8", path)
	m, info := load(t, Open, path)
	expect.Equal(t, "colour", info.Colour, CIELab)
	expect.Equal(t, "blue has a* above zero and b* below", m.Pix[1] > 0 && m.Pix[2] < 0, true)
	stored := fmt.Sprintf("% x", []byte{byte(m.Pix[0]), byte(int8(m.Pix[1])), byte(int8(m.Pix[2]))})
	expect.Contains(t, imagetest.Run(t, testenv.Program(t, "tiffinfo"), "-d", path), stored)
}
