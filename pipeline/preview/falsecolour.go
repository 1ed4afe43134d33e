package preview

import (
	"errors"
	"image"
	"image/color"
	"math"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
)

// The false-colour scale has a band for each stop, from eight below the white to two above.
const lowestStop, highestStop = -8, 2

// Band is the colour that stands for luminances from Luminance up to twice it. The end bands take in all beyond them.
type Band struct {
	Luminance float64
	Colour    color.RGBA
}

// LuminanceScale returns the bands of [Luminance], darkest first. They rise in lightness, so they also read in grey.
func LuminanceScale(white float64) []Band {
	bands := make([]Band, highestStop-lowestStop+1)
	for i := range bands {
		t := float64(i) / float64(len(bands)-1)
		chroma := 25 + 40*math.Sin(math.Pi*t)
		bands[i] = Band{
			Luminance: white * math.Exp2(float64(lowestStop+i)),
			Colour:    Swatch(colorimetry.LCh{8 + 89*t, chroma, 280 + 185*t}.Lab()),
		}
	}
	return bands
}

// Scale is a range of luminance for the false colours. The zero value stands for [LuminanceScale].
type Scale struct {
	// The first band takes in all below Low, and the last all from High up.
	Low, High float64
	// Linear gives the bands between them equal differences, in place of equal ratios.
	Linear bool
}

// Check refuses a range that cannot be divided.
func (s Scale) Check() error {
	switch {
	case s == Scale{}:
	case !(s.Low < s.High) || math.IsInf(s.High-s.Low, 0):
		return errors.New("the scale's upper end must lie above its lower end")
	case s.Low <= 0 && !s.Linear:
		return errors.New("a logarithmic scale must begin above 0")
	}
	return nil
}

// Bands returns the scale's bands, darkest first, each with its lower edge.
func (s Scale) Bands(white float64) []Band {
	bands := LuminanceScale(white)
	if s == (Scale{}) {
		return bands
	}
	for i := range bands {
		t := float64(i-1) / float64(len(bands)-2)
		if s.Linear {
			bands[i].Luminance = s.Low + t*(s.High-s.Low)
		} else {
			bands[i].Luminance = s.Low * math.Pow(s.High/s.Low, t)
		}
	}
	return bands
}

// Luminance renders Y in false colour.
func Luminance(xyz *raster.Image, white float64) *image.RGBA {
	return falseColour(xyz, LuminanceScale(white))
}

func falseColour(xyz *raster.Image, bands []Band) *image.RGBA {
	out := image.NewRGBA(image.Rect(0, 0, xyz.Width, xyz.Height))
	for y := range xyz.Height {
		for x := range xyz.Width {
			band := 0
			for band+1 < len(bands) && float64(xyz.Pixel(x, y)[1]) >= bands[band+1].Luminance {
				band++
			}
			out.SetRGBA(x, y, bands[band].Colour)
		}
	}
	return out
}

// Hatch draws black and magenta stripes, which stand out on any colour, over the marked pixels of a rendering.
func Hatch(rendering *image.RGBA, marked func(x, y int) bool) {
	const stripe = 3
	inks := [2]color.RGBA{{R: math.MaxUint8, B: math.MaxUint8, A: math.MaxUint8}, {A: math.MaxUint8}}
	for y := range rendering.Rect.Dy() {
		for x := range rendering.Rect.Dx() {
			if marked(x, y) {
				rendering.SetRGBA(x, y, inks[(x+y)/stripe%2])
			}
		}
	}
}
