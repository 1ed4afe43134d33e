package gamut

import (
	"slices"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

func TestAnImageIsAdaptedToTheLightOfTheSolid(t *testing.T) {
	blue := colorimetry.Lab{40, 20, -55}
	img := paint(16, 16, func(int, int) colorimetry.Lab { return blue })
	// The matrix and the whites are from Bruce Lindbloom's table of chromatic adaptations.
	d50ToD65 := colorimetry.Matrix{{0.9555766, -0.0230393, 0.0631636}, {-0.0282895, 1.0099416, 0.0210077}, {0.0122982, -0.0204830, 1.3299098}}
	adapted := d50ToD65.Apply(blue.XYZ(colorimetry.XYZ{96.422, 100, 82.521})).Lab(colorimetry.XYZ{95.047, 100, 108.883})
	for adaptation, want := range map[colorimetry.Adaptation]colorimetry.Lab{colorimetry.Bradford: adapted, colorimetry.NoAdaptation: blue} {
		options := plainOptions()
		options.Solid = solidUnder("D65")
		options.Adaptation = adaptation
		g, _, err := FromImage(t.Context(), img, nil, options)
		expect.NoError(t, err)
		found := slices.Collect(g.Colours())
		if len(found) != 1 {
			t.Fatalf("%s: found %d colours, want 1", adaptation, len(found))
		}
		expect.AllNear(t, string(adaptation), found[0].Lab[:], want[:], 0.03)
	}
}

func TestNoMeanTakesInAnExcludedRegion(t *testing.T) {
	img := paint(36, 26, func(int, int) colorimetry.Lab { return colorimetry.Lab{50, 10, 10} })
	options := plainOptions()
	options.Exclude = []raster.Region{{10, 10, 6, 4}}
	_, counts, err := FromImage(t.Context(), img, nil, options)
	expect.NoError(t, err)
	// The border is 3 pixels wide, and a 5x5 mean reaches 2 pixels each way.
	expect.Equal(t, "pixels used", counts.Used, 30*20-10*8)
}

func TestPixelsAboveWhiteCountAsBeyondTheSolidToo(t *testing.T) {
	const inside = 10 * 10 // the pixels within the border
	for lab, want := range map[colorimetry.Lab]Counts{
		{50, 10, 10}:  {Total: 256, Used: inside},
		{90, 80, -80}: {Total: 256, Used: inside, Beyond: inside},
		{120, 0, 0}:   {Total: 256, Used: inside, Beyond: inside, AboveWhite: inside},
	} {
		_, counts, err := FromImage(t.Context(), paint(16, 16, func(int, int) colorimetry.Lab { return lab }), nil, plainOptions())
		expect.NoError(t, err)
		expect.Equal(t, "counts", counts, want)
	}
}
