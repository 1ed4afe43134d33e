package gamut

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

func paint(width, height int, colour func(x, y int) colorimetry.Lab) *raster.Image {
	img := raster.New(width, height, 3)
	for y := range height {
		for x := range width {
			for c, v := range colour(x, y).XYZ(colorimetry.D50()) {
				img.Pixel(x, y)[c] = float32(v)
			}
		}
	}
	return img
}

func plainOptions() ImageOptions {
	return ImageOptions{White: colorimetry.D50(), Solid: solidUnder("D50"), Adaptation: colorimetry.NoAdaptation, EdgeSlope: DefaultEdgeSlope, Dilation: DefaultDilation}
}

func TestEdgesOfEqualLuminanceAndFlaggedPixelsMakeNoColours(t *testing.T) {
	stripes := []colorimetry.Lab{{50, 60, 0}, {50, 0, 60}, {130, -40, 0}}
	img := paint(150, 600, func(x, y int) colorimetry.Lab {
		if x >= 20 && x < 23 && y == 259 {
			return colorimetry.Lab{50, 70, 0} // too faint for an edge
		}
		return stripes[(x/50+y/256)%3]
	})
	img.Pixel(70, 70)[0] = float32(math.NaN())
	mask, flags := raster.NewMask(600), make([]raster.Flags, 150)
	flags[20], flags[21], flags[22] = raster.Clipped, raster.Clipped, raster.Clipped
	mask.SetRow(259, flags)
	g, _, err := FromImage(t.Context(), img, mask, plainOptions())
	expect.NoError(t, err)
	found := slices.Collect(g.Colours())
	expect.Equal(t, "cells", len(found), 3)
	for i, c := range found[:3] {
		expect.AllNear(t, "colour", c.Lab[:], stripes[i][:], 1e-3)
	}
}

// The streamed computation must agree with the definition, written out plainly.
func TestStreamingMatchesTheDefinition(t *testing.T) {
	const width, height = 139, 300
	random := rand.New(rand.NewPCG(3, 4))
	img := paint(width, height, func(x, y int) colorimetry.Lab {
		return colorimetry.Lab{5 + float64(y)/3 + random.NormFloat64(), 50 * math.Sin(float64(x)/60), float64((x/37+y/41)%3*30) - 30}
	})
	mean := func(x, y int) colorimetry.Lab {
		var sum colorimetry.XYZ
		for i := range 25 {
			p := img.Pixel(x+i%5-2, y+i/5-2)
			sum = sum.Add(colorimetry.XYZ{float64(p[0]), float64(p[1]), float64(p[2])})
		}
		return sum.Scale(1.0 / 25).Lab(colorimetry.D50())
	}
	var labs [height][width]colorimetry.Lab
	for i := range (width - 4) * (height - 4) {
		x, y := 2+i%(width-4), 2+i/(width-4)
		labs[y][x] = mean(x, y)
	}
	for _, dilation := range []int{0, 2, 3} {
		var excluded [height + 8][width + 8]bool
		for i := range (width - 6) * (height - 6) {
			x, y := 3+i%(width-6), 3+i/(width-6)
			var squared float64
			for c := range 3 {
				at := func(dx, dy int) float64 { return labs[y+dy][x+dx][c] }
				squared += math.Pow(at(1, -1)+2*at(1, 0)+at(1, 1)-at(-1, -1)-2*at(-1, 0)-at(-1, 1), 2) +
					math.Pow(at(-1, 1)+2*at(0, 1)+at(1, 1)-at(-1, -1)-2*at(0, -1)-at(1, -1), 2)
			}
			for k, side := 0, 2*dilation+1; math.Sqrt(squared)/8 >= DefaultEdgeSlope && k < side*side; k++ {
				excluded[y+k/side-dilation][x+k%side-dilation] = true
			}
		}
		var want Gamut
		var used float64
		for i := range (width - 6) * (height - 6) {
			if x, y := 3+i%(width-6), 3+i/(width-6); !excluded[y][x] {
				want.Add(Colour{Lab: labs[y][x]})
				used++
			}
		}
		options := plainOptions()
		options.Dilation = dilation
		got, pixels, err := FromImage(t.Context(), img, nil, options)
		expect.NoError(t, err)
		expect.Near(t, "pixels used", float64(pixels.Used), used, 7)
		expect.Equal(t, "levels", got.Levels(), want.Levels())
		for level, row := range want.Boundary() {
			expect.AllNear(t, "chroma", got.Boundary()[level][:], row[:], 1e-3)
		}
	}
}

func TestAreaIsThatOfThePolygon(t *testing.T) {
	var g Gamut
	for hue := range Hues {
		g.Add(Colour{Lab: colorimetry.LCh{52, 10, float64(hue*HueStep) - 4}.Lab()})
	}
	expect.Near(t, "volume of a 36-gon", g.Boundary().Volume(), 5*36*100*math.Sin(math.Pi/18)/2, 1e-9)
}
