package exr

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/imagetest"
)

var xyzOptions = Options{
	Chromaticities: &[4][2]float64{{1, 0}, {0, 1}, {0, 0}, {0.375, 0.25}},
	AdoptedNeutral: &[2]float64{0.3125, 0.5}, WhiteLuminance: 80, Comments: "cd/m²",
}

func write(t testing.TB, m *raster.Image, options Options) string {
	t.Helper()
	path := imagetest.Path(t, "ours.exr")
	expect.NoError(t, WriteFile(t.Context(), path, m, options))
	return path
}

func openBytes(file []byte) (*Reader, error) {
	return NewReader(bytes.NewReader(file), int64(len(file)))
}

func open(t testing.TB, path string) *Reader {
	t.Helper()
	r, err := openBytes(imagetest.Contents(t, path))
	expect.NoError(t, err)
	return r
}

// randomBits is an image that cannot be compressed.
func randomBits() *raster.Image {
	m, random := raster.New(9, 17, 3), rand.New(rand.NewPCG(1, 2))
	for i := range m.Pix {
		m.Pix[i] = math.Float32frombits(random.Uint32())
	}
	return m
}

func TestRoundTrip(t *testing.T) {
	for _, m := range []*raster.Image{imagetest.Scene(1, 1, 3, 9), imagetest.Scene(67, 131, 3, -9), randomBits()} {
		r := open(t, write(t, m, xyzOptions))
		imagetest.Same(t, r, m)
		info := r.Info()
		expect.Equal(t, "chromaticities", *info.Chromaticities, *xyzOptions.Chromaticities)
		expect.Equal(t, "neutral", *info.AdoptedNeutral, *xyzOptions.AdoptedNeutral)
		expect.Equal(t, "luminance", info.WhiteLuminance, 80)
		expect.Equal(t, "comments", info.Comments, "cd/m²")
	}
}

func TestAnyRowsCanBeRead(t *testing.T) {
	m := imagetest.Scene(20, 37, 3, 1)
	r := open(t, write(t, m, Options{}))
	for y := m.Height - 3; y >= 0; y-- {
		got := make([]float32, 3*m.Shape().RowLen())
		expect.NoError(t, r.ReadRows(y, y+3, got))
		expect.Equal(t, "the rows match", slices.Equal(got, m.Rows(y, y+3)), true)
	}
	expect.Error(t, r.ReadRows(36, 38, m.Pix), "rows 36 to 37")
}

func TestOnlyThreeChannelsAreWritten(t *testing.T) {
	expect.Error(t, WriteFile(t.Context(), imagetest.Path(t, "a.exr"), raster.New(1, 1, 2), Options{}), "a.exr", "2 channels")
}

// handMade returns a file of 2x1 pixels whose one chunk holds data, and whose half channels have the given names.
func handMade(method compression, names, data string) []byte {
	var list []byte
	for name := range strings.FieldsSeq(names) {
		list = appendIntegers(append(list, name+"\x00"...), int(typeHalf), 0, 1, 1)
	}
	file := appendIntegers([]byte(signature+"\x02\x00\x00\x00channels\x00chlist\x00"), len(list)+1)
	file = append(append(file, list...), "\x00compression\x00compression\x00\x01\x00\x00\x00"...)
	file = appendIntegers(append(append(file, byte(method)), "dataWindow\x00box2i\x00"...), 16, -1, -5, 0, -5)
	file = appendIntegers(append(file, 0), len(file)+1+offsetBytes, 0, -5, len(data))
	return append(file, data...)
}

const ones, twos, fours = "\x00\x3c\x00\x3c", "\x00\x40\x00\x40", "\x00\x44\x00\x44"

func TestChannelsAreChosenByName(t *testing.T) {
	for names, want := range map[string][]float32{
		"B G R": {4, 2, 1}, "b g r": {4, 2, 1}, "X Y Z": {1, 2, 4}, "A Y Z": {2}, "A u v": {2, 4},
	} {
		r, err := openBytes(handMade(compressionNone, names, ones+twos+fours))
		expect.NoError(t, err)
		imagetest.Same(t, r, &raster.Image{Width: 2, Height: 1, Channels: len(want), Pix: slices.Repeat(want, 2)})
	}
}

func TestEveryTruncationIsFoundAtOpen(t *testing.T) {
	file := imagetest.Contents(t, write(t, imagetest.Scene(3, 20, 3, 1), xyzOptions))
	for n := range file {
		_, err := openBytes(file[:n])
		expect.Error(t, err, "truncated")
	}
}

func TestRefusals(t *testing.T) {
	good := imagetest.Contents(t, write(t, raster.New(40, 20, 3), xyzOptions))
	after := func(marker, replacement string) []byte {
		file := slices.Clone(good)
		copy(file[bytes.Index(file, []byte(marker))+len(marker):], replacement)
		return file
	}
	const window = "dataWindow\x00box2i\x00\x10\x00\x00\x00"
	for want, file := range map[string][]byte{
		"not an OpenEXR":      []byte("something else"),
		"version 3":           after(signature, "\x03"),
		"tiles":               after(signature, "\x02\x02"),
		"deep":                after(signature, "\x02\x08"),
		"several parts":       after(signature, "\x02\x10"),
		"unknown flags":       after(signature, "\x02\x20"),
		"PXR24":               handMade(5, "Y", ones),
		"compression 99":      handMade(99, "Y", ones),
		"chroma":              handMade(compressionNone, "BY RY Y", ones+ones+ones),
		"no channels":         handMade(compressionNone, "", ""),
		"not the size":        handMade(compressionNone, "Y", ones+ones),
		"not that of its":     handMade(compressionRLE, "Y", "\x04\x80"),
		"subsampled":          after("B\x00\x02\x00\x00\x00\x00\x00\x00\x00", "\x02"),
		"past the limit":      after(window, string(appendIntegers(nil, math.MinInt32, 0, math.MaxInt32, 0))),
		"truncated":           after(window, string(appendIntegers(nil, 0, 0, 20000, 20000))),
		"empty":               after(window, string(appendIntegers(nil, 50))),
		"not where":           after(window, string(appendIntegers(nil, 0, 1, 39, 20))),
		"not finite":          after("whiteLuminance\x00float\x00\x04\x00\x00\x00", "\xff\xff\xff\x7f"),
		"not of type v2f":     after("adoptedNeutral\x00", "v2i"),
		"rows are missing":    after("cd/m²\x00", strings.Repeat("\x00", 8)),
		"does not decompress": append(slices.Clone(good[:len(good)-1]), ^good[len(good)-1]),
	} {
		r, err := openBytes(file)
		if err == nil {
			_, err = raster.Load(t.Context(), r)
		}
		expect.Error(t, err, want)
	}
}

// OpenImageIO wrote both files, which hold one colour.
func TestPIZ(t *testing.T) {
	for _, name := range []string{"testdata/piz.exr", "testdata/piz_tiles.exr"} {
		m, err := raster.Load(t.Context(), open(t, name))
		expect.NoError(t, err)
		for i, v := range m.Pix {
			expect.Near(t, name, float64(v), []float64{0.2, 0.3, 0.1}[i%3], 1e-4)
		}
	}
}

func FuzzReader(f *testing.F) {
	f.Add(imagetest.Contents(f, write(f, raster.New(5, 17, 3), xyzOptions)))
	f.Add(handMade(compressionNone, "B G R", ones+twos+fours))
	f.Add(handMade(compressionRLE, "Y", "\x03\x80"))
	f.Add(imagetest.Contents(f, "testdata/piz.exr"))
	f.Add(imagetest.Contents(f, "testdata/piz_tiles.exr"))
	f.Fuzz(func(t *testing.T, file []byte) {
		if r, err := openBytes(file); err == nil {
			expect.NoError(t, r.Shape().Check())
			_ = r.ReadRows(r.Shape().Height-1, r.Shape().Height, make([]float32, r.Shape().RowLen()))
		}
	})
}

func Benchmark13Megapixels(b *testing.B) {
	m := imagetest.Scene(4256, 3072, 3, 100)
	for name, options := range map[string]Options{"float": {}, "half": {Half: true}} {
		path := write(b, m, options)
		b.Run("write "+name, func(b *testing.B) {
			for b.Loop() {
				expect.NoError(b, WriteFile(b.Context(), path, m, options))
			}
		})
		b.Run("read "+name, func(b *testing.B) {
			r := open(b, path)
			for b.Loop() {
				_, err := raster.Load(b.Context(), r)
				expect.NoError(b, err)
			}
		})
	}
}
