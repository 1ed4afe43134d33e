package preview

import (
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

var tungsten = colorimetry.XYZ{329.55, 300, 106.755}

func onePixel(colour colorimetry.XYZ) *raster.Image {
	img := raster.New(1, 1, 3)
	for c, v := range colour {
		img.Pix[c] = float32(v)
	}
	return img
}

// sRGB encodes 18 % of white as 118 and 36 % as 162.
func TestAGreyCardIsNeutralAndFollowsTheExposure(t *testing.T) {
	card := onePixel(tungsten.Scale(0.18))
	expect.Equal(t, "as it is", Hex(SRGB(card, tungsten, 0).RGBAAt(0, 0)), "#767676")
	expect.Equal(t, "a stop up", Hex(SRGB(card, tungsten, 1).RGBAAt(0, 0)), "#a2a2a2")
	expect.Equal(t, "three stops up", Hex(SRGB(card, tungsten, 3).RGBAAt(0, 0)), "#ffffff")
}

func TestFalseColourShowsTheStopOfTheLuminance(t *testing.T) {
	const eighthOfWhite = 5 // the bands start eight stops below white
	band := LuminanceScale(800)[eighthOfWhite]
	expect.Equal(t, "the band's luminance", band.Luminance, 100)
	for _, colour := range []colorimetry.XYZ{{300, 100, 20}, {60, 199, 500}} {
		expect.Equal(t, "colour", Luminance(onePixel(colour), 800).RGBAAt(0, 0), band.Colour)
	}
}
