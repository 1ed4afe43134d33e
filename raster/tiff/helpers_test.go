package tiff

import (
	"bytes"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"testing"

	"github.com/klauspost/compress/zlib"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

// build returns a file of one strip, with fields that add to or replace those of an 8-bit grey page.
func build(width, height uint64, strip []byte, fields ...Field) []byte {
	start := uint64(pixelsOffset + len(strip) + len(strip)%2)
	file := make([]byte, start)
	copy(file, classicTIFF.encodeHeader(start))
	copy(file[pixelsOffset:], strip)
	usual := []Field{
		integers(tagWidth, typeLong, width), integers(tagHeight, typeLong, height), Shorts(tagBitsPerSample, 8),
		Shorts(tagStripOffsets, pixelsOffset), integers(tagStripByteCounts, typeLong, uint64(len(strip))),
	}
	return append(file, classicTIFF.encodeDirectory(append(usual, fields...), start, true)...)
}

func deflate(data []byte) []byte {
	var out bytes.Buffer
	w := zlib.NewWriter(&out)
	_, _ = w.Write(data)
	_ = w.Close()
	return out.Bytes()
}

func openBytes(file []byte, index int) (*Page, error) {
	r, err := NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, err
	}
	return r.Page(index)
}

func readAll(file []byte) ([]float32, error) {
	page, err := openBytes(file, 0)
	if err != nil {
		return nil, err
	}
	samples := make([]float32, page.Shape().RowLen()*page.Shape().Height)
	return samples, page.ReadRows(0, page.Shape().Height, samples)
}

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	expect.NoError(t, err)
	return data
}

func openFile(t testing.TB, path string, index int) *Page {
	t.Helper()
	page, err := openBytes(readFile(t, path), index)
	expect.NoError(t, err)
	return page
}

func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, out)
	}
	return string(out)
}

// noise returns an image of whole numbers below limit.
func noise(width, height, channels, limit int) *raster.Image {
	random := rand.New(rand.NewPCG(1, 2))
	m := raster.New(width, height, channels)
	for i := range m.Pix {
		m.Pix[i] = float32(random.IntN(limit))
	}
	return m
}

// expectSamples reads a page whole, across all cores, and then in overlapping bands from the bottom up.
func expectSamples(t *testing.T, page *Page, want []float32) {
	t.Helper()
	got, err := raster.Load(t.Context(), page)
	expect.NoError(t, err)
	if !slices.Equal(got.Pix, want) {
		t.Fatalf("got %v..., want %v...", got.Pix[:min(8, len(got.Pix))], want[:min(8, len(want))])
	}
	const rows = 7
	band := make([]float32, rows*page.Shape().RowLen())
	for y := got.Height - rows; y >= 0; y -= 5 {
		expect.NoError(t, page.ReadRows(y, y+rows, band))
		if !slices.Equal(band, got.Rows(y, y+rows)) {
			t.Fatalf("the band at row %d differs from the whole", y)
		}
	}
}
