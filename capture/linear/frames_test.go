package linear

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
)

func TestPagesAndBlackLevels(t *testing.T) {
	b := newBench(t)
	var header string
	for _, card := range []string{"SIMPLE  = T", "BITPIX  = 8", "NAXIS   = 3", "NAXIS1  = 160", "NAXIS2  = 120", "NAXIS3  = 3", "PEDESTAL= 10", "SATURATE= 200", "END"} {
		header += fmt.Sprintf("%-80s", card)
	}
	cube := fmt.Sprintf("%-2880s", header)
	for _, count := range []string{"\x32", "\x3c", "\x46"} { // 50, 60, 70
		cube += strings.Repeat(count, width*height)
	}
	expect.NoError(t, os.WriteFile(b.shoot.Path("cube.fits"), []byte(cube), 0o600))
	b.shoot.Saturation = 0
	b.shoot.Frames = []capture.Frame{
		{File: "cube.fits", Page: 3, Kind: capture.Light, Filter: "R"},
		{File: "cube.fits", Page: 2, Kind: capture.Light, Filter: "G", BlackLevel: new(0.0)},
	}
	check := func(what, want string) {
		c, img, _ := b.load()
		expect.Equal(t, what, fmt.Sprint(img.Pixel(9, 9)), want)
		expect.Equal(t, "saturation", c.Report.Saturation, 200)
	}
	check("the header's level", "[60 60]")
	b.shoot.BlackLevel = new(5.0)
	check("the shoot's level", "[65 60]")
	b.shoot.Frames = append(b.shoot.Frames, capture.Frame{File: "cube.fits", Page: 1, Kind: capture.Dark})
	check("darks", "[20 10]")
	b.shoot.Frames[0].Page = 4
	_, err := Open(t.Context(), b.shoot)
	expect.Error(t, err, "no page 4", "1 to 3")
}

func TestBracketsBetrayGamma(t *testing.T) {
	for name, curve := range map[string]func(float64) float64{
		"linear":   func(v float64) float64 { return v },
		"power":    func(v float64) float64 { return math.Pow(v, 1/2.2) },
		"sRGB":     colorimetry.EncodeSRGB,
		"shoulder": func(v float64) float64 { return 1.5 * v / (1 + 0.5*v) },
	} {
		b := newBench(t)
		for _, time := range []float64{0.25, 1} {
			b.addCounts(capture.Light, "R", time, func(x, _ float64) float64 { return saturation * curve(time*x/width) })
		}
		c, _, _ := b.load()
		expect.Equal(t, name, strings.Contains(fmt.Sprint(c.Report.Warnings), "gamma-encoded"), name != "linear")
	}
}
