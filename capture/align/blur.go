package align

import (
	"math"

	"github.com/tristim/tristim/internal/kernel"
)

// blurrer blurs planes by a Gaussian, for one goroutine.
type blurrer struct {
	taps         []float32
	rows         [][]float32
	columns, out plane
}

// set chooses the variance, in squared samples. One that is not positive leaves planes as they are.
func (b *blurrer) set(variance float64) {
	b.taps = kernel.Gaussian(variance)
	b.rows = resize(b.rows, len(b.taps))
}

func (b *blurrer) reach() int { return len(b.taps) / 2 }

// apply returns src blurred, less its reach on every side. The result is valid until the next call.
func (b *blurrer) apply(src *plane) *plane {
	reach := b.reach()
	if reach == 0 {
		return src
	}
	b.columns.reset(0, 0, src.width, 1)
	b.out.reset(src.x0+reach, src.y0+reach, src.width-2*reach, src.height-2*reach)
	for y := range b.out.height {
		for k := range b.rows {
			b.rows[k] = src.row(y + k)
		}
		kernel.Mix(b.columns.pix, b.rows, b.taps, 0)
		kernel.Convolve(b.out.row(y), b.columns.pix, b.taps, b.rows)
	}
	return &b.out
}

// tileBlur is by how much another frame's tile is more blurred than the first's, as a variance, and how well that is known.
type tileBlur struct{ variance, information float64 }

// bendSums are sums over a window of the two frames' values, a and b, and of their Laplacians, p and q.
type bendSums struct{ n, a, b, p, q, aa, bb, ab, pp, qq, ap, aq, bp, bq float64 }

func (s *bendSums) add(a, b, p, q float64) {
	s.merge(&bendSums{
		n: 1, a: a, b: b, p: p, q: q,
		aa: a * a, bb: b * b, ab: a * b, pp: p * p, qq: q * q,
		ap: a * p, aq: a * q, bp: b * p, bq: b * q,
	})
}

func (s *bendSums) merge(o *bendSums) {
	s.n, s.a, s.b, s.p, s.q = s.n+o.n, s.a+o.a, s.b+o.b, s.p+o.p, s.q+o.q
	s.aa, s.bb, s.ab, s.pp, s.qq = s.aa+o.aa, s.bb+o.bb, s.ab+o.ab, s.pp+o.pp, s.qq+o.qq
	s.ap, s.aq, s.bp, s.bq = s.ap+o.ap, s.aq+o.aq, s.bp+o.bp, s.bq+o.bq
}

// blurOf compares the focus of a tile, A, with that of the other frame, B, which has been brought onto it.
// Blurring by a small variance s adds s/2 times the Laplacian, so s is found from B = gain (A + s/2 ∇²A) + level
// in each window. Noise in A would pass for blur in B, and noise in B for the opposite when the same is done the other way round,
// so the two ways are averaged. A has been blurred by the variance given, or B by its negative, which lessens that one's noise.
func (t *tile) blurOf(other *plane, applied float64) tileBlur {
	// The bias goes as the inverse square of the variance of all the smoothing.
	const smoothed = kernelSigma * kernelSigma
	biasOfA, biasOfB := math.Pow(smoothed+max(applied, 0), -2), math.Pow(smoothed+max(-applied, 0), -2)
	forwardShare := biasOfB / (biasOfA + biasOfB)
	var cells [tileCells][tileCells]bendSums
	for y := 1; y < tileSide-1; y++ {
		above, row, below := other.row(y-1), other.row(y), other.row(y+1)
		for x := 1; x < tileSide-1; x++ {
			a := t.samples[y][x].v
			p := t.samples[y][x-1].v + t.samples[y][x+1].v + t.samples[y-1][x].v + t.samples[y+1][x].v - 4*a
			q := row[x-1] + row[x+1] + above[x] + below[x] - 4*row[x]
			cells[y/cellSide][x/cellSide].add(float64(a), float64(row[x]), float64(p), float64(q))
		}
	}
	var gradient, curvature float64
	for y := range tileWindows {
		for x := range tileWindows {
			s := cells[y][x]
			s.merge(&cells[y][x+1])
			s.merge(&cells[y+1][x])
			s.merge(&cells[y+1][x+1])
			if g, c, ok := s.blurEquation(forwardShare); ok {
				gradient += g
				curvature += c
			}
		}
	}
	if !(curvature > 0) {
		return tileBlur{}
	}
	return tileBlur{variance: gradient / curvature, information: curvature}
}

// blurEquation returns a window's share of curvature * s = gradient, weighted as in [tile.compare].
func (s *bendSums) blurEquation(forwardShare float64) (gradient, curvature float64, ok bool) {
	aa, bb, ab := s.aa-s.a*s.a/s.n, s.bb-s.b*s.b/s.n, s.ab-s.a*s.b/s.n
	if !(aa > flat*s.aa && bb > flat*s.bb) {
		return 0, 0, false
	}
	rho2 := ab * ab / (aa * bb)
	if !(rho2 > chanceCorrelation) {
		return 0, 0, false
	}
	pp, ap, bp := s.pp-s.p*s.p/s.n, s.ap-s.a*s.p/s.n, s.bp-s.b*s.p/s.n
	qq, aq, bq := s.qq-s.q*s.q/s.n, s.aq-s.a*s.q/s.n, s.bq-s.b*s.q/s.n
	// Each Laplacian is taken without its part along its own frame, which a change of gain explains as well.
	forward := bp/ab - ap/aa
	backward := aq/ab - bq/bb
	change := forwardShare*forward - (1-forwardShare)*backward
	energy := forwardShare*(pp/aa-ap*ap/(aa*aa)) + (1-forwardShare)*(qq/bb-bq*bq/(bb*bb))
	weight := windowWeight(rho2)
	return weight * change / 2, weight * energy / 4, !math.IsNaN(change + energy)
}
