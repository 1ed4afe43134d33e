// Package half converts IEEE 754 binary16 numbers: a sign, 5 bits of exponent biased by 15, and 10 of fraction.
package half

import "math"

// ToFloat widens a half exactly.
func ToFloat(half uint16) float32 {
	sign, exponent, fraction := uint32(half>>15)<<31, uint32(half>>10&0x1f), uint32(half&0x3ff)
	switch exponent {
	case 0:
		return math.Float32frombits(sign | math.Float32bits(float32(fraction)*0x1p-24))
	case 0x1f:
		return math.Float32frombits(sign | 0xff<<23 | fraction<<13)
	}
	return math.Float32frombits(sign | (exponent+127-15)<<23 | fraction<<13)
}

// FromFloat returns the nearest half, the even one at a tie. Magnitudes from 65520 become infinite.
func FromFloat(v float32) uint16 {
	const infinity, quietNaN = 0x7c00, 0x7e00
	sign, bits := uint16(math.Float32bits(v)>>31)<<15, math.Float32bits(v)&^(1<<31)
	switch magnitude := math.Float32frombits(bits); {
	case magnitude < 0x1p-14:
		return sign | uint16(math.RoundToEven(float64(magnitude)*0x1p24))
	case magnitude < 65520:
		odd := bits >> 13 & 1
		return sign | uint16((bits-(127-15)<<23+0xfff+odd)>>13) // a carry passes into the exponent
	case magnitude >= 65520:
		return sign | infinity
	}
	return sign | quietNaN
}
