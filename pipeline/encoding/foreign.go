package encoding

import (
	"errors"
	"fmt"
	"math"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/icc"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster/imagefile"
	"github.com/tristim/tristim/warn"
)

const convertAdvice = "convert it to sRGB, to a CIELab TIFF or to a float XYZ TIFF"

// foreignDecoder is decoderFor for a file without tristim's metadata.
func foreignDecoder(img *xyzimage.Image, info imagefile.Info, path string) (conversion, error) {
	note := func(text string) { img.Warn(warn.Caution("foreign-image", "%s %s", path, text)) }
	switch {
	case info.Colour == imagefile.ICCLab && info.Bits > 8: // LittleCMS 2.14 writes signed a* and b* under this name
		return nil, errors.New("it holds 16-bit ICC L*a*b*, whose a* and b* are signed in some programs and not in others: " + convertAdvice)
	case info.Colour == imagefile.CIELab || info.Colour == imagefile.ICCLab:
		return foreignLab(&img.Metadata, info, note), nil
	case info.Format == "EXR":
		return foreignEXR(&img.Metadata, info, note)
	case info.Float && (len(info.ICCProfile) > 0 || info.Chromaticities != nil && !near(*info.Chromaticities, xyzChromaticities)):
		return nil, errors.New("its floats are tagged as RGB, not XYZ: " + convertAdvice)
	case info.Float:
		return nil, nil
	}
	if err := checkSRGB(info); err != nil {
		return nil, err
	}
	if len(info.ICCProfile) == 0 && !info.SRGB {
		note("does not say what its colours are, and is taken as sRGB")
	} else {
		note("is sRGB: its colours are those of a display, not measurements of a scene")
	}
	img.Metadata.White = d65
	return srgb.decoder(int(info.MaxValue)), nil
}

func srgbChromaticities() [4][2]float64 {
	s := colorimetry.SRGB()
	return [4][2]float64{s.Red, s.Green, s.Blue, s.White}
}

func near(a, b [4][2]float64) bool {
	for i := range a {
		if math.Hypot(a[i][0]-b[i][0], a[i][1]-b[i][1]) > d65Tolerance {
			return false
		}
	}
	return true
}

func checkSRGB(info imagefile.Info) error {
	switch {
	case info.Colour != imagefile.RGB || info.Bits > 16:
		return fmt.Errorf("it holds %d-bit integers of no known colour space: %s", info.Bits, convertAdvice)
	case len(info.ICCProfile) > 0 && !icc.IsSRGB(info.ICCProfile):
		return errors.New("it has a colour profile other than sRGB: " + convertAdvice)
	case len(info.ICCProfile) == 0 && !info.SRGB && info.Chromaticities != nil && !near(*info.Chromaticities, srgbChromaticities()):
		return errors.New("its primaries are not those of sRGB: " + convertAdvice)
	}
	return nil
}

func foreignLab(m *xyzimage.Metadata, info imagefile.Info, note func(string)) conversion {
	if info.WhitePoint != nil {
		m.White = colorimetry.XY(*info.WhitePoint).XYZ(100)
	}
	if !m.White.IsWhite() {
		m.White = colorimetry.D50()
		note("does not say what the white of its L*a*b* is, and D50 is taken")
	}
	switch {
	case info.Float:
		return scaledLabDecoder(m.White, 1, 1)
	case info.Colour == imagefile.CIELab:
		return scaledLabDecoder(m.White, info.MaxValue/100, (info.MaxValue+1)/256)
	}
	centre := eachPixel(func(code colorimetry.XYZ) colorimetry.XYZ { return code.Add(colorimetry.XYZ{0, -128, -128}) })
	return chain(centre, scaledLabDecoder(m.White, codesPerLightness, 1))
}

// foreignEXR takes the adopted neutral, or else R = G = B = 1, as the white, at the Y of the latter.
func foreignEXR(m *xyzimage.Metadata, info imagefile.Info, note func(string)) (conversion, error) {
	if info.Colour != imagefile.RGB || !info.Float {
		return nil, errors.New("its channels are not R, G and B in floats: save it with those, and with their chromaticities")
	}
	c := srgbChromaticities()
	if info.Chromaticities != nil {
		c = *info.Chromaticities
	} else {
		note("has no chromaticities, and is taken as linear BT.709 RGB")
	}
	unit, neutral := 100.0, c[3]
	if info.WhiteLuminance > 0 {
		unit, m.Absolute = info.WhiteLuminance, true
	}
	if info.WhitePoint != nil {
		neutral = *info.WhitePoint
	}
	m.White = colorimetry.XY(neutral).XYZ(unit)
	toXYZ := fromChromaticities(c)
	if !toXYZ.Apply(colorimetry.XYZ{1, 1, 1}).IsWhite() {
		return nil, errors.New("its chromaticities describe no colour space: correct them")
	}
	return multiply(uniform(unit).Mul(toXYZ)), nil
}

// fromChromaticities is [colorimetry.RGBSpace.ToXYZ] for primaries that may have y = 0, as X and Z do.
func fromChromaticities(c [4][2]float64) colorimetry.Matrix {
	var primaries colorimetry.Matrix
	for i, xy := range c[:3] {
		primaries[0][i], primaries[1][i], primaries[2][i] = xy[0], xy[1], 1-xy[0]-xy[1]
	}
	share := primaries.Inverse().Apply(colorimetry.XY(c[3]).XYZ(1))
	return primaries.Mul(colorimetry.Diagonal(share[0], share[1], share[2]))
}
