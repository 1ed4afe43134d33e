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

func offGrey(c colorimetry.XYZ) point { return point{u: c[0] - c[1], v: c[2] - c[1]} }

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

// The slices are evenly spaced in lightness, and have a corner for every sliceStride nm.
const slicesToWhite, sliceStride = 100, 5

// slice returns the section at L* i, computing it on first use. Those of black and white are points.
func (s *Solid) slice(i int) *slice {
	cut := &s.slices[i]
	cut.once.Do(func() {
		if i == 0 || i == slicesToWhite {
			return
		}
		for _, start := range s.starts(cut.y*s.white[1], sliceStride) {
			cut.corners = append(cut.corners, s.band(start, cut.y))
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
func (p point) reachTo(a, b point) float64 {
	return a.cross(b) / p.cross(point{u: b.u - a.u, v: b.v - a.v})
}

// Contains reports whether a reflectance could have the colour. It tests the colour itself, not its cell.
func (s *Solid) Contains(lab colorimetry.Lab) bool { return s.holds(lab.XYZ(unit), lab[0], true) }

// holds tests a relative colour whose L* is near the given one. The solid is convex, so whatever lies between two of
// its sections is inside. It bulges only a little beyond that, except next to black and white.
// Unless exact, a colour in that bulge is taken to be outside.
func (s *Solid) holds(c colorimetry.XYZ, lightness float64, exact bool) bool {
	const mostBulge, tip = 0.1, 4
	if !(c[1] >= 0 && c[1] <= 1) {
		return false
	}
	if s.isBlock(c) {
		return true
	}
	p := offGrey(c)
	if p == (point{}) {
		return true
	}
	i := min(max(int(lightness*slicesToWhite/100), 0), slicesToWhite-1)
	for c[1] < s.slices[i].y {
		i--
	}
	for c[1] > s.slices[i+1].y {
		i++
	}
	below, above := s.slice(i), s.slice(i+1)
	t := (c[1] - below.y) / (above.y - below.y)
	reach := (1-t)*below.reach(p) + t*above.reach(p)
	if reach >= 1 || !exact || reach < 1-mostBulge && i >= tip && i < slicesToWhite-tip {
		return reach >= 1
	}
	return s.exactReach(p, c[1]) >= 1-1e-9
}

// isBlock is a quick test that passes most colours: those of a reflectance that is flat within each of three blocks of wavelengths.
func (s *Solid) isBlock(c colorimetry.XYZ) bool {
	for i := range s.toBlocks {
		row := &s.toBlocks[i]
		if share := row[0]*c[0] + row[1]*c[1] + row[2]*c[2]; !(share >= 0 && share <= 1) {
			return false
		}
	}
	return true
}

// prepareTests readies [Solid.Contains]. The blocks are blue, green and red, parted where the observer's hues turn fastest.
func (s *Solid) prepareTests(weights colorimetry.Weights) {
	const blueToGreen, greenToRed = 490, 575
	var blocks colorimetry.Matrix
	for i, w := range weights {
		block, _ := slices.BinarySearch([]int{blueToGreen, greenToRed}, colorimetry.FirstWavelength+i)
		for c := range w {
			if w[1] > 0 {
				blocks[c][block] += w[c] / s.white[c]
			}
		}
	}
	s.toBlocks = blocks.Inverse()
	for i := range s.slices {
		s.slices[i].y = colorimetry.Lab{100 * float64(i) / slicesToWhite, 0, 0}.XYZ(unit)[1]
	}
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
