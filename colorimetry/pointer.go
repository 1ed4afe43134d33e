package colorimetry

import (
	_ "embed"
	"math"
	"sync"
)

//go:embed tables/pointer.csv
var pointerTable string

// pointerChroma has a curve of chroma against hue for each lightness.
var pointerChroma = sync.OnceValue(func() []Spectrum {
	_, levels := parseTable(pointerTable)
	for i, level := range levels {
		levels[i] = Spectrum{append(level.clone().Wavelengths, 360), append(level.Values, level.Values[0])}
	}
	return levels
})

// PointerChroma returns the highest C*ab of real surface colours under illuminant C, after Pointer (1980).
// His table, for L* 15 to 90, is interpolated linearly and held for half a step beyond each end; further out it gives 0.
func PointerChroma(lightness, hue float64) float64 {
	const lowest, step = 15, 5
	levels := pointerChroma()
	position, last := (lightness-lowest)/step, float64(len(levels)-1)
	if position < -0.5 || position > last+0.5 {
		return 0
	}
	below, t := math.Modf(min(max(position, 0), last))
	return (1-t)*levels[int(below)].At(hue) + t*levels[int(min(below+1, last))].At(hue)
}
