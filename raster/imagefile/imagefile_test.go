package imagefile

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/tiff"
)

// save gives the file a name that says nothing of its format.
func save(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "frame.dat")
	expect.NoError(t, os.WriteFile(path, data, 0o600))
	return path
}

func load(t *testing.T, open func(string) (*File, error), path string) (*raster.Image, Info) {
	t.Helper()
	f, err := open(path)
	expect.NoError(t, err)
	defer f.Close()
	m, err := raster.Load(t.Context(), f)
	expect.NoError(t, err)
	return m, f.Info()
}

func asPNG(t testing.TB, m image.Image) []byte {
	t.Helper()
	var out bytes.Buffer
	expect.NoError(t, png.Encode(&out, m))
	return out.Bytes()
}

func asTIFF(t testing.TB, channels int, samples []float32, kind tiff.SampleType, fields ...tiff.Field) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.tif")
	m := &raster.Image{Width: len(samples) / channels, Height: 1, Channels: channels, Pix: samples}
	expect.NoError(t, tiff.WriteFile(t.Context(), path, m, kind, fields...))
	data, err := os.ReadFile(path)
	expect.NoError(t, err)
	return data
}

type example struct {
	file     []byte
	channels int
	maxValue float64
	want     []float32
}

func examples(t testing.TB) map[string]example {
	one := image.Rect(0, 0, 1, 1)
	var flatJPEG bytes.Buffer
	expect.NoError(t, jpeg.Encode(&flatJPEG, &image.Gray{Pix: []byte{77}, Stride: 1, Rect: one}, &jpeg.Options{Quality: 100}))
	const tagExtraSamples = 338
	return map[string]example{
		"PNG grey 16": {asPNG(t, &image.Gray16{Pix: []byte{1, 2}, Stride: 2, Rect: one}), 1, 65535, []float32{258}},
		"PNG alpha":   {asPNG(t, &image.NRGBA{Pix: []byte{200, 100, 50, 3}, Stride: 4, Rect: one}), 3, 255, []float32{200, 100, 50}},
		"PNG alpha 16": {
			asPNG(t, &image.NRGBA64{Pix: []byte{1, 1, 0, 2, 255, 255, 0, 0}, Stride: 8, Rect: one}), 3, 65535, []float32{257, 2, 65535},
		},
		"PNG palette":  {asPNG(t, image.NewPaletted(one, color.Palette{color.NRGBA{9, 8, 7, 1}})), 3, 255, []float32{9, 8, 7}},
		"JPEG grey":    {flatJPEG.Bytes(), 1, 255, []float32{77}},
		"PGM 12 bits":  {[]byte("P5 # a note\n2 1\n4095\n\x0f\xff\x00\x0a"), 1, 4095, []float32{4095, 10}},
		"PGM of space": {[]byte("P5\n2 1\n255\n\n "), 1, 255, []float32{10, 32}},
		"PGM CR LF":    {[]byte("P5\r\n2 1\r\n255\r\n\x01\x02"), 1, 255, []float32{1, 2}},
		"PGM text":     {[]byte("P2\n2 1\n1000\n999 7"), 1, 1000, []float32{999, 7}},
		"PPM":          {[]byte("P6\n1 1\n255\n\x01\x02\x03"), 3, 255, []float32{1, 2, 3}},
		"PPM text":     {[]byte("P3 1 1 9 1 2 3"), 3, 9, []float32{1, 2, 3}},
		"EXR":          {asEXR(t, -1, 2, 3), 3, 0, []float32{-1, 2, 3}},
		"NPY":          {asNPY(t, -1, 2, 3), 3, 0, []float32{-1, 2, 3}},
		"PNG text":     {pngWith(t, "zTXt", "Description\x00\x00"+deflated(t, "note")), 1, 255, []float32{0}},
		"TIFF inks":    {asTIFF(t, 4, []float32{0, 1, 2, 255}, tiff.Uint8, photometricTag(tiff.CMYK)), 4, 255, []float32{0, 1, 2, 255}},
		"TIFF Lab":     {asTIFF(t, 3, []float32{255, -9, 9}, tiff.CIELab8), 3, 255, []float32{255, -9, 9}},
		"TIFF ICC Lab": {asTIFF(t, 3, []float32{255, 200, 9}, tiff.Uint8, photometricTag(tiff.ICCLab)), 3, 255, []float32{255, 200, 9}},
		"TIFF float":   {asTIFF(t, 1, []float32{-1.5}, tiff.Float32), 1, 0, []float32{-1.5}},
		"TIFF alpha": {
			asTIFF(t, 2, []float32{1, 2, 3, 4}, tiff.Uint16, tiff.Shorts(tagExtraSamples, 2)), 1, 65535, []float32{1, 3},
		},
	}
}

func TestStoredValues(t *testing.T) {
	for name, c := range examples(t) {
		m, info := load(t, Open, save(t, c.file))
		if !slices.Equal(m.Pix, c.want) || m.Channels != c.channels || info.MaxValue != c.maxValue ||
			!strings.HasPrefix(name, info.Format+" ") && name != info.Format || info.Pages != 1 {
			t.Errorf("%s: got %+v, %+v", name, m, info)
		}
	}
}

func TestTruncatedFilesAreRefusedAtOpen(t *testing.T) {
	for name, c := range examples(t) {
		needed := len(c.file) - 1
		if strings.HasPrefix(name, "TIFF") {
			needed = len(c.file) - 16 // the resolution, which is not read
		}
		for n := 8; n < needed; n++ {
			if _, err := decodeBytes(c.file[:n]); err == nil || !strings.Contains(err.Error(), "truncated") {
				t.Fatalf("%s cut to %d of %d bytes: %v", name, n, len(c.file), err)
			}
		}
	}
}

func TestGreyStoredAsRGBIsAFrame(t *testing.T) {
	m, _ := load(t, OpenFrame, save(t, []byte("P3 2 1 255 5 5 5 9 9 9")))
	if m.Channels != 1 || !slices.Equal(m.Pix, []float32{5, 9}) {
		t.Errorf("got %+v", m)
	}
	nan := float32(math.NaN())
	if m, _ := load(t, OpenFrame, save(t, asTIFF(t, 3, []float32{nan, nan, nan}, tiff.Float32))); m.Channels != 1 {
		t.Errorf("got %+v", m)
	}
}

var imageJ = tiff.Text(tiff.TagDescription, "ImageJ=1.53\nimages=900\nslices=900\n")

func TestPageCutFromAnImageJStackIsAFrame(t *testing.T) {
	if m, _ := load(t, OpenFrame, save(t, asTIFF(t, 1, make([]float32, 1000), tiff.Uint8, imageJ))); m.Width != 1000 {
		t.Errorf("got %+v", m.Shape())
	}
}

func TestRefusalsNameFileAndCause(t *testing.T) {
	pngOfSize := func(size string) []byte {
		file := examples(t)["PNG grey 16"].file
		copy(file[16:], size)
		return file
	}
	photometric := func(p tiff.Photometric) []byte {
		return asTIFF(t, 1, []float32{1}, tiff.Float32, tiff.Shorts(tiff.TagPhotometric, uint16(p)))
	}
	truncated := tiff.Text(tiff.TagDescription, `{"truncated": true, "shape": [5, 1, 1]}`) // as tifffile writes it
	for want, path := range map[string]string{
		"cannot read":       filepath.Join(t.TempDir(), "absent.tif"),
		"not a plain file":  t.TempDir(),
		"empty":             save(t, nil),
		"known format":      save(t, []byte("wavelength,value")),
		"pixel 0, 39 is":    save(t, fmt.Appendf(nil, "P3 1 40 9 %s 1 1 2", strings.Repeat("1 1 1 ", 39))),
		"2 channels":        save(t, asTIFF(t, 2, []float32{1, 1}, tiff.Uint8)),
		"past the limit":    save(t, pngOfSize("\x00\x01\x00\x00\x00\x01\x00\x00")),
		"truncated":         save(t, pngOfSize("\x00\x00\x40\x00\x00\x00\x40\x00")),
		"damaged":           save(t, pngOfSize("\x00\x00\x00\x02")),
		"wrong byte order":  save(t, []byte("P5 1 1 4095\n\xff\x0f")),
		"several pictures":  save(t, []byte("P5 1 1 255\naP5 1 1 255\nb")),
		"text mode":         save(t, []byte("P5 2 1 255\r\n\r\nb")),
		"mosaic":            save(t, photometric(tiff.ColorFilter)),
		"zero is white":     save(t, photometric(tiff.WhiteIsZero)),
		"its first picture": save(t, asTIFF(t, 1, []float32{1}, tiff.Uint8, truncated)),
		"lists only":        save(t, asTIFF(t, 1, []float32{1}, tiff.Uint8, imageJ)),
	} {
		if _, err := OpenFrame(path); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestStack(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "stack.tif"))
	expect.NoError(t, err)
	defer file.Close()
	w, err := tiff.NewWriter(file, raster.Shape{Width: 1, Height: 1, Channels: 1}, tiff.Uint8)
	expect.NoError(t, err)
	expect.NoError(t, w.WriteRows(0, []float32{1}))
	expect.NoError(t, w.AddBytePage(t.Context(), func(_ int, row []byte) { row[0] = 2 }))
	expect.NoError(t, w.Finish())
	m, info := load(t, func(path string) (*File, error) { return OpenPage(path, 1) }, file.Name())
	if m.Pix[0] != 2 || info.Pages != 2 {
		t.Errorf("got %+v, %+v", m, info)
	}
	if _, err := OpenFrame(file.Name()); err == nil || !strings.Contains(err.Error(), "stack of 2") {
		t.Errorf("as a frame: %v", err)
	}
	for _, path := range []string{file.Name(), save(t, []byte("P2 1 1 1 1"))} {
		if _, err := OpenPage(path, 2); err == nil || !strings.Contains(err.Error(), "no page 2") {
			t.Errorf("past the last page: %v", err)
		}
	}
}

func decodeBytes(file []byte) (picture, error) {
	return decode(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))), 0)
}

func FuzzDecode(f *testing.F) {
	for _, c := range examples(f) {
		f.Add(c.file)
	}
	var colourJPEG bytes.Buffer
	expect.NoError(f, jpeg.Encode(&colourJPEG, image.NewRGBA(image.Rect(0, 0, 3, 3)), nil))
	f.Add(colourJPEG.Bytes())
	f.Add([]byte(greyBMP))
	f.Fuzz(func(t *testing.T, file []byte) {
		pic, err := decodeBytes(file)
		if err != nil {
			return
		}
		shape := pic.source.Shape()
		expect.NoError(t, shape.Check())
		_ = pic.source.ReadRows(shape.Height-1, shape.Height, make([]float32, shape.RowLen()))
	})
}
