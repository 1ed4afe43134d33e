package envi

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
)

func load(t *testing.T, path string, bands ...int) (*Cube, *raster.Image) {
	t.Helper()
	cube, err := Open(path)
	expect.NoError(t, err)
	defer cube.Close()
	source, err := cube.Select(bands)
	expect.NoError(t, err)
	img, err := raster.Load(t.Context(), source)
	expect.NoError(t, err)
	return cube, img
}

func save(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, contents := range files {
		expect.NoError(t, os.WriteFile(name, []byte(contents), 0o600))
	}
}

// TestReadsWhatGDALWrites has GDAL rewrite one cube in each type and interleave. A value spells its own place.
func TestReadsWhatGDALWrites(t *testing.T) {
	translate := testenv.Program(t, "gdal_translate")
	t.Chdir(t.TempDir())
	original := raster.New(5, 40, 3)
	for i := range original.Pix {
		original.Pix[i] = float32(i%251 - 100)
	}
	expect.NoError(t, WriteFile(t.Context(), "original.img", original, []float64{450, 550, 650}, ""))
	for i, kind := range []string{"Byte", "Int16", "UInt16", "Int32", "UInt32", "Float32", "Float64"} {
		interleave := []string{"BSQ", "BIL", "BIP"}[i%3]
		output, err := exec.CommandContext(t.Context(), translate, "-of", "ENVI", "-ot", kind, "-a_nodata", "7",
			"-co", "INTERLEAVE="+interleave, "original.img", kind+".dat").CombinedOutput()
		if err != nil {
			t.Fatalf("%v: %s", err, output)
		}
		cube, img := load(t, kind+".hdr", 2, 0)
		expect.Contains(t, cube.Bands[1].Name, "550")
		for pixel := range 5 * 40 {
			for channel, band := range []int{2, 0} {
				want := original.Pix[3*pixel+band]
				if kind == "Byte" || kind[0] == 'U' {
					want = max(want, 0)
				}
				if want == 7 {
					want = float32(math.NaN())
				}
				expect.Equal(t, kind+" "+interleave, fmt.Sprint(img.Pix[2*pixel+channel]), fmt.Sprint(want))
			}
		}
	}
}

// twoByOne is a header whose data are sampleData: big-endian after 3 bytes, bands 1, -2 and 300, 9.
const (
	twoByOne = "ENVI\r\ndescription = {a = b,\r\n bands = 7}\r\n; lines = 9\r\nSamples = 2\r\nlines   = 1\r\nbands = 2\r\n" +
		"header  offset = 3\r\ndata type = 2\r\ninterleave = BSQ\r\nbyte order = 1\r\n"
	sampleData = "abc\x00\x01\xff\xfe\x01\x2c\x00\x09"
)

func TestHeaderKeys(t *testing.T) {
	for extra, want := range map[string]string{
		"": "[1 300 -2 9] [{ 0 false} { 0 false}] 32767",
		"wavelength = {\n0.45,\n0.5,\n}\nbbl = {1, 0}":             "[1 300 -2 9] [{ 450 false} { 500 true}] 32767",
		"wavelength units = Micrometers\nwavelength =\n{1, 2}":     "[1 300 -2 9] [{ 1000 false} { 2000 false}] 32767",
		"wavelength units = Wavenumber\nwavelength = {20000, 1e4}": "[1 300 -2 9] [{ 500 false} { 1000 false}] 32767",
		"wavelength = {1, 2}\nband names = {near IR, red}":         "[1 300 -2 9] [{near IR 0 false} {red 0 false}] 32767",
		"reflectance scale factor = 100\ndata ignore value = -2":   "[0.01 3 NaN 0.09] [{ 0 false} { 0 false}] 327.67",
		"data gain values = {2, 1}\ndata offset values = {0, 5}":   "[2 305 -4 14] [{ 0 false} { 0 false}] 32772",
		"interleave = bip": "[1 -2 300 9] [{ 0 false} { 0 false}] 32767",
		"byte order = 0":   "[256 11265 -257 2304] [{ 0 false} { 0 false}] 32767",
	} {
		save(t, map[string]string{"c.hdr": "\ufeff" + twoByOne + extra, "c.raw": sampleData})
		cube, img := load(t, "c.hdr", 0, 1)
		expect.Equal(t, extra, fmt.Sprint(img.Pix, cube.Bands, cube.MaxValue), want)
	}
}

func TestEitherFileOpensTheCube(t *testing.T) {
	for header, data := range map[string]string{"c.hdr": "c", "c.bil.hdr": "c.bil", "C.HDR": "C.IMG", "c.x.hdr": "c.x"} {
		save(t, map[string]string{header: twoByOne, data: sampleData, "c.png": sampleData})
		for _, path := range []string{header, data} {
			cube, _ := load(t, path, 0)
			expect.Equal(t, path, cube.DataPath, data)
		}
		_, err := Open("c.png")
		expect.Equal(t, "a picture of the same name is not the data", errors.Is(err, ErrNotENVI), true)
	}
}

func TestRefusals(t *testing.T) {
	for extra, want := range map[string]string{
		"data type = 6":                     "not a real number",
		"data type = 1":                     "accounts for 7",
		"lines = 2":                         "truncated",
		"lines = two":                       "not a whole number",
		"bands = 5000":                      "4096",
		"samples = 9999999":                 "limit",
		"byte order =":                      `does not give "byte order"`,
		"interleave =":                      "not bsq",
		"wavelength = {450}":                "1 values for 2 bands",
		"wavelength = {450, 550":            "never closed",
		"file compression = 1":              "gunzip",
		"major frame offsets = {0, 4}":      "frame offsets",
		"reflectance scale factor = 0":      "positive",
		"file type = ENVI Spectral Library": "library",
	} {
		save(t, map[string]string{"c.hdr": twoByOne + extra, "c.raw": sampleData})
		_, err := Open("c.hdr")
		expect.Error(t, err, "c.hdr", want)
	}
	save(t, map[string]string{"alone.hdr": twoByOne, "two.hdr": twoByOne, "two.raw": sampleData, "two.img": sampleData})
	_, err := Open("alone.hdr")
	expect.Error(t, err, "not beside it")
	_, err = Open("two.hdr")
	expect.Error(t, err, "two.img or two.raw")
}

func FuzzRead(f *testing.F) {
	f.Add(twoByOne+"wavelength = {450,\n550}\nband names = {a, b}\nbbl = {1, 0}\ndata ignore value = 9", []byte(sampleData))
	f.Add(strings.Replace(twoByOne, "BSQ", "bip", 1)+"data gain values = {1, 2}\nreflectance scale factor = 2", []byte(sampleData))
	f.Add(encodeHeader(raster.Shape{Width: 1, Height: 2, Channels: 1}, []float64{500}, "x"), make([]byte, 8))
	f.Fuzz(func(t *testing.T, text string, data []byte) {
		h, err := parseHeader(text)
		if err != nil {
			return
		}
		cube, err := newCube(h, bytes.NewReader(data), int64(len(data)))
		if err != nil {
			return
		}
		source, err := cube.Select([]int{len(cube.Bands) - 1, 0})
		expect.NoError(t, err)
		expect.NoError(t, source.ReadRows(0, cube.Height, make([]float32, 2*cube.Width*cube.Height)))
	})
}
