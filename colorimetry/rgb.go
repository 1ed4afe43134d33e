package colorimetry

import "math"

// RGBSpace is a set of linear RGB primaries with their white.
type RGBSpace struct {
	Red, Green, Blue, White XY
}

// SRGB returns the primaries and white of IEC 61966-2-1, which are those of ITU-R BT.709.
func SRGB() RGBSpace {
	return RGBSpace{XY{0.64, 0.33}, XY{0.30, 0.60}, XY{0.15, 0.06}, XY{0.3127, 0.3290}}
}

// AdobeRGB returns the primaries and white of Adobe RGB (1998).
func AdobeRGB() RGBSpace {
	return RGBSpace{XY{0.64, 0.33}, XY{0.21, 0.71}, XY{0.15, 0.06}, XY{0.3127, 0.3290}}
}

// DisplayP3 returns the primaries and white of SMPTE EG 432-1.
func DisplayP3() RGBSpace {
	return RGBSpace{XY{0.680, 0.320}, XY{0.265, 0.690}, XY{0.150, 0.060}, XY{0.3127, 0.3290}}
}

// BT2020 returns the primaries and white of ITU-R BT.2020.
func BT2020() RGBSpace {
	return RGBSpace{XY{0.708, 0.292}, XY{0.170, 0.797}, XY{0.131, 0.046}, XY{0.3127, 0.3290}}
}

// ToXYZ derives the matrix from linear RGB to XYZ. RGB 1, 1, 1 gives the white with Y = 1.
func (s RGBSpace) ToXYZ() Matrix {
	r, g, b := s.Red.XYZ(1), s.Green.XYZ(1), s.Blue.XYZ(1)
	primaries := Matrix{{r[0], g[0], b[0]}, {r[1], g[1], b[1]}, {r[2], g[2], b[2]}}
	share := primaries.Inverse().Apply(s.White.XYZ(1))
	return primaries.Mul(Diagonal(share[0], share[1], share[2]))
}

// FromXYZ returns the matrix from XYZ seen under a white, on any scale, to linear RGB in which that white is 1, 1, 1.
func (s RGBSpace) FromXYZ(white XYZ, adaptation Adaptation) Matrix {
	return s.ToXYZ().Inverse().Mul(adaptation.Matrix(white, s.White.XYZ(1)))
}

// EncodeSRGB applies the transfer function of IEC 61966-2-1 to a linear value from 0 to 1.
func EncodeSRGB(linear float64) float64 {
	if linear <= 0.0031308 {
		return 12.92 * linear
	}
	return 1.055*math.Pow(linear, 1/2.4) - 0.055
}

// DecodeSRGB is the inverse of [EncodeSRGB].
func DecodeSRGB(encoded float64) float64 {
	if encoded <= 0.04045 {
		return encoded / 12.92
	}
	return math.Pow((encoded+0.055)/1.055, 2.4)
}
