package veil

import (
	"math"
	"slices"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

func tail(r float64) float64 { return 5e-5*math.Pow(1+r*r/150, -1.3) + 2e-7 }

// directGlare sums the glare of every cell of one pixel on every other.
func directGlare(p *Plane) *Plane {
	table := NewPlane(p.Width, p.Height)
	for i := range table.Cells {
		table.Cells[i] = float32(tail(math.Hypot(float64(i%p.Width), float64(i/p.Width))))
	}
	glare := NewPlane(p.Width, p.Height)
	for i, light := range p.Cells {
		for y := 0; light != 0 && y < p.Height; y++ {
			row, shares := glare.Row(y), table.Row(max(y-i/p.Width, i/p.Width-y))
			left := i % p.Width
			for x := range row {
				row[x] += light * shares[max(x-left, left-x)]
			}
		}
	}
	return glare
}

func worstShare(got, want *Plane) (worst float64) {
	for i, v := range want.Cells {
		worst = max(worst, math.Abs(float64(got.Cells[i]/v-1)))
	}
	return worst
}

func TestAPointSpreadsAsTheProfileSays(t *testing.T) {
	const width, height = 333, 120
	solver := NewSolver(width, height, 1)
	solver.SetProfile(tail)
	for _, at := range []int{0, 60*width + 167, 33*width + 20, width*height - 1} {
		p := NewPlane(width, height)
		p.Cells[at] = 1
		want := directGlare(p)
		expect.NoError(t, solver.Spread(t.Context(), p))
		expect.AtMost(t, "worst relative error", worstShare(p, want), 0.02)
	}
}

func TestSolveFindsTheGlareThatWasAdded(t *testing.T) {
	for _, size := range [][2]int{{141, 90}, {30, 131}, {5, 3}, {1, 1}} {
		p := NewPlane(size[0], size[1])
		for i := range p.Cells {
			if i%p.Width <= p.Width/3 && i/p.Width >= p.Height/2 {
				p.Cells[i] = 1
			}
		}
		want := directGlare(p)
		for i, v := range want.Cells {
			p.Cells[i] += v
		}
		solver := NewSolver(p.Width, p.Height, 1)
		solver.SetProfile(tail)
		expect.NoError(t, solver.Solve(t.Context(), p))
		expect.AtMost(t, "worst relative error", worstShare(p, want), 0.01)
	}
}

func TestAReaderFollowsASlopeBetweenCells(t *testing.T) {
	const cell, width, height = 3, 6, 4
	p := NewPlane(width, height)
	for i := range p.Cells {
		p.Cells[i] = float32(cell*(i%width)+1) + 100*float32(cell*(i/width)+1)
	}
	r := NewReader(p, cell)
	for _, part := range [][3]int{{5, 4, 3}, {5, 1, 16}, {1, 7, 9}, {10, 2, 2}} {
		y, left := part[0], part[1]
		for x, v := range slices.Clone(r.Row(y, left, part[2])) {
			expect.Near(t, "value", float64(v), float64(left+x+100*y), 1e-3)
		}
	}
}
