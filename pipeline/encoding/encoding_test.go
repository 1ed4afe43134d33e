package encoding

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/imagefile"
	"github.com/tristim/tristim/raster/tiff"
)

var (
	usualD65 = colorimetry.XYZ{95.047, 100, 108.883}
	tungsten = colorimetry.XYZ{439.4, 400, 142.34}
)

// row is an image of one row.
func row(white colorimetry.XYZ, samples ...float32) *xyzimage.Image {
	return &xyzimage.Image{
		Source:   &raster.Image{Width: len(samples) / 3, Height: 1, Channels: 3, Pix: samples},
		Metadata: xyzimage.Metadata{White: white},
	}
}

// scene has random colours whose linear BT.709 RGB lie from low to high once they are adapted, dark ones the likeliest.
func scene(white colorimetry.XYZ, width, height int, low, high float64) *xyzimage.Image {
	random, pixels := rand.New(rand.NewPCG(1, 2)), raster.New(width, height, 3)
	draw := func() float64 { return low + (high-low)*random.Float64()*random.Float64() }
	toScene := colorimetry.SRGB().FromXYZ(white, colorimetry.Bradford).Inverse()
	eachPixel(func(colorimetry.XYZ) colorimetry.XYZ { return toScene.Apply(colorimetry.XYZ{draw(), draw(), draw()}) })(pixels.Pix)
	return &xyzimage.Image{Source: pixels, Metadata: xyzimage.Metadata{White: white, Absolute: true, Shoot: "Blüte", Simulated: true}}
}

func write(t *testing.T, img *xyzimage.Image, format, name string, options Options) (string, Report) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	report, err := Write(t.Context(), path, img, format, options)
	expect.NoError(t, err)
	return path, report
}

func samplesOf(t *testing.T, src raster.Source) []float64 {
	t.Helper()
	pixels, err := raster.Load(t.Context(), src)
	expect.NoError(t, err)
	samples := make([]float64, len(pixels.Pix))
	for i, v := range pixels.Pix {
		samples[i] = float64(v)
	}
	return samples
}

func storedSamples(t *testing.T, path string) []float64 {
	t.Helper()
	file, err := imagefile.Open(path)
	expect.NoError(t, err)
	defer file.Close()
	return samplesOf(t, file)
}

func open(t *testing.T, path string) *xyzimage.Image {
	t.Helper()
	img, err := Open(path)
	expect.NoError(t, err)
	t.Cleanup(func() { expect.NoError(t, img.Close()) })
	return img
}

// worstDeltaE compares two images, each adapted from its own white.
func worstDeltaE(t *testing.T, a, b *xyzimage.Image) (worst float64) {
	t.Helper()
	lab := func(img *xyzimage.Image, samples []float64) colorimetry.Lab {
		return colorimetry.Bradford.Matrix(img.Metadata.White, d65).Apply(colorimetry.XYZ(samples)).Lab(d65)
	}
	p, q := samplesOf(t, a), samplesOf(t, b)
	expect.Equal(t, "samples", len(q), len(p))
	for i := 0; i < len(p); i += 3 {
		worst = max(worst, colorimetry.DeltaE76(lab(a, p[i:]), lab(b, q[i:])))
	}
	return worst
}

func TestKnownCodes(t *testing.T) {
	nan := float32(math.NaN())
	// White, 18 % grey, the blue primary, twice the white, below black, and not a number.
	img := row(usualD65, 95.047, 100, 108.883, 17.10846, 18, 19.59894, 18.0481, 7.2192, 95.0532, 190.094, 200, 217.766, -0.95047, -1, -1.08883, nan, nan, nan)
	for _, c := range []struct {
		format  string
		codes   []float64
		clipped int
	}{
		{"shipp-xyz", []float64{57028, 60000, 65330, 10265, 10800, 11759, 10829, 4332, 57032, 65535, 65535, 65535, 0, 0, 0, 0, 0, 0}, 3},
		{"scid-xyz", []float64{65535, 65535, 65535, 11796, 11796, 11796, 12444, 4731, 57211, 65535, 65535, 65535, 0, 0, 0, 0, 0, 0}, 3},
		{"shipp-lab", []float64{255, 0, 0, 126, 0, 0, 82, 79, -108, 255, 0, 0, 0, 0, 0, 0, 0, 0}, 3},
		{"shipp-rgb", []float64{255, 255, 255, 104, 104, 104, 0, 0, 255, 255, 255, 255, 0, 0, 0, 0, 0, 0}, 3},
		{"scid-rgb", []float64{255, 255, 255, 104, 104, 104, 0, 0, 255, 255, 255, 255, 0, 0, 0, 0, 0, 0}, 3},
		{"srgb", []float64{255, 255, 255, 118, 118, 118, 0, 0, 255, 255, 255, 255, 0, 0, 0, 0, 0, 0}, 3},
		{"scrgb", []float64{12289, 12288, 12286, 5571, 5571, 5570, 4096, 4096, 12288, 20483, 20480, 20476, 4014, 4014, 4014, 0, 0, 0}, 1},
	} {
		path, report := write(t, img, c.format, "a.tif", Options{})
		expect.AllNear(t, c.format, storedSamples(t, path), c.codes, 0)
		expect.Equal(t, c.format+" clips", report.ClippedPixels, c.clipped)
	}
}

func TestEveryImageFormatReadsBack(t *testing.T) {
	img := scene(tungsten, 50, 70, 0, 1)
	img.Mask = raster.NewMask(70)
	img.Mask.SetRow(3, []raster.Flags{0, raster.Clipped, raster.Outside})
	for _, c := range []struct {
		format, file, described string
		options                 Options
		deltaE                  float64
	}{
		{"tiff", "a.tif", "xyz X", Options{}, 0},
		{"tiff", "a.TIFF", "xyy x", Options{Space: XYY}, 1e-3},
		{"tiff", "a.tif", "lab L*", Options{Space: Lab}, 1e-3},
		{"npy", "a.npy", "xyz X", Options{}, 0},
		{"npy", "a.npy", "lab L*", Options{Space: Lab}, 1e-3},
		{"exr", "a.exr", "xyz X", Options{}, 1e-3},
		{"exr", "a.exr", "xyz X", Options{Half: true}, 0.2},
		{"shipp-xyz", "a.tif", "shipp-xyz X", Options{}, 0.1},
		{"scid-xyz", "a.tif", "scid-xyz X", Options{}, 0.1},
		{"scrgb", "a.tif", "scrgb R", Options{}, 0.2},
		{"shipp-lab", "a.tif", "shipp-lab L*", Options{}, 0.75},
		{"shipp-rgb", "a.tif", "shipp-rgb R", Options{}, 1.5},
		{"scid-rgb", "a.tif", "scid-rgb R", Options{}, 1.5},
		{"srgb", "a.tif", "srgb R", Options{}, 1},
		{"srgb", "a.png", "srgb R", Options{}, 1},
	} {
		t.Run(c.format+c.file+string(c.options.Space), func(t *testing.T) {
			path, report := write(t, img, c.format, c.file, c.options)
			back := open(t, path)
			expect.Equal(t, "clipped", report.ClippedPixels, 0)
			expect.AtMost(t, "delta E", worstDeltaE(t, img, back), c.deltaE)
			expect.Equal(t, "shoot", back.Metadata.Shoot, "Blüte")
			expect.Equal(t, "simulated", back.Metadata.Simulated, true)

			format, _ := Find(c.format)
			white, unmarked := tungsten, 2
			if format.IsD65() {
				white = d65
			}
			if c.format == "tiff" && c.options.Space == "" {
				unmarked = 0
			}
			expect.Equal(t, "flags", [3]raster.Flags{back.Mask.At(0, 3), back.Mask.At(1, 3), back.Mask.At(2, 3)}, [3]raster.Flags{0, raster.Clipped, raster.Outside})
			expect.AllNear(t, "white", back.Metadata.White[:], white[:], 1e-9)
			expect.Equal(t, "absolute", back.Metadata.Absolute, !format.IsD65())
			expect.Equal(t, "unmarked", report.UnmarkedPixels, unmarked)

			description, err := Describe(path)
			expect.NoError(t, err)
			expect.Equal(t, "description", description.Name+" "+description.Channels[0], c.described)
			if format.IsD65() {
				again, _ := write(t, back, c.format, c.file, c.options)
				expect.AllNear(t, "codes of a second export", storedSamples(t, again), storedSamples(t, path), 0)
			}
		})
	}
}

func TestUnadaptedColoursKeepTheirWhite(t *testing.T) {
	for _, format := range []string{"scid-xyz", "shipp-lab", "scrgb"} {
		path, _ := write(t, row(tungsten, 219.7, 200, 71.17), format, "a.tif", Options{Adaptation: colorimetry.NoAdaptation})
		back := open(t, path)
		expect.AllNear(t, format, samplesOf(t, back), []float64{54.925, 50, 17.7925}, 0.3)
		expect.AllNear(t, "white", back.Metadata.White[:], []float64{109.85, 100, 35.585}, 1e-9)
	}
}

func TestHalfFloatsClipAtTheirLargest(t *testing.T) {
	path, report := write(t, row(colorimetry.XYZ{2, 2, 2}, 1, 1e6, -1e6, 2, 2, 2), "exr", "a.exr", Options{Half: true})
	expect.AllNear(t, "samples", storedSamples(t, path), []float64{0.5, 65504, -65504, 1, 1, 1}, 0)
	expect.Equal(t, "clipped", report.ClippedPixels, 1)
}

func TestCSV(t *testing.T) {
	img := row(colorimetry.XYZ{8, 8, 8}, 1, 2, 1, 3, 2, 3, 9, 9, 9, 1, 1, 1, float32(math.NaN()), 0, 0, 5, 5, 5)
	img.Mask = raster.NewMask(1)
	img.Mask.SetRow(0, []raster.Flags{2: raster.Clipped, 5: raster.Outside})
	const means = "row,column,left,top,width,height,pixels,"
	for want, options := range map[string]Options{
		"x,y,X,Y,Z,flags\n1,0,3,2,3,\n2,0,9,9,9,clipped\n":                                     {Region: &raster.Region{1, 0, 2, 1}},
		"x,y,chromaticity_x,chromaticity_y,Y,flags\n0,0,0.25,0.5,2,\n":                         {Region: &raster.Region{0, 0, 1, 1}, Space: XYY},
		means + "X,Y,Z\n1,1,0,0,2,1,2,2,2,2\n1,2,2,0,2,1,1,1,1,1\n1,3,4,0,2,1,0,NaN,NaN,NaN\n": {Grid: [2]int{1, 3}},
		means + "L*,a*,b*\n1,1,2,0,3,1,1,42,0,0\n":                                             {Region: &raster.Region{2, 0, 3, 1}, Grid: [2]int{1, 1}, Space: Lab},
	} {
		path, _ := write(t, img, "csv", "a.csv", options)
		text, err := os.ReadFile(path)
		expect.NoError(t, err)
		expect.Equal(t, "file", string(text), want)
	}
	huge := &xyzimage.Image{Source: &raster.Image{Width: 4000, Height: 3000, Channels: 3}}
	_, err := Write(t.Context(), filepath.Join(t.TempDir(), "a.csv"), huge, "csv", Options{})
	expect.Error(t, err, "12000000 lines", "--grid")
}

func TestFilesThatWouldBeMisreadAreRefused(t *testing.T) {
	img := row(usualD65, 1, 2, 3)
	path, _ := write(t, img, "tiff", "a.tif", Options{Space: Lab})
	_, err := xyzimage.Open(path)
	expect.Error(t, err, "holds lab")

	text, err := xyzimage.Metadata{White: usualD65, Encoding: xyzimage.Encoding{Name: "scrgb"}}.Text()
	expect.NoError(t, err)
	described := func(old, replacement string) []tiff.Field {
		return []tiff.Field{tiff.Text(tiff.TagDescription, strings.Replace(text, old, replacement, 1))}
	}
	for want, fields := range map[string][]tiff.Field{
		"changed its samples": described("", ""),
		"is not known":        described("scrgb", "aces"),
		"version 3":           described(`"version":1`, `"version":3`),
		"other than sRGB":     codecs["shipp-rgb"].fields(d65),
		"its primaries":       codecs["scid-xyz"].fields(d65)[1:],
	} {
		expect.NoError(t, tiff.WriteFile(t.Context(), path, img, tiff.Uint8, fields...))
		_, err := Open(path)
		expect.Error(t, err, path, want)
	}
}

func TestFlagsMustFitThePicture(t *testing.T) {
	img := row(usualD65, 1, 2, 3, 4, 5, 6)
	img.Mask = raster.NewMask(1)
	img.Mask.SetRow(0, []raster.Flags{0, raster.Clipped})
	cropped := row(usualD65, 1, 2, 3)
	cropped.Metadata = img.WithFlags()
	expect.Error(t, cropped.UnpackFlags(), "changed its size")
	cropped.Metadata.Flags.Width = 1
	expect.Error(t, cropped.UnpackFlags(), "damaged")
}

func BenchmarkWrite13Megapixels(b *testing.B) {
	img := scene(tungsten, 4256, 3056, -0.02, 1.2)
	for _, format := range Formats() {
		if !format.IsD65() {
			continue
		}
		b.Run(format.Name, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "a.tif")
			for b.Loop() {
				_, err := Write(b.Context(), path, img, format.Name, Options{})
				expect.NoError(b, err)
			}
		})
	}
}
