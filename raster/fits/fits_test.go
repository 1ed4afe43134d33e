package fits

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
)

// build makes a unit from cards written as KEY=VALUE with semicolons between them.
func build(cards, data string) []byte {
	var text strings.Builder
	for card := range strings.SplitSeq(cards, ";") {
		keyword, value, _ := strings.Cut(card, "=")
		fmt.Fprintf(&text, "%-8s= %-70s", keyword, value)
	}
	return fmt.Appendf(nil, "%-2880s%s%s", text.String()+"END", data, make([]byte, (blockBytes-len(data))%blockBytes))
}

const twoPixels = "SIMPLE=T;NAXIS=2;NAXIS1=2;NAXIS2=1;"

func readAll(data []byte) (samples []float32, last Info, err error) {
	r, err := NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, last, err
	}
	for i := range r.Pages() {
		page, err := r.Page(i)
		if err != nil {
			return nil, last, err
		}
		img := raster.New(page.Shape().Width, page.Shape().Height, 1)
		if err := page.ReadRows(0, img.Height, img.Pix); err != nil {
			return nil, last, err
		}
		samples, last = append(samples, img.Pix...), page.Info()
	}
	return samples, last, nil
}

var samples = []struct{ cards, data, want string }{
	{"BITPIX=8", "\x01\xff", "[1 255]"},
	{"BITPIX=16", "\xff\xfe\x01\x00", "[-2 256]"},
	{"BITPIX=16;BZERO=3.2768D4 / unsigned", "\x80\x00\x7f\xff", "[0 65535]"},
	{"BITPIX=16;BSCALE=0.5;BZERO=10;BLANK=-1", "\xff\xff\x00\x03", "[NaN 11.5]"},
	{"BITPIX=32;BZERO=2147483648", "\x80\x00\x00\x01\x80\x01\x00\x00", "[1 65536]"},
	{"BITPIX=64;BZERO=9223372036854775808", "\x80\x00\x00\x00\x00\x00\x00\x03\x80\x00\x00\x00\x00\x00\x01\x00", "[3 256]"},
	{"BITPIX=-32;BSCALE=2", "\x3f\x80\x00\x00\xc0\x00\x00\x00", "[2 -4]"},
}

func TestSamples(t *testing.T) {
	for _, c := range samples {
		got, _, err := readAll(build(twoPixels+c.cards, c.data))
		expect.NoError(t, err)
		expect.Equal(t, c.cards, fmt.Sprint(got), c.want)
	}
}

var extended = append(build("SIMPLE=T;BITPIX=8;NAXIS=0;FILTER='R';EXPOSURE='0.5';PEDESTAL=-100;IMAGETYP='Flat Field'", ""),
	build("XTENSION='IMAGE   ';BITPIX=8;NAXIS=3;NAXIS1=1;NAXIS2=1;NAXIS3=2;FILTER='g''/2 ' / it's green;SATURATE=200", "\x01\x02")...)

func TestExtensionInheritsKeywords(t *testing.T) {
	got, info, err := readAll(extended)
	expect.NoError(t, err)
	expect.Equal(t, "samples", fmt.Sprint(got), "[1 2]")
	expect.Equal(t, "info", info, Info{
		Bits: 8, Plain: true, MaxValue: 255, Exposure: 0.5, BlackLevel: 100, Saturation: 200, Filter: "g'/2", ImageType: "Flat Field",
	})
}

func TestRefusals(t *testing.T) {
	for cards, want := range map[string]string{
		twoPixels + "BITPIX=12":                                       "BITPIX",
		twoPixels + "BITPIX=8;BZERO=much":                             "BZERO",
		twoPixels + "BITPIX=8;ZIMAGE=T":                               "funpack",
		"SIMPLE=T;BITPIX=8;NAXIS=0":                                   "no image",
		"SIMPLE=T;BITPIX=8;NAXIS=2;NAXIS1=100;NAXIS2=100":             "truncated",
		"SIMPLE=T;BITPIX=8;NAXIS=2;NAXIS1=100000;NAXIS2=100000":       "limit",
		"SIMPLE=T;BITPIX=8;NAXIS=3;NAXIS1=1;NAXIS2=1;NAXIS3=99999999": "limit",
	} {
		_, _, err := readAll(build(cards, "ab"))
		expect.Error(t, err, want)
	}
}

// withAstropy writes a file of every sample type, and then the samples of each file's images as it reads them.
const withAstropy = `
import sys, numpy
from astropy.io import fits
rng = numpy.random.default_rng(1)
units = [fits.PrimaryHDU(), fits.BinTableHDU.from_columns([fits.Column('a', 'PJ()', array=[range(999), [1]])])]
units += [fits.ImageHDU(rng.uniform(0, 120, (2, 5, 7)).astype(t)) for t in 'u1 i1 i2 u2 i4 u4 i8 u8 f4 f8'.split()]
units.append(fits.ImageHDU(rng.integers(-9, 9, (400, 400)).astype('f8')))
units[-1].scale('int16', bscale=0.25, bzero=3)
fits.HDUList(units).writeto(sys.argv[1])
for path in sys.argv[1:]:
    for unit in fits.open(path):
        if unit.is_image and unit.data is not None:
            sys.stdout.buffer.write(unit.data.astype('<f4').tobytes())
`

func compareWithAstropy(t *testing.T, others ...string) {
	paths := append([]string{filepath.Join(t.TempDir(), "types.fits")}, others...)
	want, err := exec.CommandContext(t.Context(), testenv.Python(t, "astropy"), append([]string{"-c", withAstropy}, paths...)...).Output()
	expect.NoError(t, err)
	var got []byte
	for _, path := range paths {
		data, err := os.ReadFile(path)
		expect.NoError(t, err)
		samples, _, err := readAll(data)
		expect.NoError(t, err)
		for _, v := range samples {
			got = binary.LittleEndian.AppendUint32(got, math.Float32bits(v))
		}
	}
	expect.Equal(t, "the samples are astropy's", bytes.Equal(got, want), true)
}

func TestEveryTypeAgainstAstropy(t *testing.T) { compareWithAstropy(t) }

func TestRealFilesAgainstAstropy(t *testing.T) {
	compareWithAstropy(t, testenv.Data(t, "frames", "a8280271.fits"), testenv.Data(t, "frames", "HATP-32171220013343.FITS"))
}

func FuzzReader(f *testing.F) {
	f.Add(extended)
	for _, c := range samples {
		f.Add(build(twoPixels+c.cards, c.data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if samples, _, err := readAll(data); err == nil && (len(samples) == 0 || len(samples) > len(data)) {
			t.Errorf("%d samples from %d bytes", len(samples), len(data))
		}
	})
}
