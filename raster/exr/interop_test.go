package exr

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/imagetest"
	"github.com/tristim/tristim/raster/tiff"
)

// patchy has flat rows that RLE can shrink, and others that it cannot. Its values reach from subnormal halves up.
func patchy() *raster.Image {
	m := imagetest.Scene(61, 45, 3, 1)
	for i, v := range m.Pix {
		m.Pix[i] = float32(math.Exp(26*float64(v)-16)) * float32(1-i%7%2*2)
	}
	clear(m.Rows(10, 30))
	return m
}

func asTIFF(t *testing.T, m *raster.Image) string {
	t.Helper()
	path := imagetest.Path(t, "source.tif")
	expect.NoError(t, tiff.WriteFile(t.Context(), path, m, tiff.Float32))
	return path
}

func oiiotool(t *testing.T, from, options, to string) string {
	t.Helper()
	path := imagetest.Path(t, to)
	args := append(append([]string{from}, strings.Fields(options)...), "-o", path)
	imagetest.Run(t, testenv.Program(t, "oiiotool"), args...)
	return path
}

func readByOpenImageIO(t *testing.T, path string) *raster.Image {
	t.Helper()
	file := imagetest.Contents(t, oiiotool(t, path, "--ch R,G,B --origin +0+0 --scanline -d float", "theirs.tif"))
	r, err := tiff.NewReader(bytes.NewReader(file), int64(len(file)))
	expect.NoError(t, err)
	page, err := r.Page(0)
	expect.NoError(t, err)
	m, err := raster.Load(t.Context(), page)
	expect.NoError(t, err)
	return m
}

func TestOpenImageIOReadsOurFloats(t *testing.T) {
	t.Parallel()
	for _, m := range []*raster.Image{patchy(), randomBits()} {
		imagetest.Same(t, readByOpenImageIO(t, write(t, m, xyzOptions)), m)
	}
}

func TestHalvesAreThoseOfOpenImageIO(t *testing.T) {
	t.Parallel()
	theirs := open(t, oiiotool(t, asTIFF(t, patchy()), "-d half", "theirs.exr"))
	imagetest.Same(t, theirs, readByOpenImageIO(t, write(t, patchy(), Options{Half: true})))
}

func TestExrheaderReadsOurAttributes(t *testing.T) {
	out := imagetest.Run(t, testenv.Program(t, "exrheader"), write(t, patchy(), xyzOptions))
	expect.Contains(t, strings.Join(strings.Fields(out), " "), "R, 32-bit floating-point", "zip, multi-scanline",
		"red (1 0) green (0 1) blue (0 0) white (0.375 0.25)", "adoptedNeutral (type v2f): (0.3125 0.5)",
		"whiteLuminance (type float): 80", "cd/m²", "dataWindow (type box2i): (0 0) - (60 44)")
}

func TestReadsWhatOpenImageIOWrites(t *testing.T) {
	for _, options := range []string{
		"-d float --compression none",
		"-d half --compression rle",
		"-d float --compression zips --origin -7-21",
		"-d half --compression zip --origin +3+5 --attrib openexr:lineOrder decreasingY",
		"--ch R,G,B,A=1,Z=5 -d half -d G=float",
		"-d half --compression piz",
		"--ch R,G,B,A=1,Z=5 -d half -d G=float --compression piz --origin -7-21",
		"-d half --compression piz --tile 32 32",
		"-d float --compression zip --tile 16 8 --origin +3-5",
		"-d half --compression rle --tile 128 128",
		"-d float --compression none --tile 7 5",
	} {
		t.Run(options, func(t *testing.T) {
			t.Parallel()
			path := oiiotool(t, asTIFF(t, patchy()), options, "theirs.exr")
			imagetest.Same(t, open(t, path), readByOpenImageIO(t, path))
		})
	}
}

// More than 2^14 different words in a chunk take the wavelet's other arithmetic, and give long Huffman codes.
func TestPIZOfManyValues(t *testing.T) {
	t.Parallel()
	m := imagetest.Scene(1501, 37, 3, 1)
	for i := range m.Pix {
		x, y, channel := float64(i/3%m.Width), float64(i/3/m.Width), float64(i%3)
		m.Pix[i] = float32(math.Exp(x/75-10+(channel+y)/900)) * float32(1-i%3%2*2)
	}
	for _, depth := range []string{"half", "float"} {
		path := oiiotool(t, asTIFF(t, m), "--compression piz -d "+depth, "theirs.exr")
		r := open(t, path)
		imagetest.Same(t, r, readByOpenImageIO(t, path))
		decoder := bandDecoder{index: noBand}
		expect.NoError(t, decoder.load(r, 0))
		if len(decoder.piz.ranked) <= 1<<14 {
			t.Errorf("the %s chunk has only %d different words, or is not compressed", depth, len(decoder.piz.ranked))
		}
	}
}

func TestReadsTheLargestLevelOfATexture(t *testing.T) {
	t.Parallel()
	path := imagetest.Path(t, "texture.exr")
	imagetest.Run(t, testenv.Program(t, "oiiotool"), asTIFF(t, patchy()), "--tile", "16", "16", "-d", "float", "-otex", path)
	imagetest.Same(t, open(t, path), patchy())
}

func TestUnsignedSamplesAreCounts(t *testing.T) {
	t.Parallel()
	m := &raster.Image{Width: 3, Height: 1, Channels: 1, Pix: []float32{0, 0.25, 1}}
	r := open(t, oiiotool(t, asTIFF(t, m), "-d uint32", "theirs.exr"))
	expect.Equal(t, "float", r.Info().Float, false)
	m.Pix = []float32{0, 1 << 30, 1 << 32} // OpenImageIO scales 1 to the largest
	imagetest.Same(t, r, m)
}

func TestRefusesWhatElseOpenImageIOWrites(t *testing.T) {
	for options, want := range map[string]string{
		"--compression dwab": "lossy DWAB", "-d half --compression b44": "lossy B44",
		"--dup --siappend": "several parts",
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			_, err := openBytes(imagetest.Contents(t, oiiotool(t, asTIFF(t, patchy()), options, "theirs.exr")))
			expect.Error(t, err, want)
		})
	}
}
