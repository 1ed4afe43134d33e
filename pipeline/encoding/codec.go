package encoding

import (
	"math"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/icc"
	"github.com/tristim/tristim/raster/tiff"
)

// codec is one way in which samples stand for XYZ. Its functions are given the white of the decoded image.
type codec struct {
	channels [3]string
	// bits is that of an integer sample, or 0 for floats.
	bits int
	// samples is the equation, for people.
	samples string
	// encoder applies adapt to each pixel first. It and decoder are nil for plain XYZ.
	encoder func(adapt colorimetry.Matrix, white colorimetry.XYZ) conversion
	decoder func(white colorimetry.XYZ) conversion
	// fields, if not nil, tell other programs what a TIFF holds.
	fields func(white colorimetry.XYZ) []tiff.Field
}

var (
	xyzChannels = [3]string{"X", "Y", "Z"}
	rgbChannels = [3]string{"R", "G", "B"}
	labChannels = [3]string{"L*", "a*", "b*"}
)

// codecs are named as in a file's metadata: the D65 ones after their formats, the others after their spaces.
var codecs = map[string]codec{
	string(XYZ): {channels: xyzChannels},
	string(XYY): floatCodec([3]string{"x", "y", "Y"}, "x, y, Y", toXYY, fromXYY),
	string(Lab): floatCodec(labChannels, "L*, a*, b* against the white", toLab, fromLab),
	"shipp-xyz": linearCodec("SHIPP XYZ", xyzChannels, "600 XYZ", 0, func(colorimetry.XYZ) colorimetry.Matrix {
		return colorimetry.Diagonal(600, 600, 600)
	}),
	"scid-xyz": linearCodec("SCID XYZ", xyzChannels, "65535 XYZ / XYZ of D65", 0, func(white colorimetry.XYZ) colorimetry.Matrix {
		return uniform(math.MaxUint16).Mul(overWhite(ownD65(white)))
	}),
	"scrgb": linearCodec("scRGB", rgbChannels, "8192 linear BT.709 RGB + 4096", 4096, func(colorimetry.XYZ) colorimetry.Matrix {
		return uniform(8192).Mul(toRGB)
	}),
	"shipp-rgb": bt709.codec(),
	"scid-rgb":  bt709.codec(),
	"srgb":      srgb.codec(),
	"shipp-lab": {
		channels: labChannels,
		bits:     8,
		samples:  "2.55 L*, signed a*, signed b*",
		encoder:  labEncoder,
		decoder:  labDecoder,
		fields:   labFields,
	},
}

var (
	// d65 is the white of BT.709, with Y = 100.
	d65 = colorimetry.SRGB().White.XYZ(100)
	// fromRGB takes linear BT.709 RGB of 1, 1, 1 to d65.
	fromRGB = uniform(100).Mul(colorimetry.SRGB().ToXYZ())
	toRGB   = fromRGB.Inverse()
)

// d65Tolerance, in x and y, takes in every usual rounding of D65.
const d65Tolerance = 1e-3

func isD65(white colorimetry.XYZ) bool {
	xy, want := white.XY(), d65.XY()
	return math.Abs(xy[0]-want[0]) <= d65Tolerance && math.Abs(xy[1]-want[1]) <= d65Tolerance
}

// ownD65 returns D65 as the image's author wrote it, or BT.709's if the image's white is another.
func ownD65(white colorimetry.XYZ) colorimetry.XYZ {
	if isD65(white) {
		return white.WithY(100)
	}
	return d65
}

func uniform(k float64) colorimetry.Matrix { return colorimetry.Diagonal(k, k, k) }

func overWhite(white colorimetry.XYZ) colorimetry.Matrix {
	return colorimetry.Diagonal(1/white[0], 1/white[1], 1/white[2])
}

// linearCodec is the 16-bit code = matrix XYZ + offset.
func linearCodec(name string, channels [3]string, samples string, offset float64, matrix func(white colorimetry.XYZ) colorimetry.Matrix) codec {
	return codec{
		channels: channels, bits: 16, samples: samples,
		encoder: func(adapt colorimetry.Matrix, white colorimetry.XYZ) conversion {
			return chain(multiply(matrix(white).Mul(adapt)), quantise16(float32(offset)))
		},
		decoder: func(white colorimetry.XYZ) conversion {
			m := matrix(white).Inverse()
			return eachPixel(func(code colorimetry.XYZ) colorimetry.XYZ {
				return m.Apply(code.Add(colorimetry.XYZ{-offset, -offset, -offset}))
			})
		},
		fields: func(white colorimetry.XYZ) []tiff.Field {
			// Programs may clip the curve at 1, so it is made to reach that no sooner than the white does.
			m := matrix(white)
			w := m.Apply(ownD65(white))
			unit := math.MaxUint16 - offset
			if offset > 0 {
				unit = max(w[0], w[1], w[2])
			}
			curve := icc.Curve{Gamma: 1, A: math.MaxUint16 / unit, E: -offset / unit}
			return profileFields(name, curve, m.Inverse().Mul(uniform(unit)), ownD65(white))
		},
	}
}

// profileFields describe samples whose linear values toXYZ takes to XYZ with white at Y = 100.
func profileFields(name string, curve icc.Curve, toXYZ colorimetry.Matrix, white colorimetry.XYZ) []tiff.Field {
	profile := icc.Profile{Name: name, Curve: curve, ToXYZ: uniform(0.01).Mul(toXYZ), White: white.WithY(1)}
	var primaries []float64
	for _, channel := range uniform(1) {
		xy := toXYZ.Apply(channel).XY()
		primaries = append(primaries, xy[:]...)
	}
	equal := toXYZ.Apply(colorimetry.XYZ{1, 1, 1}).XY()
	return []tiff.Field{
		tiff.Bytes(tiff.TagICCProfile, profile.Bytes()),
		tiff.Rationals(tiff.TagWhitePoint, equal[:]...),
		tiff.Rationals(tiff.TagPrimaryChromaticities, primaries...),
	}
}

// spaceFunc converts a colour between XYZ and a space.
type spaceFunc func(c, white colorimetry.XYZ) colorimetry.XYZ

func (f spaceFunc) against(white colorimetry.XYZ) conversion {
	return eachPixel(func(c colorimetry.XYZ) colorimetry.XYZ { return f(c, white) })
}

func floatCodec(channels [3]string, samples string, to, from spaceFunc) codec {
	return codec{
		channels: channels, samples: samples, decoder: from.against,
		encoder: func(_ colorimetry.Matrix, white colorimetry.XYZ) conversion { return to.against(white) },
	}
}

func toXYY(c, _ colorimetry.XYZ) colorimetry.XYZ {
	xy := c.XY()
	return colorimetry.XYZ{xy[0], xy[1], c[1]}
}

func fromXYY(c, _ colorimetry.XYZ) colorimetry.XYZ     { return colorimetry.XY{c[0], c[1]}.XYZ(c[2]) }
func toLab(c, white colorimetry.XYZ) colorimetry.XYZ   { return colorimetry.XYZ(c.Lab(white)) }
func fromLab(c, white colorimetry.XYZ) colorimetry.XYZ { return colorimetry.Lab(c).XYZ(white) }
