package encoding

import (
	"math"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/icc"
	"github.com/tristim/tristim/raster/tiff"
)

// transfer is a transfer function for 8-bit RGB with the primaries of BT.709.
type transfer struct {
	name   string
	encode func(linear float64) float64
	decode icc.Curve
}

var (
	srgb  = transfer{name: "sRGB", encode: colorimetry.EncodeSRGB, decode: icc.SRGBCurve()}
	bt709 = transfer{
		name:   "BT.709",
		encode: encodeBT709,
		decode: icc.Curve{Gamma: 1 / 0.45, A: 1 / 1.099, B: 0.099 / 1.099, C: 1 / 4.5, D: 0.081},
	}
)

func encodeBT709(linear float64) float64 {
	if linear < 0.018 {
		return 4.5 * linear
	}
	return 1.099*math.Pow(linear, 0.45) - 0.099
}

func (t transfer) codec() codec {
	return codec{
		channels: rgbChannels, bits: 8, samples: "255 R'G'B' of " + t.name,
		encoder: func(adapt colorimetry.Matrix, _ colorimetry.XYZ) conversion {
			return chain(multiply(toRGB.Mul(adapt)), t.quantise())
		},
		decoder: func(colorimetry.XYZ) conversion { return t.decoder(math.MaxUint8) },
		fields:  func(colorimetry.XYZ) []tiff.Field { return profileFields(t.name, t.decode, fromRGB, d65) },
	}
}

// quantise takes linear RGB to codes. A value is clipped if it would round to a code that does not exist.
func (t transfer) quantise() conversion {
	const halfCode = 0.5 / math.MaxUint8
	codes := tabulate(func(linear float64) float64 { return math.MaxUint8 * t.encode(linear) })
	lowest, highest := float32(t.decode.At(-halfCode)), float32(t.decode.At(1+halfCode))
	return func(pixels []float32) (clipped int) {
		for ; len(pixels) >= 3; pixels = pixels[3:] {
			lost := 0
			for i, v := range pixels[:3] {
				switch {
				case v >= 0 && v < 1:
					pixels[i] = float32(int32(codes.at(v) + 0.5))
					continue
				case v >= 1:
					pixels[i] = math.MaxUint8
				default:
					pixels[i] = 0
				}
				if fits := v >= lowest && v <= highest; !fits {
					lost = 1
				}
			}
			clipped += lost
		}
		return clipped
	}
}

// decoder takes codes from 0 to largest to XYZ.
func (t transfer) decoder(largest int) conversion {
	linear := make([]float32, largest+1)
	for code := range linear {
		linear[code] = float32(t.decode.At(float64(code) / float64(largest)))
	}
	return chain(func(pixels []float32) int {
		for i, code := range pixels {
			pixels[i] = linear[min(max(int(code), 0), largest)]
		}
		return 0
	}, multiply(fromRGB))
}
