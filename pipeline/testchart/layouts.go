package testchart

import (
	"fmt"
	"slices"

	"github.com/tristim/tristim/raster"
)

type namedColour struct {
	name string
	rgb  RGB
}

var (
	black = RGB{0, 0, 0}
	white = RGB{255, 255, 255}

	primaries   = []namedColour{{name: "red", rgb: RGB{255, 0, 0}}, {name: "green", rgb: RGB{0, 255, 0}}, {name: "blue", rgb: RGB{0, 0, 255}}}
	secondaries = []namedColour{{name: "cyan", rgb: RGB{0, 255, 255}}, {name: "magenta", rgb: RGB{255, 0, 255}}, {name: "yellow", rgb: RGB{255, 255, 0}}}
	// A printer's tertiary colour is grey, of all three primaries; a painter's are these. The vignettes have both.
	tertiaries = []namedColour{
		{name: "orange", rgb: RGB{255, 128, 0}}, {name: "chartreuse", rgb: RGB{128, 255, 0}}, {name: "spring green", rgb: RGB{0, 255, 128}},
		{name: "azure", rgb: RGB{0, 128, 255}}, {name: "violet", rgb: RGB{128, 0, 255}}, {name: "rose", rgb: RGB{255, 0, 128}},
	}
)

// SHIPP returns the 2736 x 1332 chart. On the left are 6³ patches, in a block for each level of blue, with red rising
// to the right and green downwards. On the right are seven 11-step wedges, rising downwards from black.
func SHIPP() *Chart {
	const (
		side, pitch        = 96, 108
		top                = 24
		cubeLeft           = 12
		wedgeLeft          = 1980
		levels, levelCodes = 6, 51
		lastStep           = 10
	)
	var patches []Patch
	add := func(name string, left, column, row int, colour RGB) {
		patches = append(patches, Patch{
			Name:   name,
			Region: raster.Region{left + column*pitch, top + row*pitch, side, side},
			Left:   colour,
			Right:  colour,
		})
	}
	for i := range levels * levels * levels {
		r, g, b := i%levels, i/levels%levels, i/(levels*levels)
		colour := RGB{uint8(r * levelCodes), uint8(g * levelCodes), uint8(b * levelCodes)}
		add(fmt.Sprintf("cube R%d G%d B%d", r, g, b), cubeLeft, b%3*levels+r, b/3*levels+g, colour)
	}
	for column, wedge := range slices.Concat(primaries, secondaries, []namedColour{{name: "grey", rgb: white}}) {
		for step := range lastStep + 1 {
			add(fmt.Sprintf("%s %d", wedge.name, step), wedgeLeft, column, step, blend(black, wedge.rgb, step, lastStep))
		}
	}
	return newChart(2736, 1332, patches)
}

// Vignettes returns SCID's 4256 x 2608 chart: for each primary, secondary and tertiary colour, a band from black
// to it and one from it to white, and last a band from black to white. Each has 256 steps of 16 pixels.
func Vignettes() *Chart {
	const left, top, width, height, pitch = 80, 60, 4096, 88, 100
	var patches []Patch
	add := func(name string, from, to RGB) {
		patches = append(patches, Patch{
			Name:   name,
			Region: raster.Region{left, top + len(patches)*pitch, width, height},
			Left:   from,
			Right:  to,
		})
	}
	for _, colour := range slices.Concat(primaries, secondaries, tertiaries) {
		add("black to "+colour.name, black, colour.rgb)
		add(colour.name+" to white", colour.rgb, white)
	}
	add("black to white", black, white)
	return newChart(4256, 2608, patches)
}
