package faults

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/pipeline/xyzimage"
)

// Fringes say how far X and then Z may disagree with Y about where an edge is, and how sharp.
type Fringes struct {
	// Shift is in pixels, and Focus is the sigma, in pixels, of the Gaussian by which the two differ.
	Shift, Focus [2]float64
	// Estimated says that the image did not record both, so that only its edges tell.
	Estimated bool
	// Seen is the greatest of the four figures that the edges showed, as opposed to one that was assumed for want of edges.
	Seen float64
}

// bounds are what develop's record says of a figure. They are 0 and infinity if it has none.
type bounds struct{ low, high float64 }

var unbounded = bounds{low: 0, high: math.Inf(1)}

func (b bounds) hold(v float64) float64 { return min(max(v, b.low), b.high) }

// recordedShift runs from the filters' typical residual to the worst one's 95th percentile. The truth for X, Y and Z lies
// between: that percentile takes in the scatter of its own measurement, and each of them is a mixture of filters.
func recordedShift(optics *xyzimage.Optics) bounds {
	if optics == nil || len(optics.Residuals) < 2 || len(optics.WorstResiduals) != len(optics.Residuals) {
		return unbounded
	}
	var b bounds
	for i := 1; i < len(optics.Residuals); i++ {
		if optics.Residuals[i] == nil || optics.WorstResiduals[i] == nil {
			return unbounded
		}
		b.low += *optics.Residuals[i] / float64(len(optics.Residuals))
		b.high = max(b.high, *optics.WorstResiduals[i])
	}
	return b
}

// recordedFocus runs up to the difference between the sharpest and the softest filter, which mixing them lessens.
func recordedFocus(optics *xyzimage.Optics) bounds {
	if optics == nil || optics.FocusDifference == nil {
		return unbounded
	}
	return bounds{low: *optics.FocusDifference / 2, high: *optics.FocusDifference}
}

// edgeSample is how X or Z differs from Y in a patch that has an edge or texture.
type edgeSample struct {
	// plane is 0 for X and 1 for Z. place is the patch's, as shares of the image's width and height.
	plane int
	place [2]float64
	// shift is along the unit vector normal, in which the patch changes most.
	normal [2]float64
	shift  float64
	// bend is half the difference of the blurs' variances.
	bend float64
	// weight is high if the shift and bend explain nearly all of the difference.
	weight float64
}

const meansSide = patchSide - meanSide + 1

// meansPlane is the 5x5 means of a patch.
type meansPlane [meansSide][meansSide]float64

// standardMeans scales a plane's 5x5 means to a mean of 0 and a variance of 1. ok is false if they hardly vary.
func standardMeans(p *plane) (m meansPlane, ok bool) {
	const leastContrast, leastSpread = 0.08, 0.002
	var sum, squares float64
	for y := range m {
		var columns [patchSide]float32
		for x := range columns {
			columns[x] = p[y][x] + p[y+1][x] + p[y+2][x] + p[y+3][x] + p[y+4][x]
		}
		for x := range m[y] {
			m[y][x] = float64(columns[x]+columns[x+1]+columns[x+2]+columns[x+3]+columns[x+4]) / (meanSide * meanSide)
			sum += m[y][x]
			squares += m[y][x] * m[y][x]
		}
	}
	mean := sum / (meansSide * meansSide)
	spread := math.Sqrt(squares/(meansSide*meansSide) - mean*mean)
	if !(spread > leastContrast*math.Abs(mean)+leastSpread) {
		return m, false
	}
	for y := range m {
		for x := range m[y] {
			m[y][x] = (m[y][x] - mean) / spread
		}
	}
	return m, true
}

func measureEdges(p *patch, place [2]float64) (samples []edgeSample) {
	luminance, ok := standardMeans(&p[1])
	if !ok {
		return nil
	}
	for i := range 2 {
		if other, ok := standardMeans(&p[2*i]); ok {
			if s, ok := compare(&other, &luminance); ok {
				s.plane, s.place = i, place
				samples = append(samples, s)
			}
		}
	}
	return samples
}

// compare explains the difference of two planes by the slope and the Laplacian of their mean. Between two colours, or
// on one that is shaded, there is no difference unless the planes are displaced or differ in focus.
func compare(p, q *meansPlane) (s edgeSample, ok bool) {
	// A difference of variance 1 is a correlation of 0.5. goodFit is a misfit below which a patch gains no more weight.
	const count, mostVariance, goodFit = (meansSide - 2) * (meansSide - 2), 1, 0.05
	// leastSlope is about a tenth of a sharp edge's. Smooth shading has less, and says nothing of where it lies.
	const ridge, leastDistinct, leastSlope = 1e-4, 0.5, 0.004
	var level, slopeX, slopeY, laplacian, difference [count]float64
	mean := func(x, y int) float64 { return (p[y][x] + q[y][x]) / 2 }
	for i := range count {
		x, y := 1+i%(meansSide-2), 1+i/(meansSide-2)
		left, right, above, below := mean(x-1, y), mean(x+1, y), mean(x, y-1), mean(x, y+1)
		level[i] = mean(x, y)
		slopeX[i] = (right - left) / 2
		slopeY[i] = (below - above) / 2
		laplacian[i] = left + right + above + below - 4*mean(x, y)
		difference[i] = p[y][x] - q[y][x]
	}
	if variance := covariance(difference[:], difference[:]); variance > mostVariance {
		return s, false
	}
	xx, xy, yy := floats.Dot(slopeX[:], slopeX[:]), floats.Dot(slopeX[:], slopeY[:]), floats.Dot(slopeY[:], slopeY[:])
	s.normal[1], s.normal[0] = math.Sincos(math.Atan2(2*xy, xx-yy) / 2)
	slope := slopeX[:]
	floats.Scale(s.normal[0], slope)
	floats.AddScaled(slope, s.normal[1], slopeY[:])

	// Scaling the planes alike fails where they are cut off in mid-edge, so no likeness to the level counts as a fault.
	for _, v := range [][]float64{slope, laplacian[:], difference[:]} {
		floats.AddScaled(v, -covariance(v, level[:])/covariance(level[:], level[:]), level[:])
	}
	matrix := [3]float64{covariance(slope, slope), covariance(slope, laplacian[:]), covariance(laplacian[:], laplacian[:])}
	vector := [2]float64{covariance(slope, difference[:]), covariance(laplacian[:], difference[:])}
	s.shift, s.bend, ok = solve(matrix, vector, ridge)
	misfit := covariance(difference[:], difference[:]) - s.shift*vector[0] - s.bend*vector[1]
	// This is the part of the slope that a difference of focus cannot imitate.
	distinct := matrix[0] - matrix[1]*matrix[1]/(matrix[2]+ridge)
	s.weight = distinct / (max(misfit, 0) + goodFit*goodFit)
	return s, ok && distinct > max(leastDistinct*matrix[0], leastSlope)
}

func covariance(p, q []float64) float64 {
	n := float64(len(p))
	return floats.Dot(p, q)/n - floats.Sum(p)*floats.Sum(q)/(n*n)
}

// solve solves the symmetric equations whose matrix is m[0], m[1]; m[1], m[2], with a ridge added to its diagonal.
func solve(m [3]float64, v [2]float64, ridge float64) (x, y float64, ok bool) {
	determinant := (m[0]+ridge)*(m[2]+ridge) - m[1]*m[1]
	x = ((m[2]+ridge)*v[0] - m[1]*v[1]) / determinant
	y = ((m[0]+ridge)*v[1] - m[1]*v[0]) / determinant
	return x, y, determinant > 0
}

// estimateFringes keeps within what was recorded. A scene's own colours make single patches seem displaced, but in no
// common direction, whereas a lens moves a whole region alike. So each region is fitted, and the worst counts.
func estimateFringes(samples []edgeSample, optics *xyzimage.Optics) Fringes {
	const (
		regions, fewestPatches = 5, 4
		leastShift             = 0.1
		// These stand where the image has too few edges to tell.
		unknownShift, unknownFocus = 1, 1
		leastSpread                = 0.1
	)
	shiftBounds, focusBounds := recordedShift(optics), recordedFocus(optics)
	f := Fringes{Estimated: shiftBounds == unbounded || focusBounds == unbounded}
	caution := 1.0
	if shiftBounds == unbounded {
		// A distortion that nobody measured displaces a region's far corner much more than its middle.
		caution = 2.5
	}
	for plane := range 2 {
		var all []edgeSample
		var bends []float64
		for _, s := range samples {
			if s.plane == plane {
				all = append(all, s)
				bends = append(bends, s.bend)
			}
		}
		if len(all) < fewestPatches {
			f.Shift[plane] = shiftBounds.hold(unknownShift)
			f.Focus[plane] = focusBounds.hold(unknownFocus)
			continue
		}
		bend, spread := robust.Spread(bends)
		var byRegion [regions * regions][]edgeSample
		for i := range all {
			s := &all[i]
			// A patch whose bend is unlike the others' probably has a third colour.
			oddness := (s.bend - bend) / max(spread, leastSpread)
			s.weight /= 1 + oddness*oddness
			region := int(s.place[1]*regions)*regions + int(s.place[0]*regions)
			byRegion[region] = append(byRegion[region], *s)
		}
		shift := commonShift(all)
		for _, inRegion := range byRegion {
			if len(inRegion) >= fewestPatches {
				shift = max(shift, commonShift(inRegion))
			}
		}
		f.Shift[plane] = shiftBounds.hold(max(caution*shift, leastShift))
		f.Focus[plane] = focusBounds.hold(math.Sqrt(2 * math.Abs(bend)))
		f.Seen = max(f.Seen, f.Shift[plane], f.Focus[plane])
	}
	return f
}

// commonShift returns the length of the shift that fits some patches best, less what their scatter could account for.
func commonShift(samples []edgeSample) float64 {
	// The ridge keeps a few poor patches from setting the shift in a direction that the good ones say nothing of.
	const standardErrors, ridge = 2, 0.15
	var matrix [3]float64
	var vector [2]float64
	var total float64
	for _, s := range samples {
		nx, ny := s.normal[0], s.normal[1]
		matrix[0] += s.weight * nx * nx
		matrix[1] += s.weight * nx * ny
		matrix[2] += s.weight * ny * ny
		vector[0] += s.weight * nx * s.shift
		vector[1] += s.weight * ny * s.shift
		total += s.weight
	}
	dx, dy, ok := solve(matrix, vector, ridge*total)
	if !ok {
		return 0
	}
	var squares float64
	for _, s := range samples {
		misfit := s.shift - dx*s.normal[0] - dy*s.normal[1]
		squares += s.weight * misfit * misfit
	}
	// Each of the shift's two components rests on half of the patches.
	standardError := math.Sqrt(2 * squares / total / float64(len(samples)-2))
	return max(math.Hypot(dx, dy)-standardErrors*standardError, 0)
}
