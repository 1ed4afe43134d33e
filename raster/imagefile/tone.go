package imagefile

import (
	"encoding/binary"
	"fmt"
	"math"
)

// isCurved reports whether a power law is clearly not a straight line.
func isCurved(exponent float64) bool { return math.Abs(exponent-1) > 0.1 }

// ToneCurve says how the file declares a tone curve, in words that follow its name, or returns "".
func (info Info) ToneCurve() string {
	switch {
	case info.Format == "JPEG":
		return "is a JPEG"
	case info.SRGB:
		return "is tagged sRGB"
	case isCurved(profileExponent(info.ICCProfile)):
		return "has an ICC profile with a tone curve"
	case info.Gamma > 0 && isCurved(info.Gamma):
		return fmt.Sprintf("is tagged with a gamma of %.2g", 1/info.Gamma)
	}
	return ""
}

// profileExponent returns about the exponent of an ICC profile's grey or green tone curve, or 1 if it has none.
func profileExponent(profile []byte) float64 {
	const tableAt, entryBytes = 132, 12
	if len(profile) < tableAt {
		return 1
	}
	entries := profile[tableAt:]
	for n := binary.BigEndian.Uint32(profile[tableAt-4:]); n > 0 && len(entries) >= entryBytes; n, entries = n-1, entries[entryBytes:] {
		at := int64(binary.BigEndian.Uint32(entries[4:]))
		name := string(entries[:4])
		if (name == "kTRC" || name == "gTRC") && at < int64(len(profile)) {
			return curveExponent(profile[at:])
		}
	}
	return 1
}

// curveExponent reads a curveType or parametricCurveType of ICC.1. A table is judged by its middle entry.
func curveExponent(curve []byte) float64 {
	const dataAt = 12
	if len(curve) < dataAt+2 {
		return 1
	}
	order, data := binary.BigEndian, curve[dataAt:]
	count := int64(order.Uint32(curve[dataAt-4:]))
	switch kind := string(curve[:4]); {
	case kind == "para" && len(data) >= 4:
		return float64(order.Uint32(data)) / (1 << 16)
	case kind == "curv" && count == 1:
		return float64(order.Uint16(data)) / (1 << 8)
	case kind == "curv" && count > 2 && 2*count <= int64(len(data)):
		middle := count / 2
		return math.Log(float64(order.Uint16(data[2*middle:]))/math.MaxUint16) / math.Log(float64(middle)/float64(count-1))
	}
	return 1
}
