package tiff

import (
	"bytes"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

func TestRoundTrip(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.tif")
	for sample, limit := range map[SampleType]int{Uint8: 256, Uint16: 65536, Float32: 1 << 24} {
		for _, channels := range []int{1, 3, 7} {
			m := noise(301, 133, channels, limit)
			expect.NoError(t, WriteFile(t.Context(), path, m, sample, Text(TagDescription, "odd")))
			page := openFile(t, path, 0)
			if page.Shape() != m.Shape() || page.Info().Description != "odd" || page.Info().Float != (sample == Float32) {
				t.Fatalf("got %+v, %+v", page.Shape(), page.Info())
			}
			expectSamples(t, page, m.Pix)
		}
	}
}

func TestIntegersAreRoundedAndHeld(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.tif")
	m := &raster.Image{Width: 5, Height: 1, Channels: 1, Pix: []float32{-3, 1.4, 1.6, 1e9, float32(math.NaN())}}
	expect.NoError(t, WriteFile(t.Context(), path, m, Uint8))
	expectSamples(t, openFile(t, path, 0), []float32{0, 1, 2, 255, 0})
}

func TestWriteGrey16(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.tif")
	if WriteGrey16(path, 2, 2, []uint16{1}) == nil {
		t.Error("one count filled four pixels")
	}
	expect.NoError(t, WriteGrey16(path, 1, 2, []uint16{1, 65535}, Rationals(TagExposureTime, 12.5)))
	page := openFile(t, path, 0)
	expectSamples(t, page, []float32{1, 65535})
	if got := page.Info().Exposure; got != 12.5 {
		t.Errorf("exposure %v", got)
	}
}

func TestWriterRefusesWrongRows(t *testing.T) {
	w, err := NewWriter(&sparseFile{}, raster.Shape{Width: 2, Height: 2, Channels: 1}, Float32)
	expect.NoError(t, err)
	expect.NoError(t, w.WriteRows(1, make([]float32, 2)))
	if w.WriteRows(0, make([]float32, 3)) == nil || w.WriteRows(1, make([]float32, 4)) == nil || w.Finish() == nil {
		t.Error("a partial row, a row past the end or a missing row was accepted")
	}
}

// sparseFile keeps each write apart, and reads as zero elsewhere.
type sparseFile struct {
	writes map[int64][]byte
	size   int64
}

func (f *sparseFile) WriteAt(data []byte, offset int64) (int, error) {
	if f.writes == nil {
		f.writes = map[int64][]byte{}
	}
	f.writes[offset], f.size = bytes.Clone(data), max(f.size, offset+int64(len(data)))
	return len(data), nil
}

func (f *sparseFile) ReadAt(dst []byte, offset int64) (int, error) {
	clear(dst)
	for at, data := range f.writes {
		if from, to := max(at, offset), min(at+int64(len(data)), offset+int64(len(dst))); from < to {
			copy(dst[from-offset:], data[from-at:to-at])
		}
	}
	return len(dst), nil
}

var hugeShape = raster.Shape{Width: 20_000, Height: 20_000, Channels: 3}

// writeHuge writes 4.8 GB of which all but the last row is a hole, and returns that row.
func writeHuge(t *testing.T, dst io.WriterAt) []float32 {
	t.Helper()
	w, err := NewWriter(dst, hugeShape, Float32)
	expect.NoError(t, err)
	row := noise(hugeShape.Width, 1, 3, 1000).Pix
	expect.NoError(t, w.WriteRows(hugeShape.Height-1, row))
	w.rowsWritten.Store(int64(hugeShape.Height))
	expect.NoError(t, w.Finish(Text(TagDescription, "a large picture")))
	return row
}

func TestBigTIFFPast4GiB(t *testing.T) {
	var file sparseFile
	want := writeHuge(t, &file)
	r, err := NewReader(&file, file.size)
	expect.NoError(t, err)
	page, err := r.Page(0)
	expect.NoError(t, err)
	got := make([]float32, len(want))
	expect.NoError(t, page.ReadRows(hugeShape.Height-1, hugeShape.Height, got))
	if r.dialect != bigTIFF || !slices.Equal(got, want) || page.Info().Description != "a large picture" {
		t.Errorf("dialect %+v, tags %+v, last row %v...", r.dialect, page.Info(), got[:3])
	}
}

func BenchmarkReadRows(b *testing.B) {
	for name, sample := range map[string]SampleType{"uint16": Uint16, "float32": Float32} {
		b.Run(name, func(b *testing.B) {
			path, m := filepath.Join(b.TempDir(), "a.tif"), noise(4160, 3120, 1, 16384)
			expect.NoError(b, WriteFile(b.Context(), path, m, sample))
			file, err := os.Open(path)
			expect.NoError(b, err)
			defer file.Close()
			r, err := NewReader(file, int64(len(readFile(b, path))))
			expect.NoError(b, err)
			page, err := r.Page(0)
			expect.NoError(b, err)
			b.ReportAllocs()
			for b.Loop() {
				for y := 0; y < m.Height; y += 24 {
					expect.NoError(b, page.ReadRows(y, y+24, m.Rows(0, 24)))
				}
			}
		})
	}
}
