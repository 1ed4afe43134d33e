package libraw

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
)

// writeDNG has tifffile write a rotated 64x48 sensor whose counts are 20 times their index, 58x44 of them visible.
// It is big-endian and lies below a preview, which the simulated camera's files are not and do not.
const writeDNG = `
import sys, numpy, tifffile
with tifffile.TiffWriter(sys.argv[1], byteorder='>') as f:
    f.write(numpy.zeros((8, 8, 3), 'u1'), subfiletype=1, subifds=1, metadata=None, extratags=[
        (271, 's', 0, 'Maker'), (272, 's', 0, 'Mono'), (274, 'H', 1, 6), (33434, '2I', 1, (1, 125)), (50706, 'B', 4, (1, 4, 0, 0))])
    f.write(20 * numpy.arange(64 * 48, dtype='u2').reshape(48, 64), photometric=32803, metadata=None, extratags=[
        (33421, 'H', 2, (2, 2)), (33422, 'B', 4, (0, 1, 1, 2)), (50713, 'H', 2, (2, 2)), (50714, 'H', 4, (126, 128, 130, 132)),
        (50717, 'I', 1, 60000), (50829, 'H', 4, (2, 4, 46, 62))])
`

func TestDecodeWithLibRaw(t *testing.T) {
	testenv.Program(t, unpacker)
	python := testenv.Python(t, "numpy", "tifffile")
	t.Chdir(t.TempDir())
	const name = "-A é $x.dng"
	if output, err := exec.CommandContext(t.Context(), python, "-c", writeDNG, name).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	img, err := Decode(t.Context(), name)
	expect.NoError(t, err)
	var want []uint16
	for i := range 58 * 44 {
		want = append(want, uint16(20*((i/58+2)*64+i%58+4)))
	}
	expect.Equal(t, "size", [2]int{img.Width, img.Height}, [2]int{58, 44})
	expect.Equal(t, "the counts are exact", slices.Equal(img.Pix, want), true)
	expect.Equal(t, "black", img.Black, 129)
	expect.Equal(t, "saturation", img.Saturation, 60000)
	expect.Equal(t, "exposure", img.Exposure, 8*time.Millisecond)
	files, err := os.ReadDir(".")
	expect.NoError(t, err)
	expect.Equal(t, "files in the folder", len(files), 1)

	whole, err := os.ReadFile(name)
	expect.NoError(t, err)
	for _, data := range [][]byte{nil, []byte(strings.Repeat("text ", 999)), whole[:len(whole)-999]} {
		expect.NoError(t, os.WriteFile("bad.nef", data, 0o600))
		_, err = Decode(t.Context(), "bad.nef")
		expect.Error(t, err, "bad.nef", "damaged")
	}
	_, err = Decode(t.Context(), ".")
	expect.Error(t, err, "not a file")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = Decode(ctx, name)
	expect.Equal(t, "cancelled", errors.Is(err, context.Canceled), true)
}

func TestNotInstalled(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	_, err := Decode(t.Context(), "a.nef")
	expect.Error(t, err, "a.nef", "install libraw-bin")
	expect.Equal(t, "kind", errors.Is(err, ErrNotInstalled), true)
}

const (
	sampleReport = "Image size: 1x1\nRaw size: 2x2\nMargins: top=1, left=0\nShutter: 2.5\nblack: 100\ncblack[0 .. 3]: 1 2 3 4\n" +
		"Highlight linearity limits: 15300 15200 15300 0\n=bps 14=\n"
	samplePGM = "P5\n2 2\n65535\n\x00\x01\x00\x02\x01\x03\x00\x04"
)

func TestReports(t *testing.T) {
	expect.Equal(t, "black", parseBlack(sampleReport), 102.5)
	expect.Equal(t, "limit", parseLinearLimit(sampleReport), 15200)
	expect.Equal(t, "bits", parseBits(sampleReport), 14)
	expect.Equal(t, "exposure", parseExposure(sampleReport), 2500*time.Millisecond)
	a, err := parseArea(sampleReport)
	expect.NoError(t, err)
	img, err := a.crop([]byte(samplePGM))
	expect.NoError(t, err)
	expect.Equal(t, "count", img.Pix[0], 0x103)
	_, err = a.crop([]byte(samplePGM[:len(samplePGM)-1]))
	expect.Error(t, err, "whole 2x2")
	_, err = parseArea(strings.Replace(sampleReport, "top=1", "top=2", 1))
	expect.Error(t, err, "does not lie within")
}

func FuzzReports(f *testing.F) {
	f.Add(sampleReport, samplePGM)
	f.Add("Shutter: 1/0.0\nblack: NaN\ncblack[6 .. 9]: -1", "II*\x00\x08\x00\x00\x00\x01\x00\x4a\x01\x04\x00\xff\xff\xff\xff\x08\x00\x00\x00")
	f.Fuzz(func(t *testing.T, report, file string) {
		dngWhiteLevel(strings.NewReader(file))
		parseLinearLimit(report)
		describeMosaic(report, strings.NewReader(file), new(Image))
		if parseExposure(report) < 0 || parseBlack(report) < 0 || parseBits(report) > 16 {
			t.Error("an impossible value was accepted")
		}
		if a, err := parseArea(report); err == nil {
			if img, err := a.crop([]byte(file)); err == nil {
				expect.Equal(t, "counts", len(img.Pix), img.Width*img.Height)
			}
		}
	})
}
