package importop

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"image"
	"image/jpeg"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/envi"
	"github.com/tristim/tristim/raster/imagefile"
	"github.com/tristim/tristim/raster/npy"
	"github.com/tristim/tristim/raster/tiff"
)

// saveFITS writes 16-bit counts. The cards have spaces between them.
func saveFITS(t *testing.T, name, cards string, width int, counts ...int16) {
	var header string
	for card := range strings.FieldsSeq(fmt.Sprintf("SIMPLE=T BITPIX=16 NAXIS=2 NAXIS1=%d NAXIS2=%d %s", width, len(counts)/width, cards)) {
		keyword, value, _ := strings.Cut(card, "=")
		header += fmt.Sprintf("%-8s= %-70s", keyword, value)
	}
	data, err := binary.Append(fmt.Appendf(nil, "%-2880s", header+"END"), binary.BigEndian, counts)
	expect.NoError(t, err)
	expect.NoError(t, os.WriteFile(name, data, 0o600))
}

// saveRGB writes 16-bit pictures of one pixel.
func saveRGB(t *testing.T, pixels map[string][3]float32) {
	for name, rgb := range pixels {
		img := &raster.Image{Width: 1, Height: 1, Channels: 3, Pix: rgb[:]}
		expect.NoError(t, tiff.WriteFile(t.Context(), name+".tif", img, tiff.Uint16))
	}
}

func imported(t *testing.T, options Options, paths ...string) *capture.Shoot {
	t.Helper()
	result, err := Run(t.Context(), Request{Options: options, Paths: paths, Output: filepath.Join(t.TempDir(), "shoot"), NoAlign: true})
	expect.NoError(t, err)
	shoot, err := capture.Open(result.Shoot)
	expect.NoError(t, err)
	return shoot
}

func refusal(t *testing.T, options Options, paths ...string) error {
	_, err := NewPlan(t.Context(), paths, options)
	return err
}

// contents lists each light frame's filter and samples.
func contents(t *testing.T, shoot *capture.Shoot) string {
	t.Helper()
	var frames []string
	for _, filter := range shoot.Filters() {
		for _, f := range shoot.FramesOf(capture.Light, filter) {
			file, err := imagefile.OpenFrame(shoot.Path(f.File))
			expect.NoError(t, err)
			img, err := raster.Load(t.Context(), file)
			expect.NoError(t, err)
			expect.NoError(t, file.Close())
			frames = append(frames, fmt.Sprint(filter, img.Pix))
		}
	}
	return strings.Join(frames, " ")
}

// corrected returns the first row as later steps see it, and which of its pixels are flagged.
func corrected(t *testing.T, shoot *capture.Shoot, width int) ([]float32, []bool) {
	t.Helper()
	channels, err := linear.Open(t.Context(), shoot)
	expect.NoError(t, err)
	defer channels.Close()
	img, mask, err := channels.Load(t.Context(), raster.Region{0, 0, width, 1})
	expect.NoError(t, err)
	var flagged []bool
	for x := range width {
		flagged = append(flagged, mask.At(x, 0) != 0)
	}
	return img.Pix, flagged
}

func TestMosaicsAreBinned(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct{ cards, bayer, want string }{
		{cards: "BAYERPAT='RGGB'", want: "R[1 40] G[6 95] B[20 300]"},
		{cards: "BAYERPAT='gbrg' ROWORDER='TOP-DOWN'", want: "R[10 140] G[10.5 170] B[2 50]"},
		{cards: "BAYERPAT='RGGB' XBAYROFF=1", want: "R[2 50] G[10.5 170] B[10 140]"},
		{cards: "BAYERPAT='RGGB' XBAYROFF=-1 YBAYROFF=3", want: "R[20 300] G[6 95] B[1 40]"},
		{cards: "BAYERPAT='RGGB' ROWORDER='BOTTOM-UP'", want: "R[7 40] G[74 30] B[300 20]"},
		{bayer: "BGGR", want: "R[20 300] G[6 95] B[1 40]"},
		{cards: "BAYERPAT='CYGM'", bayer: "RGGB", want: "R[1 40] G[6 95] B[20 300]"},
	} {
		saveFITS(t, "a.fits", c.cards, 3, 1, 2, 3, 10, 20, 30, 40, 50, 60, 140, 300, 900, 7, 8, 9)
		shoot := imported(t, Options{Bayer: c.bayer}, "a.fits")
		expect.Equal(t, c.cards+c.bayer, contents(t, shoot), c.want)
		expect.Equal(t, "version", shoot.Version, 1)
	}
	for _, pattern := range []string{"CYGM", "RGBG", "GGRGGBGGBGGRBRGRBG"} {
		saveFITS(t, "a.fits", "BAYERPAT='"+pattern+"'", 2, 1, 2, 3, 4)
		expect.Error(t, refusal(t, Options{}, "a.fits"), pattern, "only a Bayer pattern")
	}
	saveFITS(t, "a.fits", "BAYERPAT='RGGB'", 2, 1, 2, 3, 4)
	saveFITS(t, "dark.fits", "", 2, 1, 2, 3, 4)
	expect.Error(t, refusal(t, Options{}, "."), "dark.fits is a monochrome frame", "--bayer")
}

func TestOneClippedGreenClipsItsBin(t *testing.T) {
	t.Chdir(t.TempDir())
	for cards, clipped := range map[string]int16{"SATURATE=3000": 3000, "": 4095, "PEDESTAL=1": math.MaxInt16} {
		saveFITS(t, "a.fits", "BAYERPAT='RGGB' "+cards, 6, 9, 2000, 9, clipped, 9, 2000, 2100, 9, 2000, 9, clipped, 9)
		_, flagged := corrected(t, imported(t, Options{}, "a.fits"), 3)
		expect.Equal(t, cards, fmt.Sprint(flagged), "[false true true]")
	}
}

func TestGainOutlivesTheSplit(t *testing.T) {
	t.Chdir(t.TempDir())
	for card, want := range map[string]string{"ISOSPEED=400": "version 1, ISO 400", "EGAIN=0.5": "version 2, 0.5 e/ADU"} {
		saveFITS(t, "a.fits", "BAYERPAT='RGGB' "+card, 2, 1, 2, 3, 4)
		shoot := imported(t, Options{}, "a.fits")
		file, err := imagefile.Open(shoot.Path(shoot.Frames[1].File))
		expect.NoError(t, err)
		expect.Equal(t, card, fmt.Sprintf("version %d, %s%s", shoot.Version, shoot.Frames[1].Gain, file.Info().Gain), want)
		expect.NoError(t, file.Close())
	}
}

// A camera whose colour filters were removed still states a pattern.
func TestStrippedSensorStaysMonochrome(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct {
		red     int16
		bayer   string
		filters int
	}{{red: 100, filters: 3}, {red: 900, filters: 9}, {red: 900, bayer: NoBayer, filters: 3}, {red: 100, bayer: "RGGB", filters: 9}} {
		rows := slices.Concat(slices.Repeat([]int16{c.red, 100}, 8), slices.Repeat([]int16{100, 101}, 8))
		for _, name := range []string{"X", "Y", "Z"} {
			saveFITS(t, name+".fits", "BAYERPAT='RGGB'", 16, slices.Repeat(rows, 8)...)
		}
		expect.Equal(t, fmt.Sprint(c), len(imported(t, Options{Bayer: c.bayer}, ".").Filters()), c.filters)
	}
}

func TestSixChannelsShareTheirDark(t *testing.T) {
	t.Chdir(t.TempDir())
	saveRGB(t, map[string][3]float32{"warm": {110, 220, 330}, "cool": {410, 520, 630}, "dark": {10, 20, 30}, "flat": {5010, 6020, 7030}})
	options := Options{Filters: []string{"warm", "cool"}, Exposures: []Exposure{{Of: "warm", Time: 1}, {Of: "cool", Time: 2}, {Of: "cool-B", Time: 4}}}
	shoot := imported(t, options, ".")
	expect.Equal(t, "filters", fmt.Sprint(shoot.Filters()), "[warm-R warm-G warm-B cool-R cool-G cool-B]")
	expect.Equal(t, "flat", shoot.FramesOf(capture.Flat, "cool-G")[0].File, "flat_G.tif")
	pixel, _ := corrected(t, shoot, 1)
	expect.Equal(t, "counts a second", fmt.Sprintf("%.2f", pixel), "[100.00 200.00 300.00 200.00 250.00 150.00]")

	saveRGB(t, map[string][3]float32{"dark_cool": {110, 110, 110}}) // grey, and so read as monochrome anywhere else
	pixel, _ = corrected(t, imported(t, options, "warm.tif", "cool.tif", "dark_cool.tif"), 1)
	expect.Equal(t, "counts a second", fmt.Sprintf("%.2f", pixel), "[0.00 110.00 220.00 150.00 205.00 130.00]")
}

func TestSeveralColourPicturesAreNotGuessedAt(t *testing.T) {
	t.Chdir(t.TempDir())
	saveRGB(t, map[string][3]float32{"a_1s": {1, 2, 3}, "a_2s": {4, 5, 6}, "c_4s": {7, 8, 9}})
	expect.Error(t, refusal(t, Options{}, "a_1s.tif", "c_4s.tif"), "--filters", "--bracket")
	expect.Error(t, refusal(t, Options{Filters: []string{"u", "v"}}, "c_4s.tif"), "2 filters for the 3 channels")
	expect.Equal(t, "said", contents(t, imported(t, Options{Bracket: true}, "a_1s.tif", "c_4s.tif")), "R[1] R[7] G[2] G[8] B[3] B[9]")
	expect.Equal(t, "evident", contents(t, imported(t, Options{}, "a_1s.tif", "a_2s.tif")), "R[1] R[4] G[2] G[5] B[3] B[6]")
	expect.Equal(t, "dealt", contents(t, imported(t, Options{Filters: []string{"u", "v"}, Bands: []string{"red", "3"}}, "a_1s.tif", "c_4s.tif")),
		"u-R[1] u-B[3] v-R[7] v-B[9]")
	saveRGB(t, map[string][3]float32{"a": {1, 2, 3}, "b": {4, 5, 6}})
	expect.Contains(t, contents(t, imported(t, Options{Filters: []string{"u", "v"}}, "a.tif", "b.tif")), "u-B[3] v-R[4]")
	expect.Equal(t, "renamed", contents(t, imported(t, Options{Filters: []string{"u", "v", "w"}}, "c_4s.tif")), "u[7] v[8] w[9]")
}

func saveJPEG(t *testing.T, name string) {
	var data bytes.Buffer
	img := &image.RGBA{Pix: []byte{200, 90, 20, 255}, Stride: 4, Rect: image.Rect(0, 0, 1, 1)}
	expect.NoError(t, jpeg.Encode(&data, img, nil))
	expect.NoError(t, os.WriteFile(name, data.Bytes(), 0o600))
}

func TestGammaOutlivesTheSplit(t *testing.T) {
	t.Chdir(t.TempDir())
	saveJPEG(t, "a.jpg")
	expect.Equal(t, "JPEG", imported(t, Options{}, "a.jpg").AllWarnings()[0].Code, "gamma-tag")
	expect.NoError(t, os.WriteFile("b.ppm", []byte("P3 1 1 255 1 2 3\n"), 0o600))
	expect.Equal(t, "8 bits", imported(t, Options{}, "b.ppm").AllWarnings()[0].Code, "gamma-likely")
	saveRGB(t, map[string][3]float32{"c": {1, 2, 3}})
	expect.Equal(t, "16 bits", len(imported(t, Options{}, "c.tif").AllWarnings()), 0)
}

func TestPreviewsAreSkipped(t *testing.T) {
	t.Chdir(t.TempDir())
	saveJPEG(t, "a.jpg")
	saveFITS(t, "a.fits", "BAYERPAT='RGGB'", 2, 1, 2, 3, 4)
	plan, err := NewPlan(t.Context(), []string{"."}, Options{})
	expect.NoError(t, err)
	expect.Equal(t, "skipped", fmt.Sprint(plan.Skipped), "[a.jpg: a colour picture]")
}

func TestENVICube(t *testing.T) {
	thousands := fmt.Sprint(slices.Repeat([]int{1000}, 8*8))
	for _, path := range []string{"testdata/cube.hdr", "testdata/cube.raw", "testdata"} {
		expect.Equal(t, path, contents(t, imported(t, Options{}, path)), fmt.Sprintf("450nm%s 550nm%[1]s 650nm%[1]s", thousands))
	}
}

func TestNoDataIsNeverAMeasurement(t *testing.T) {
	t.Chdir(t.TempDir())
	img := &raster.Image{Width: 2, Height: 1, Channels: 3, Pix: []float32{0.1, -0.2, 0.9, 0.4, float32(math.NaN()), 0.6}}
	expect.NoError(t, envi.WriteFile(t.Context(), "a.hdr", img, []float64{450, 550, 650}, ""))
	shoot := imported(t, Options{}, "a.hdr")
	pixels, flagged := corrected(t, shoot, 2)
	expect.Equal(t, "the good pixel", fmt.Sprint(pixels[:3], flagged), "[0.1 -0.2 0.9] [false true]")
	expect.Equal(t, "warning", shoot.AllWarnings()[0].Code, "no-data")

	expect.NoError(t, envi.WriteFile(t.Context(), "flat.hdr", img, []float64{450, 560, 650}, ""))
	expect.Error(t, refusal(t, Options{}, "."), "560nm", "the same bands")
}

func TestNumPyCube(t *testing.T) {
	t.Chdir(t.TempDir())
	img := raster.New(8, 3, 8)
	for i := range img.Pix {
		img.Pix[i] = float32(i)
	}
	expect.NoError(t, npy.WriteFile(t.Context(), "a.npy", img))
	expect.Error(t, refusal(t, Options{}, "a.npy"), "--band-axis")
	expect.Contains(t, contents(t, imported(t, Options{BandAxis: BandsFirst}, "a.npy")), "band2[64 65 66 ")
	options := Options{BandAxis: BandsLast, Bands: []string{"2-8/3"}, Filters: []string{"450nm", "550nm", "650nm"}}
	expect.Contains(t, contents(t, imported(t, options, "a.npy")), "450nm[1 9 17 ", "650nm[7 15 23 ")
}

func TestChoiceOfBands(t *testing.T) {
	t.Chdir(t.TempDir())
	var wavelengths, good []string
	for i := range 100 {
		wavelengths, good = append(wavelengths, fmt.Sprint(400+3*i)), append(good, fmt.Sprint(min(i%50, 1)))
	}
	header := "ENVI\nsamples = 1\nlines = 1\nbands = 100\ndata type = 1\ninterleave = bil\nwavelength = {%s}\nbbl = {%s}\n"
	expect.NoError(t, os.WriteFile("a.hdr", fmt.Appendf(nil, header, strings.Join(wavelengths, ","), strings.Join(good, ",")), 0o600))
	expect.NoError(t, os.WriteFile("a.bil", []byte(strings.Repeat("\x00\x01\x02\x03\x04\x05\x06\x07\x08\x09", 10)), 0o600))
	for list, want := range map[string]string{
		"100,1,7":            "400nm[0] 418nm[6] 697nm[9]",
		"2-22/10":            "403nm[1] 433nm[1] 463nm[1]",
		"545-557nm":          "547nm[9] 553nm[1] 556nm[2]",
		"500-600nm/50":       "499nm[3] 547nm[9] 601nm[7]",
		"452nm,600 nm,697nm": "451nm[7] 601nm[7] 697nm[9]",
	} {
		expect.Equal(t, list, contents(t, imported(t, Options{Bands: strings.Split(list, ",")}, "a.hdr")), want)
	}
	expect.Error(t, refusal(t, Options{}, "a.hdr"), "make 98 filters", "--bands")
	for item, want := range map[string]string{
		"0": "numbered from 1", "550": "ends in nm", "9-3": "must rise", "1-9/0": "at least 1", "900nm": "within 10 nm", "teal": "no band", "1-2": "make 2",
	} {
		expect.Error(t, refusal(t, Options{Bands: []string{item}}, "a.hdr"), want)
	}
}

func TestFailedSplitLeavesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	saveRGB(t, map[string][3]float32{"a": {1, 2, 3}, "dark": {0, 1, 0}})
	plan, err := NewPlan(t.Context(), []string{"."}, Options{})
	expect.NoError(t, err)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	expect.Error(t, plan.Write(cancelled, "shoot", false), "canceled")
	expect.NoError(t, os.Truncate("dark.tif", 9))
	expect.Error(t, plan.Write(t.Context(), "shoot", false), "dark.tif")
	left, err := os.ReadDir(".")
	expect.NoError(t, err)
	expect.Equal(t, "files", len(left), 2)
}
