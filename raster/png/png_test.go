package png_test

import (
	"math"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/imagefile"
	"github.com/tristim/tristim/raster/internal/imagetest"
	"github.com/tristim/tristim/raster/png"
)

func write(t testing.TB, m *raster.Image, options png.Options) string {
	t.Helper()
	path := imagetest.Path(t, "ours.png")
	expect.NoError(t, png.WriteFile(t.Context(), path, m, options))
	return path
}

// open decodes with the standard library, which tests every checksum.
func open(t *testing.T, path string) *imagefile.File {
	t.Helper()
	f, err := imagefile.Open(path)
	expect.NoError(t, err)
	t.Cleanup(func() { _ = f.Close() })
	return f
}

func codes(width, height, channels, bits int) *raster.Image {
	m := imagetest.Scene(width, height, channels, float32(int(1)<<bits-1))
	for i, v := range m.Pix {
		m.Pix[i] = float32(int(v))
	}
	return m
}

func TestRoundTrip(t *testing.T) {
	for _, bits := range []int{8, 16} {
		for _, m := range []*raster.Image{codes(1, 1, 3, bits), codes(33, 64, 1, bits), codes(801, 161, 3, bits)} {
			f := open(t, write(t, m, png.Options{Bits: bits}))
			imagetest.Same(t, f, m)
			expect.Equal(t, "sRGB", f.Info().SRGB, false)
		}
	}
}

func TestCodesAreRoundedAndHeld(t *testing.T) {
	m := &raster.Image{Width: 5, Height: 1, Channels: 1, Pix: []float32{-3, 1.49, 1.5, 300, float32(math.NaN())}}
	f := open(t, write(t, m, png.Options{Bits: 8}))
	m.Pix = []float32{0, 1, 2, 255, 0}
	imagetest.Same(t, f, m)
}

func TestChunks(t *testing.T) {
	info := open(t, write(t, codes(1, 1, 3, 8), png.Options{Bits: 8, SRGB: true, Description: "ΔE\ncd/m²"})).Info()
	expect.Equal(t, "sRGB", info.SRGB, true)
	expect.Equal(t, "description", info.Description, "ΔE\ncd/m²")
	expect.Equal(t, "chromaticities", *info.Chromaticities, [4][2]float64{{0.64, 0.33}, {0.3, 0.6}, {0.15, 0.06}, {0.3127, 0.329}})
}

func TestRefusals(t *testing.T) {
	path := imagetest.Path(t, "a.png")
	expect.Error(t, png.WriteFile(t.Context(), path, raster.New(1, 1, 3), png.Options{Bits: 12}), path, "not 12")
	expect.Error(t, png.WriteFile(t.Context(), path, raster.New(1, 1, 4), png.Options{Bits: 8}), path, "4 channels")
}

func TestLibpngReadsWhatWeWrite(t *testing.T) {
	convert := testenv.Program(t, "convert")
	for _, bits := range []int{8, 16} {
		m, theirs := codes(301, 100, 3, bits), imagetest.Path(t, "theirs.ppm")
		path := write(t, m, png.Options{Bits: bits, SRGB: true, Description: "scene"})
		expect.Equal(t, "warnings", imagetest.Run(t, convert, path, theirs), "")
		imagetest.Same(t, open(t, theirs), m)
		expect.Contains(t, imagetest.Run(t, convert, path, "-verbose", "info:"), "png:sRGB: intent=1", "gamma=0.45455")
		expect.Contains(t, imagetest.Run(t, testenv.Program(t, "oiiotool"), "--info", "-v", path), "ImageDescription", "scene")
	}
}

func Benchmark13Megapixels(b *testing.B) {
	for name, bits := range map[string]int{"8 bits": 8, "16 bits": 16} {
		b.Run(name, func(b *testing.B) {
			m := codes(4256, 3072, 3, bits)
			for b.Loop() {
				write(b, m, png.Options{Bits: bits})
			}
		})
	}
}
