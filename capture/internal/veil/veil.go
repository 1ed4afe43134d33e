// Package veil computes the glare that lies on a frame, from the frame's means over small square cells.
//
// A frame is M = D + K*D, where D is the direct light, K is the glare of a point, and * is convolution with nothing beyond
// the frame. K reaches across the whole frame but is smoother the further out, so it is split into parts,
// each of which reaches twice as far as the last, and is applied on cells twice as large.
package veil

import (
	"context"
	"math"

	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/internal/parallel"
)

// Profile is K: the light on a pixel at a distance in pixels from a point, as a share of the point's direct light.
type Profile func(radius float64) float64

// Solver holds the working planes for one size of frame. It is for one goroutine.
type Solver struct {
	levels []level
}

// level is one size of cell.
type level struct {
	// cell is a cell's side in pixels. The level's part of the glare ends reach cells out.
	cell, reach int
	taps        [][]float32
	light, veil *Plane
}

const (
	// firstReach is less than the others because the first level has most of the cells.
	firstReach, otherReach = 6, 10
	// lastSide is the size of plane at which one part can take all the rest.
	lastSide = 32
	// coarseLevel is that on which the glare of the glare is computed.
	coarseLevel = 2
)

// NewSolver returns a solver for planes of width x height cells with the given side in pixels.
func NewSolver(width, height, cell int) *Solver {
	s := &Solver{levels: []level{{cell: cell, reach: firstReach, veil: NewPlane(width, height)}}}
	for len(s.levels) <= coarseLevel || max(width, height) > lastSide {
		width, height = halved(width), halved(height)
		cell *= 2
		s.levels = append(s.levels, level{cell: cell, reach: otherReach, light: NewPlane(width, height), veil: NewPlane(width, height)})
	}
	s.levels[len(s.levels)-1].reach = max(width, height)
	return s
}

// SetProfile splits the glare that is to be applied among the levels.
func (s *Solver) SetProfile(profile Profile) {
	// The variances, in square cells along each axis, of the blur of averaging over cells and interpolating between them:
	// from pixels to the first level and back, and from a level to the next and back.
	const firstBlur, halvingBlur = 1.0/12 + 1.0/6, 1.5
	blur := firstBlur
	for i := range s.levels {
		l := &s.levels[i]
		part := func(r float64) float64 { return s.leftAfter(i-1, profile, r) - s.leftAfter(i, profile, r) }
		l.taps = sampleTaps(part, l.cell, l.reach, blur)
		blur = (blur + halvingBlur) / 4
	}
}

// leftAfter returns the glare that the levels up to the i-th leave to the later ones: all of it beyond the i-th's reach,
// and within that a smooth cap, which larger cells can follow.
func (s *Solver) leftAfter(i int, profile Profile, radius float64) float64 {
	switch i {
	case -1:
		return profile(radius)
	case len(s.levels) - 1:
		return 0
	}
	end := float64((s.levels[i].reach - 1) * s.levels[i].cell)
	if radius >= end {
		return profile(radius)
	}
	// The cap is the profile at a radius that levels off towards the centre, and joins the true one with the same slope.
	return profile((end + radius*radius/end) / 2)
}

// sampleTaps returns a quadrant of a profile's sums over cells, sharpened to cancel a blur of the given variance.
func sampleTaps(profile Profile, cell, reach int, blur float64) [][]float32 {
	const samples = 4 // along a cell's side
	step := float64(cell) / samples
	sums := make([][]float64, reach+2)
	for y := range sums {
		sums[y] = make([]float64, reach+2)
		for x := range y + 1 {
			for i := range samples * samples {
				dx, dy := float64(x*samples+i%samples)-(samples-1)/2.0, float64(y*samples+i/samples)-(samples-1)/2.0
				sums[y][x] += profile(step*math.Sqrt(dx*dx+dy*dy)) * step * step
			}
			sums[x][y] = sums[y][x]
		}
	}
	blur += 1.0 / 12 // that of the sums themselves
	taps := make([][]float32, reach+1)
	for y := range taps {
		taps[y] = make([]float32, reach+1)
		for x := range taps[y] {
			laplacian := sums[y][x+1] + sums[y][max(x-1, 1-x)] + sums[y+1][x] + sums[max(y-1, 1-y)][x] - 4*sums[y][x]
			taps[y][x] = float32(sums[y][x] - blur/2*laplacian)
		}
	}
	return taps
}

// Spread replaces a plane of direct light D with its glare, K*D.
func (s *Solver) Spread(ctx context.Context, p *Plane) error {
	s.levels[0].light = p
	err := s.spreadFrom(ctx, 0)
	copy(p.Cells, s.levels[0].veil.Cells)
	return err
}

// Solve replaces a plane of measured light M with the glare V that is in it. As V = K*(M - V), that is K*M less K*V.
// The second term is small and smooth, so it is found on coarse cells, by iteration.
func (s *Solver) Solve(ctx context.Context, p *Plane) error {
	const rounds = 5 // each leaves an error smaller by the glare's share
	if err := s.Spread(ctx, p); err != nil {
		return err
	}
	coarse := &s.levels[coarseLevel]
	var nearShare float32
	for i, l := range s.levels[:coarseLevel] {
		l.light.reduce(s.levels[i+1].light)
		nearShare += l.share()
	}
	first := append([]float32(nil), coarse.light.Cells...)
	for range rounds {
		if err := s.spreadFrom(ctx, coarseLevel); err != nil {
			return err
		}
		light, veil := coarse.light.Cells, coarse.veil.Cells
		kernel.Mix(veil, [][]float32{veil, light}, []float32{1, nearShare}, 0)
		kernel.Mix(light, [][]float32{first, veil}, []float32{1, -1}, 0)
	}
	for i := coarseLevel - 1; i > 0; i-- {
		clear(s.levels[i].veil.Cells)
		s.levels[i].veil.addEnlarged(s.levels[i+1].veil, 1)
	}
	p.addEnlarged(s.levels[1].veil, -1)
	return nil
}

// spreadFrom sets the i-th level's veil to the glare of its light, by its part and the later ones.
func (s *Solver) spreadFrom(ctx context.Context, i int) error {
	l := &s.levels[i]
	if err := l.convolve(ctx); err != nil || i == len(s.levels)-1 {
		return err
	}
	next := &s.levels[i+1]
	l.light.reduce(next.light)
	err := s.spreadFrom(ctx, i+1)
	l.veil.addEnlarged(next.veil, 1)
	return err
}

// share returns the sum of the level's part.
func (l *level) share() (sum float32) {
	for y := -l.reach; y <= l.reach; y++ {
		for x := -l.reach; x <= l.reach; x++ {
			sum += l.taps[max(y, -y)][max(x, -x)]
		}
	}
	return sum
}

// convolve sets the level's veil to its light convolved with its part.
func (l *level) convolve(ctx context.Context) error {
	const bandRows = 64
	width, height := l.light.Width, l.light.Height
	zeros := make([]float32, width)
	rowOrZeros := func(y int) []float32 {
		if y < 0 || y >= height {
			return zeros
		}
		return l.light.Row(y)
	}
	return parallel.Bands(ctx, height, bandRows, func() parallel.BandFunc {
		// Rows equally far above and below share their taps, so they are added first.
		pairs := NewPlane(width+2*l.reach, l.reach+1)
		rows, weights := [][]float32{zeros}, []float32{0}
		for dy, taps := range l.taps {
			for dx := -l.reach; dx <= l.reach; dx++ {
				tap := taps[max(dx, -dx)]
				if tap != 0 {
					rows = append(rows, pairs.Row(dy)[l.reach+dx:])
					weights = append(weights, tap)
				}
			}
		}
		return func(y0, y1 int) error {
			for y := y0; y < y1; y++ {
				copy(pairs.Row(0)[l.reach:], l.light.Row(y))
				for dy := 1; dy <= l.reach; dy++ {
					kernel.Mix(pairs.Row(dy)[l.reach:][:width], [][]float32{rowOrZeros(y - dy), rowOrZeros(y + dy)}, []float32{1, 1}, 0)
				}
				kernel.Mix(l.veil.Row(y), rows, weights, 0)
			}
			return nil
		}
	})
}
