package colorimetry

import "math"

// The range in which a correlated colour temperature is given. CIE 15 advises against one beyond a Duv of 0.05.
const (
	lowestCCT  = 1000
	highestCCT = 100_000
	widestDuv  = 0.05
)

// CCT returns the correlated colour temperature in kelvin, and Duv, the distance from the Planckian locus in the
// CIE 1960 u, v diagram, positive above it. It finds the nearest point of the locus itself, with no approximation.
// ok is false for a colour further than 0.05 from the locus or outside 1000 to 100,000 K, which has no such temperature.
func (c XYZ) CCT() (kelvin, duv float64, ok bool) {
	if c[1] <= 0 {
		return 0, 0, false
	}
	u, v := uv1960(c)
	distance := func(mired float64) float64 {
		pu, pv := planckianUV(1e6 / mired)
		return math.Copysign(math.Hypot(u-pu, v-pv), v-pv)
	}
	// A golden-section search, a little past both limits so that a colour beyond them is noticed.
	low, high := 0.9e6/highestCCT, 1.1e6/lowestCCT
	for high-low > 1e-5 {
		inset := (high - low) / math.Phi
		if math.Abs(distance(high-inset)) < math.Abs(distance(low+inset)) {
			high = low + inset
		} else {
			low = high - inset
		}
	}
	kelvin, duv = 1e6/low, distance(low)
	if kelvin >= lowestCCT && kelvin <= highestCCT && math.Abs(duv) <= widestDuv {
		return kelvin, duv, true
	}
	return 0, 0, false
}

func uv1960(c XYZ) (u, v float64) {
	uv := c.UV()
	return uv[0], uv[1] * 2 / 3
}

func planckianUV(kelvin float64) (u, v float64) {
	f := matchingFunctions[CIE1931]()
	var sum XYZ
	for i, nm := range f[0].Wavelengths {
		sum = sum.Add(XYZ{f[0].Values[i], f[1].Values[i], f[2].Values[i]}.Scale(planck(nm, kelvin)))
	}
	return uv1960(sum)
}
