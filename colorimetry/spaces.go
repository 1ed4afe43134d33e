package colorimetry

import "math"

// FromPixel returns the colour in the first three samples of a pixel.
func FromPixel(samples []float32) XYZ {
	return XYZ{float64(samples[0]), float64(samples[1]), float64(samples[2])}
}

// Scale returns the colour multiplied by k.
func (c XYZ) Scale(k float64) XYZ { return XYZ{k * c[0], k * c[1], k * c[2]} }

// Add returns the additive mixture of two colours.
func (c XYZ) Add(d XYZ) XYZ { return XYZ{c[0] + d[0], c[1] + d[1], c[2] + d[2]} }

// WithY returns the colour of the same chromaticity with the given Y.
func (c XYZ) WithY(y float64) XYZ { return c.Scale(y / c[1]) }

// IsWhite reports whether the colour can serve as a reference white: all three values are positive and finite.
func (c XYZ) IsWhite() bool {
	return c[0] > 0 && c[1] > 0 && c[2] > 0 && !math.IsInf(c[0]+c[1]+c[2], 0)
}

// XY returns the CIE 1931 chromaticity; with Y it makes xyY. Black has none, and gives 0, 0.
func (c XYZ) XY() XY {
	sum := c[0] + c[1] + c[2]
	if sum == 0 {
		return XY{}
	}
	return XY{c[0] / sum, c[1] / sum}
}

// XYZ returns the colour of this chromaticity with the given Y.
func (c XY) XYZ(y float64) XYZ {
	if c[1] == 0 {
		return XYZ{}
	}
	return XYZ{c[0] * y / c[1], y, (1 - c[0] - c[1]) * y / c[1]}
}

// UV returns the CIE 1976 chromaticity u', v'. Black has none, and gives 0, 0.
func (c XYZ) UV() UV {
	sum := c[0] + 15*c[1] + 3*c[2]
	if sum == 0 {
		return UV{}
	}
	return UV{4 * c[0] / sum, 9 * c[1] / sum}
}

// labKnee is where CIELAB's cube root meets its linear toe, after the root.
const labKnee = 6.0 / 29

func labCompress(t float64) float64 {
	if t > labKnee*labKnee*labKnee {
		return math.Cbrt(t)
	}
	return t/(3*labKnee*labKnee) + 4.0/29
}

func labExpand(f float64) float64 {
	if f > labKnee {
		return f * f * f
	}
	return 3 * labKnee * labKnee * (f - 4.0/29)
}

// Lab returns CIELAB against a white on the same scale. The linear toe carries on below zero.
func (c XYZ) Lab(white XYZ) Lab {
	x, y, z := labCompress(c[0]/white[0]), labCompress(c[1]/white[1]), labCompress(c[2]/white[2])
	return Lab{116*y - 16, 500 * (x - y), 200 * (y - z)}
}

// XYZ is the inverse of [XYZ.Lab].
func (c Lab) XYZ(white XYZ) XYZ {
	y := (c[0] + 16) / 116
	return XYZ{white[0] * labExpand(y+c[1]/500), white[1] * labExpand(y), white[2] * labExpand(y-c[2]/200)}
}

// LCh returns lightness, chroma and hue.
func (c Lab) LCh() LCh { return LCh{c[0], math.Hypot(c[1], c[2]), hueAngle(c[1], c[2])} }

// Lab is the inverse of [Lab.LCh].
func (c LCh) Lab() Lab {
	sin, cos := math.Sincos(c[2] * degree)
	return Lab{c[0], c[1] * cos, c[1] * sin}
}

const degree = math.Pi / 180

func hueAngle(a, b float64) float64 {
	h := math.Atan2(b, a) / degree
	if h < 0 {
		return math.Mod(h+360, 360)
	}
	return h
}

// Distance returns the distance between two chromaticities in the u', v' diagram.
func (c UV) Distance(other UV) float64 { return math.Hypot(c[0]-other[0], c[1]-other[1]) }
