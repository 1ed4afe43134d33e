package icc

import (
	"encoding/binary"
	"math"

	"github.com/tristim/tristim/colorimetry"
)

// srgbTolerance, in linear values of which white is 1, allows for the rounding of the many sRGB profiles.
// A plain gamma of 2.2 is four times as far off.
const srgbTolerance = 0.002

// IsSRGB reports whether a profile has the primaries and the curves of sRGB, whatever its name.
func IsSRGB(profile []byte) bool {
	srgb := colorimetry.SRGB()
	want := colorimetry.Bradford.Matrix(srgb.White.XYZ(1), connectionWhite).Mul(srgb.ToXYZ())
	for i, channel := range channels {
		primary := fixedNumbers(findTag(profile, channel+"XYZ", "XYZ "))
		if len(primary) < 3 || !isSRGBCurve(readCurve(profile, channel+"TRC")) {
			return false
		}
		for k, v := range primary[:3] {
			if math.Abs(v-want[k][i]) > srgbTolerance {
				return false
			}
		}
	}
	return true
}

func isSRGBCurve(curve func(float64) float64) bool {
	const steps = 32
	for i := range steps + 1 {
		v := float64(i) / steps
		if near := curve != nil && math.Abs(curve(v)-colorimetry.DecodeSRGB(v)) <= srgbTolerance; !near {
			return false
		}
	}
	return true
}

// readCurve returns nil for a curve that is missing, damaged or a plain power.
func readCurve(profile []byte, signature string) func(float64) float64 {
	if data := findTag(profile, signature, "para"); len(data) > 4 {
		switch kind, p := binary.BigEndian.Uint16(data), fixedNumbers(data[4:]); {
		case kind == 3 && len(p) >= 5:
			return Curve{Gamma: p[0], A: p[1], B: p[2], C: p[3], D: p[4], E: 0, F: 0}.At
		case kind == 4 && len(p) >= 7:
			return Curve{Gamma: p[0], A: p[1], B: p[2], C: p[3], D: p[4], E: p[5], F: p[6]}.At
		}
	}
	data := findTag(profile, signature, "curv")
	if len(data) < 4 {
		return nil
	}
	count, entries := int64(binary.BigEndian.Uint32(data)), data[4:]
	if count < 2 || 2*count > int64(len(entries)) {
		return nil
	}
	return func(v float64) float64 {
		position := v * float64(count-1)
		i := min(int64(position), count-2)
		low, high := float64(binary.BigEndian.Uint16(entries[2*i:])), float64(binary.BigEndian.Uint16(entries[2*i+2:]))
		return (low + (position-float64(i))*(high-low)) / math.MaxUint16
	}
}

// findTag returns what follows the type in a tag's data, or nil if there is no such tag of that type.
func findTag(profile []byte, signature, kind string) []byte {
	if len(profile) < headerBytes+4 {
		return nil
	}
	table := profile[headerBytes+4:]
	for count := binary.BigEndian.Uint32(profile[headerBytes:]); count > 0 && len(table) >= tagEntryBytes; count-- {
		start, size := int64(binary.BigEndian.Uint32(table[4:])), int64(binary.BigEndian.Uint32(table[8:]))
		if string(table[:4]) == signature && size >= 8 && start+size <= int64(len(profile)) && string(profile[start:start+4]) == kind {
			return profile[start+8 : start+size]
		}
		table = table[tagEntryBytes:]
	}
	return nil
}

func fixedNumbers(data []byte) []float64 {
	numbers := make([]float64, len(data)/4)
	for i := range numbers {
		numbers[i] = float64(int32(binary.BigEndian.Uint32(data[4*i:]))) / fixedOne
	}
	return numbers
}
