package encoding

import (
	"math"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster/tiff"
)

// codesPerLightness takes L* to SHIPP's 8 bits.
const codesPerLightness = 2.55

// lightness is L* of a share of the white. a* and b* are differences of it, times 500/116 and 200/116.
func lightness(share float64) float64 {
	return colorimetry.XYZ{1: share}.Lab(colorimetry.XYZ{1, 1, 1})[0]
}

func labEncoder(adapt colorimetry.Matrix, white colorimetry.XYZ) conversion {
	table := tabulate(lightness)
	return chain(multiply(overWhite(ownD65(white)).Mul(adapt)), func(pixels []float32) (clipped int) {
		for ; len(pixels) >= 3; pixels = pixels[3:] {
			var f [3]float32
			for i, share := range pixels[:3] {
				if share >= 0 && share < 1 {
					f[i] = table.at(share)
				} else {
					f[i] = float32(lightness(float64(share)))
				}
			}
			l, lostL := round(codesPerLightness*f[1], 0, math.MaxUint8)
			a, lostA := round(500.0/116*(f[0]-f[1]), math.MinInt8, math.MaxInt8)
			b, lostB := round(200.0/116*(f[1]-f[2]), math.MinInt8, math.MaxInt8)
			pixels[0], pixels[1], pixels[2] = l, a, b
			clipped += lostL | lostA | lostB
		}
		return clipped
	})
}

func labDecoder(white colorimetry.XYZ) conversion {
	return scaledLabDecoder(ownD65(white), codesPerLightness, 1)
}

// scaledLabDecoder decodes samples that are L* times lightnessUnit, and a* and b* times chromaUnit.
func scaledLabDecoder(white colorimetry.XYZ, lightnessUnit, chromaUnit float64) conversion {
	return eachPixel(func(code colorimetry.XYZ) colorimetry.XYZ {
		return colorimetry.Lab{code[0] / lightnessUnit, code[1] / chromaUnit, code[2] / chromaUnit}.XYZ(white)
	})
}

func labFields(white colorimetry.XYZ) []tiff.Field {
	xy := ownD65(white).XY()
	return []tiff.Field{tiff.Rationals(tiff.TagWhitePoint, xy[:]...)}
}
