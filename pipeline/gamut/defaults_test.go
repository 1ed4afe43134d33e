package gamut

import (
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

func TestZeroImageOptionsMeanTheDefaults(t *testing.T) {
	img := raster.New(32, 32, 3)
	for i := range img.Pix {
		img.Pix[i] = []float32{30, 20, 40}[i%3]
	}
	colourOf := func(options ImageOptions) Colour {
		options.White = colorimetry.D65()
		g, _, err := FromImage(t.Context(), img, nil, options)
		expect.NoError(t, err)
		for c := range g.Colours() {
			return c
		}
		t.Fatal("the gamut is empty")
		return Colour{}
	}
	solid := NewSolid(defaultLight())
	want := colorimetry.VonKries.Matrix(colorimetry.D65(), solid.White()).Apply(colorimetry.XYZ{30, 20, 40}).Lab(solid.White())
	for _, adaptation := range []colorimetry.Adaptation{"", "Von-Kries"} {
		got := colourOf(ImageOptions{Adaptation: adaptation}).Lab
		expect.AllNear(t, "colour", got[:], want[:], 0.01)
	}
	_, _, err := FromImage(t.Context(), img, nil, ImageOptions{White: colorimetry.D65(), Adaptation: "cat02"})
	expect.Error(t, err, "unknown adaptation")
}
