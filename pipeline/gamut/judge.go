package gamut

import (
	"math"

	"github.com/tristim/tristim/colorimetry"
)

// Soften returns a colour mixed with mid-grey, the solid's centre, by about a CIE 1976 distance, to give noise the
// benefit of the doubt.
func Soften(lab colorimetry.Lab, distance float64) colorimetry.Lab {
	return soften(lab, lab.XYZ(unit), distance).Lab(unit)
}

// soften also takes the relative colour, and returns one.
func soften(lab colorimetry.Lab, c colorimetry.XYZ, distance float64) colorimetry.XYZ {
	const centre, knee = 0.5, 6.0 / 29
	// slope is that of CIELAB's f as the mixing begins.
	slope := func(t, f float64) float64 {
		if f < knee {
			f = knee
		}
		return (centre - t) / (3 * f * f)
	}
	fy := (lab[0] + 16) / 116
	x, y, z := slope(c[0], fy+lab[1]/500), slope(c[1], fy), slope(c[2], fy-lab[2]/200)
	l, a, b := 116*y, 500*(x-y), 200*(y-z)
	share := 1.0
	if speed := math.Sqrt(l*l + a*a + b*b); distance < speed {
		share = distance / speed
	}
	return mix(c, unit.Scale(centre), share)
}

// Verdict is where a colour lies against the optimal solid.
type Verdict uint8

// The verdicts. A colour that is above white is beyond the solid too.
const (
	Unused Verdict = iota
	Inside
	Beyond
	AboveWhite
)

// Judge gives the verdict on a colour, which must be out by more than a tolerance, in CIE 1976 units, to count as out.
func (s *Solid) Judge(lab colorimetry.Lab, tolerance float64) Verdict {
	return s.judge(lab, tolerance, true)
}

func (s *Solid) judge(lab colorimetry.Lab, tolerance float64, exact bool) Verdict {
	if lab[0] > 100+tolerance {
		return AboveWhite
	}
	if c := lab.XYZ(unit); s.isBlock(c) || s.holds(soften(lab, c, tolerance), lab[0], exact) {
		return Inside
	}
	return Beyond
}

// safeChroma returns a chroma below which every colour within 0.5 of a lightness and 5° of a hue is judged to be inside.
func (s *Solid) safeChroma(lightness, hue, tolerance float64) float64 {
	const margin, coarse, fine = 0.95, 4, 0.1 // the margin is for the solid's curving between the rays that are tried
	safe := math.Inf(1)
	for corner := range 4 {
		l, ray := lightness+float64(corner%2)-0.5, colorimetry.LCh{0, 1, hue + HueStep*(float64(corner/2)-0.5)}.Lab()
		var inside float64
		for step := float64(coarse); step > fine && inside < safe; step /= 4 {
			for inside < safe && s.judge(colorimetry.Lab{l, (inside + step) * ray[1], (inside + step) * ray[2]}, tolerance, false) == Inside {
				inside += step
			}
		}
		safe = min(safe, inside)
	}
	return margin * safe
}
