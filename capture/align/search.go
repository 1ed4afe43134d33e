package align

import "math"

// direction is a gradient with its angle doubled, so that an edge and its
// negative are alike. Its length is the square root of the gradient's, which
// keeps faint edges in play beside strong ones.
type direction struct{ cos, sin float32 }

func (d direction) strength() float32 { return d.cos*d.cos + d.sin*d.sin }

// edgeMap holds a direction for each sample of a plane, zero where it is unknown.
type edgeMap struct {
	x0, y0, width, height int
	directions            []direction
}

func (m *edgeMap) set(p *plane) {
	*m = edgeMap{x0: p.x0, y0: p.y0, width: p.width, height: p.height, directions: resize(m.directions, len(p.pix))}
	clear(m.directions)
	for y := 1; y < p.height-1; y++ {
		above, row, below := p.row(y-1), p.row(y), p.row(y+1)
		out := m.directions[y*p.width:]
		for x := 1; x < len(row)-1; x++ {
			falling, rising := below[x+1]-above[x-1], above[x+1]-below[x-1]
			gx := float64(2*(row[x+1]-row[x-1]) + falling + rising)
			gy := float64(2*(below[x]-above[x]) + falling - rising)
			if square := gx*gx + gy*gy; square > 0 && square <= math.MaxFloat64 {
				k := math.Sqrt(math.Sqrt(square)) / square
				out[x] = direction{cos: float32(k * (gx*gx - gy*gy)), sin: float32(k * 2 * gx * gy)}
			}
		}
	}
}

// landmark is an edge of the first frame that is looked for in another.
type landmark struct {
	x, y int
	direction
}

// landmarks returns the strongest edge in each cell x cell block within the
// margins. Those well above the mean strength all count about the same.
func (m *edgeMap) landmarks(cell, marginX, marginY int) []landmark {
	marks := make([]landmark, 0, (m.width-2*marginX)*(m.height-2*marginY)/(cell*cell))
	var total float32
	for y0 := marginY; y0+cell <= m.height-marginY; y0 += cell {
		for x0 := marginX; x0+cell <= m.width-marginX; x0 += cell {
			var best landmark
			var strongest float32
			for y := y0; y < y0+cell; y++ {
				for i, d := range m.directions[y*m.width+x0:][:cell] {
					if s := d.strength(); s > strongest {
						best, strongest = landmark{x: m.x0 + x0 + i, y: m.y0 + y, direction: d}, s
					}
				}
			}
			if strongest > 0 {
				marks, total = append(marks, best), total+strongest
			}
		}
	}
	for i := range marks {
		s := marks[i].strength()
		k := float32(math.Sqrt(float64(s))) / (s + total/float32(len(marks)))
		marks[i].cos *= k
		marks[i].sin *= k
	}
	return marks
}

// search returns the whole-sample step, of at most reachX and reachY, to add to
// t's origin so that the landmarks agree best with the map, and that agreement.
// Of steps that are nearly as good, as along a straight edge, the shortest wins.
func (m *edgeMap) search(marks []landmark, t affine, reachX, reachY int) (step complex128, score float32) {
	const farPenalty = 0.05 // of the score, at the end of the reach
	width, height := 2*reachX+1, 2*reachY+1
	scores := make([]float32, width*height)
	for _, mark := range marks {
		at := t.source(point(mark.x, mark.y))
		x0, y0 := round(real(at))-m.x0-reachX, round(imag(at))-m.y0-reachY
		left, right := max(0, -x0), min(width, m.width-x0)
		for y := max(0, -y0); y < min(height, m.height-y0) && left < right; y++ {
			out := scores[y*width+left : y*width+right]
			for i, d := range m.directions[(y0+y)*m.width+x0+left:][:len(out)] {
				out[i] += mark.cos*d.cos + mark.sin*d.sin
			}
		}
	}
	for i, s := range scores {
		dx, dy := i%width-reachX, i/width-reachY
		s *= 1 - farPenalty*float32(dx*dx+dy*dy)/float32(reachX*reachX+reachY*reachY)
		if s > score {
			step, score = point(dx, dy), s
		}
	}
	return step, score
}

// searchReach is the largest shift looked for, as a part of the frame's side.
const searchReach = 0.07

func reach(side int) int { return int(searchReach*float64(side)) + 2 }

// searchOverview tries every shift with a few scales and rotations. The edges
// and landmarks are in bins of factor pixels, the result in pixels.
func searchOverview(edges *edgeMap, marks []landmark, centre complex128, factor int) Transform {
	const scaleStep, turnStep = 0.014, 0.024
	best := newTransform(terms{}, centre)
	var bestScore float32
	for _, scale := range []float64{0, -scaleStep, scaleStep} {
		for _, turn := range []float64{0, -turnStep, turnStep} {
			t := newTransform(terms{}, centre)
			t.linear = complex(scale, turn)
			step, score := edges.search(marks, t.binned(factor).near(0), reach(edges.width), reach(edges.height))
			if score > bestScore {
				t.offset = step * point(factor, 0)
				best, bestScore = t, score
			}
		}
	}
	return best
}
