package align

import "math/cmplx"

// match finds a tile in raw, within reach samples of where t puts it. It returns
// the step to add to t's origin and the axes along which that step is known,
// which are none if the tile was not found, and the last comparison.
func (m *matcher) match(first *tile, raw *plane, t affine, reach int) (step complex128, axes []axis, c comparison) {
	const (
		iterations = 10
		settled    = 0.01 // samples
		longest    = 1.0
	)
	m.edges.set(raw)
	step, _ = m.edges.search(first.marks, t, reach, reach)
	m.smooth.reset(first.x0, first.y0, tileSide, tileSide)
	var length float64
	for range iterations {
		moved := t
		moved.origin += step
		warp(&m.smooth, raw, &m.scratch, moved)
		c = first.compare(&m.smooth)
		axes = c.curvature.axes()
		var change complex128
		for _, a := range axes {
			change -= a.unit * complex(a.along(c.gradient)/a.information, 0)
		}
		length = cmplx.Abs(change)
		step += change * complex(longest/max(length, longest), 0)
		if length < settled {
			break
		}
	}
	if !(length < 5*settled) {
		return 0, nil, c
	}
	return step, axes, c
}

// products are the sums of another frame's B, and of B times itself and a sample.
type products struct{ b, bb, bv, bx, by float64 }

func (p products) plus(o products) products {
	return products{b: p.b + o.b, bb: p.bb + o.bb, bv: p.bv + o.bv, bx: p.bx + o.bx, by: p.by + o.by}
}

func (t *tile) cellProducts(other *plane, cells *[tileCells][tileCells]products) {
	for y := range tileSide {
		row := (*[tileSide]float32)(other.row(y))
		for cell := range tileCells {
			p := &cells[y/cellSide][cell]
			sum, bb, bv, bx, by := p.b, p.bb, p.bv, p.bx, p.by
			for x := cell * cellSide; x < (cell+1)*cellSide; x++ {
				b, s := float64(row[x]), &t.samples[y][x]
				sum += b
				bb += b * b
				bv += b * float64(s.v)
				bx += b * float64(s.gx)
				by += b * float64(s.gy)
			}
			*p = products{b: sum, bb: bb, bv: bv, bx: bx, by: by}
		}
	}
}

type comparison struct {
	gradient  complex128
	curvature symmetric
	// These are sums over the windows, each counting as much as it does in the curvature's trace:
	// of 1-ρ², and of the inverse of each frame's energy.
	unexplained, perFirstEnergy, perOtherEnergy float64
}

// misfit returns the mean share of the windows' energy that neither the other frame nor noise explains,
// given the energy of each frame's noise.
func (c comparison) misfit(firstNoise, otherNoise float64) float64 {
	return (c.unexplained - firstNoise*c.perFirstEnergy - otherNoise*c.perOtherEnergy) / (c.curvature.xx + c.curvature.yy)
}

// compare returns the Gauss-Newton equations, curvature * d = gradient, for the
// displacement d in B(p) = gain*A(p+d) + level, with a gain and a level for each
// window. A window of correlation ρ is weighted by 1/(1-ρ²), the inverse of its
// residual variance, so that those where the model fails, as where three colours
// meet, count for little. Those that correlate no better than noise may are left out.
func (t *tile) compare(other *plane) (c comparison) {
	var cells [tileCells][tileCells]products
	t.cellProducts(other, &cells)
	for y := range tileWindows {
		for x := range tileWindows {
			w := &t.windows[y][x]
			p := cells[y][x].plus(cells[y][x+1]).plus(cells[y+1][x]).plus(cells[y+1][x+1])
			energy := p.bb - p.b*p.b/windowArea
			if w.energy == 0 || !(energy > flat*p.bb) {
				continue
			}
			shared := p.bv - p.b*w.v
			perShared := shared / (energy * w.energy)
			rho2 := shared * perShared
			if rho2 <= chanceCorrelation {
				continue
			}
			weight := windowWeight(rho2)
			k := weight * perShared
			c.gradient += complex(k*(p.bx-p.b*w.gx-w.slopeX*shared), k*(p.by-p.b*w.gy-w.slopeY*shared))
			share := w.curvature.scaled(weight * rho2)
			c.curvature = c.curvature.plus(share)
			trace := share.xx + share.yy
			c.unexplained += trace * (1 - rho2)
			c.perFirstEnergy += trace / w.energy
			c.perOtherEnergy += trace / energy
		}
	}
	return c
}

// chanceCorrelation is the ρ² that smoothed noise seldom exceeds.
const chanceCorrelation = 0.5

func windowWeight(rho2 float64) float64 {
	const minResidual = 0.002 // keeps any one window from deciding alone
	return (rho2 - chanceCorrelation) / (1 - chanceCorrelation) / (1 - rho2 + minResidual)
}
