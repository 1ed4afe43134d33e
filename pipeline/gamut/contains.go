package gamut

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/tristim/tristim/colorimetry"
)

// point is where a relative colour lies in its plane of constant luminance, from grey.
type point struct{ u, v float64 }

func offGrey(c colorimetry.XYZ) point { return point{c[0] - c[1], c[2] - c[1]} }

func (p point) cross(q point) float64 { return p.u*q.v - p.v*q.u }

// turn rises with the angle, from 0 to 4.
func (p point) turn() float64 {
	t := p.u / (math.Abs(p.u) + math.Abs(p.v))
	if p.v < 0 {
		return 3 + t
	}
	return 1 - t
}

// slice is a section of the solid, which is convex, with its corners in order of their turn.
type slice struct {
	once    sync.Once
	y       float64
	corners []point
	turns   []float64
}

// slicesToWhite are evenly spaced in lightness.
const slicesToWhite = 100

// slice returns the section at L* i, computing it on first use. Those of black and white are points.
func (s *Solid) slice(i int) *slice {
	cut := &s.slices[i]
	cut.once.Do(func() {
		lightness := 100 * float64(i) / slicesToWhite
		if cut.y = (colorimetry.Lab{lightness, 0, 0}).XYZ(unit)[1]; i == 0 || i == slicesToWhite {
			return
		}
		for _, c := range s.section(lightness) {
			cut.corners = append(cut.corners, s.relative(c))
		}
		slices.SortFunc(cut.corners, func(p, q point) int { return cmp.Compare(p.turn(), q.turn()) })
		for _, corner := range cut.corners {
			cut.turns = append(cut.turns, corner.turn())
		}
	})
	return cut
}

// reach returns the multiple of p that lies on the section's edge.
func (cut *slice) reach(p point) float64 {
	n := len(cut.corners)
	if n == 0 {
		return 0
	}
	next := sort.SearchFloat64s(cut.turns, p.turn())
	return p.reachTo(cut.corners[(next+n-1)%n], cut.corners[next%n])
}

// reachTo returns the multiple of p that lies on the line through a and b.
func (p point) reachTo(a, b point) float64 { return a.cross(b) / p.cross(point{b.u - a.u, b.v - a.v}) }

// Contains reports whether a reflectance could have the colour. It tests the colour itself, not its cell.
//
// The solid is convex, so whatever lies between two of its sections
// is inside. It bulges only a little beyond that, except next to black and white.
func (s *Solid) Contains(lab colorimetry.Lab) bool {
	const mostBulge, tip = 0.1, 4
	lightness, c := lab[0], lab.XYZ(unit)
	if !(lightness >= 0 && lightness <= 100) {
		return false
	}
	p := offGrey(c)
	if p == (point{}) {
		return true
	}
	i := min(int(lightness*slicesToWhite/100), slicesToWhite-1)
	below, above := s.slice(i), s.slice(i+1)
	t := (c[1] - below.y) / (above.y - below.y)
	reach := (1-t)*below.reach(p) + t*above.reach(p)
	if reach >= 1 || reach < 1-mostBulge && i >= tip && i < slicesToWhite-tip {
		return reach >= 1
	}
	return s.exactReach(p, c[1]) >= 1-1e-9
}

// exactReach finds, by bisection, the band of relative luminance y that lies in the direction of p.
func (s *Solid) exactReach(p point, y float64) float64 {
	const halvings = 22
	low, high := 0.0, s.white[1]
	before := s.band(low, y)
	after, origin := before, before.turn()
	around := func(q point) float64 { return math.Mod(q.turn()-origin+4, 4) }
	for target, i := around(p), 0; i < halvings; i++ {
		middle := (low + high) / 2
		if q := s.band(middle, y); around(q) <= target {
			low, before = middle, q
		} else {
			high, after = middle, q
		}
	}
	return p.reachTo(before, after)
}

// band returns where the optimal colour lies that has relative luminance y and begins after the luminance start.
func (s *Solid) band(start, y float64) point {
	return s.relative(s.sumAt(start + y*s.white[1]).Add(s.sumAt(start).Scale(-1)))
}

func (s *Solid) relative(c colorimetry.XYZ) point {
	return offGrey(colorimetry.XYZ{c[0] / s.white[0], c[1] / s.white[1], c[2] / s.white[2]})
}

// Soften returns a colour mixed with mid-grey, the solid's centre, by about a CIE 1976 distance, to give noise the
// benefit of the doubt.
func Soften(lab colorimetry.Lab, distance float64) colorimetry.Lab {
	const trial = 1e-4
	c, centre := lab.XYZ(unit), unit.Scale(0.5)
	moved := colorimetry.DeltaE76(lab, mix(c, centre, trial).Lab(unit))
	return mix(c, centre, min(trial*distance/max(moved, math.SmallestNonzeroFloat64), 1)).Lab(unit)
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
	switch {
	case lab[0] > 100+tolerance:
		return AboveWhite
	case s.Contains(lab) || s.Contains(Soften(lab, tolerance)):
		return Inside
	}
	return Beyond
}

// safeChroma returns, for each cell, a chroma below which every colour of the cell is inside the solid.
func (s *Solid) safeChroma() Boundary {
	const margin = 0.7 // for the solid's curving between cells' centres
	centres := s.Boundary()
	safe := make(Boundary, SurfaceLevels)
	for level := 1; level < SurfaceLevels-1; level++ {
		for hue := range Hues {
			lowest := math.Inf(1)
			for near := range 9 {
				lowest = min(lowest, centres[level-1+near/3][(hue+Hues-1+near%3)%Hues])
			}
			safe[level][hue] = margin * lowest
		}
	}
	return safe
}
