package xyzimage

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/tiff"
)

func ramp(width, height int) *raster.Image {
	m := raster.New(width, height, 3)
	for i := range m.Pix {
		m.Pix[i] = float32(i)/4 - 10
	}
	return m
}

// flagging fills its mask as it is read: the first column is outside, and the diagonal after it is clipped.
type flagging struct {
	*raster.Image
	mask *raster.Mask
}

func (s flagging) ReadRows(y0, y1 int, dst []float32) error {
	for y := y0; y < y1; y++ {
		flags := make([]raster.Flags, s.Width)
		flags[0] = raster.Outside
		flags[y%s.Width] |= raster.Clipped
		s.mask.SetRow(y, flags)
	}
	return s.Image.ReadRows(y0, y1, dst)
}

func flagged(width, height int) *Image {
	mask, date := raster.NewMask(height), time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)
	return &Image{Source: flagging{ramp(width, height), mask}, Mask: mask, Metadata: Metadata{
		White: colorimetry.XYZ{95.047, 100, 108.883}, Absolute: true, Simulated: true, Created: date,
		Shoot: "撮影 \"shape\": 🌈\x00é",
		Light: &colorimetry.Spectrum{Wavelengths: []float64{400, 700}, Values: []float64{0.1, 1.0 / 3}},
		Calibration: CalibrationRef{
			File: `C:\cal.json`, SHA256: "ab", Fit: "lsq", Date: date, Filters: []string{"R"}, Matrix: [][]float64{{1}, {2}, {3}},
		},
	}}
}

func write(t testing.TB, img *Image) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "xyz.tif")
	expect.NoError(t, Write(t.Context(), path, img))
	return path
}

func writeTIFF(t testing.TB, src raster.Source, sample tiff.SampleType, fields ...tiff.Field) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "other.tif")
	expect.NoError(t, tiff.WriteFile(t.Context(), path, src, sample, fields...))
	return path
}

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	expect.NoError(t, err)
	return data
}

func TestRoundTrip(t *testing.T) {
	const width, height = 1001, 601 // several strips of flags
	want := flagged(width, height)
	got, err := Open(write(t, want))
	expect.NoError(t, err)
	defer got.Close()
	if m := want.Metadata; m.Version != 1 || m.ClippedPixels != height || m.OutsidePixels != height {
		t.Errorf("Write left %+v", m)
	}
	if diff := cmp.Diff(want.Metadata, got.Metadata); diff != "" {
		t.Error(diff)
	}
	pixels, err := raster.Load(t.Context(), got)
	expect.NoError(t, err)
	if !slices.Equal(pixels.Pix, ramp(width, height).Pix) {
		t.Error("the pixels differ")
	}
	for y := range height {
		if !slices.Equal(got.Mask.Runs(y), want.Mask.Runs(y)) {
			t.Fatalf("row %d has flags %v, want %v", y, got.Mask.Runs(y), want.Mask.Runs(y))
		}
	}
}

func TestNoFlagsNoSecondPage(t *testing.T) {
	for _, mask := range []*raster.Mask{nil, raster.NewMask(2)} {
		img := &Image{Source: ramp(2, 2), Mask: mask, Metadata: Metadata{ClippedPixels: 7}}
		data := readFile(t, write(t, img))
		r, err := tiff.NewReader(bytes.NewReader(data), int64(len(data)))
		expect.NoError(t, err)
		if r.Pages() != 1 || img.Metadata.ClippedPixels != 0 {
			t.Errorf("%d pages, %d clipped", r.Pages(), img.Metadata.ClippedPixels)
		}
		expect.NoError(t, img.Close())
	}
}

func TestOtherProgramsFilesHaveZeroMetadata(t *testing.T) {
	for _, text := range []string{"", "a picture", `{"shape": [2, 2, 3], "version": "x"}`, `{"version": 9}`} {
		img, err := Open(writeTIFF(t, ramp(2, 2), tiff.Float32, tiff.Text(tiff.TagDescription, text)))
		expect.NoError(t, err)
		if !cmp.Equal(img.Metadata, Metadata{}) || img.Mask != nil {
			t.Errorf("%q gives %+v", text, img)
		}
		expect.NoError(t, img.Close())
	}
}

func TestRefusals(t *testing.T) {
	described := func(text string) string {
		return writeTIFF(t, ramp(2, 2), tiff.Float32, tiff.Text(tiff.TagDescription, `{"format":"tristim-xyz",`+text))
	}
	cut := write(t, flagged(9, 9))
	expect.NoError(t, os.Truncate(cut, 500))
	for want, path := range map[string]string{
		"cannot read":      filepath.Join(t.TempDir(), "absent.tif"),
		"not a plain file": t.TempDir(),
		"not a TIFF":       "xyzimage.go",
		"truncated":        cut,
		"channels is 1":    writeTIFF(t, raster.New(2, 2, 1), tiff.Float32),
		"16-bit integers":  writeTIFF(t, ramp(2, 2), tiff.Uint16),
		"L*a*b*":           writeTIFF(t, ramp(2, 2), tiff.Float32, tiff.Shorts(tiff.TagPhotometric, uint16(tiff.CIELab))),
		"newer tristim":    described(`"version":3,"white":"D65"}`),
		"damaged":          described(`"version":1,"whi`),
		"no version":       described(`"absolute":true}`),
		"lost or altered":  described(`"version":1,"clipped_pixels":3}`),
	} {
		if _, err := Open(path); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

type failing struct{ raster.Source }

func (failing) ReadRows(int, int, []float32) error { return errors.New("no frame") }

func TestFailureLeavesTheOldFile(t *testing.T) {
	path := write(t, flagged(3, 3))
	before := readFile(t, path)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for i, err := range []error{
		Write(t.Context(), path, &Image{Source: failing{ramp(2, 2)}}),
		Write(t.Context(), path, &Image{Source: raster.New(2, 2, 4)}),
		Write(t.Context(), path, &Image{Source: ramp(2, 2), Metadata: Metadata{White: colorimetry.XYZ{math.NaN()}}}),
		Write(cancelled, path, flagged(2, 2)),
	} {
		if err == nil {
			t.Errorf("write %d succeeded", i)
		}
	}
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 || !bytes.Equal(readFile(t, path), before) {
		t.Errorf("the file changed, or others were left: %v", entries)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(readFile(f, write(f, flagged(2, 2))))
	f.Add(readFile(f, writeTIFF(f, ramp(1, 1), tiff.Float32)))
	f.Fuzz(func(_ *testing.T, file []byte) {
		if img, err := decode(bytes.NewReader(file), int64(len(file))); err == nil {
			_ = img.ReadRows(0, 1, make([]float32, img.Shape().RowLen()))
			img.Mask.Row(img.Shape().Height-1, make([]raster.Flags, img.Shape().Width))
		}
	})
}

func BenchmarkWrite(b *testing.B) {
	img, path := flagged(4160, 3120), filepath.Join(b.TempDir(), "xyz.tif")
	for b.Loop() {
		expect.NoError(b, Write(b.Context(), path, img))
	}
}

func BenchmarkOpen(b *testing.B) {
	path := write(b, flagged(4160, 3120))
	for b.Loop() {
		img, err := Open(path)
		expect.NoError(b, err)
		expect.NoError(b, img.Close())
	}
}
