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
	// ShiftRecorded and FocusRecorded are false for a figure that was estimated from the image.
	ShiftRecorded, FocusRecorded bool
}

// Estimated reports whether the image's record lacked either figure.
func (f Fringes) Estimated() bool { return !f.ShiftRecorded || !f.FocusRecorded }

// recordedFringes takes the worst filter's figures for both X and Z.
func recordedFringes(optics *xyzimage.Optics) (f Fringes) {
	if optics == nil {
		return f
	}
	if optics.FocusDifference != nil {
		f.Focus = [2]float64{*optics.FocusDifference, *optics.FocusDifference}
		f.FocusRecorded = true
	}
	var worst float64
	for i, residual := range optics.WorstResiduals {
		if residual != nil {
			worst = max(worst, *residual)
		} else if i > 0 {
			return f
		}
	}
	f.Shift = [2]float64{worst, worst}
	f.ShiftRecorded = len(optics.WorstResiduals) > 1
	return f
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
	var slopeX, slopeY, laplacian, difference [count]float64
	mean := func(x, y int) float64 { return (p[y][x] + q[y][x]) / 2 }
	for i := range count {
		x, y := 1+i%(meansSide-2), 1+i/(meansSide-2)
		left, right, above, below := mean(x-1, y), mean(x+1, y), mean(x, y-1), mean(x, y+1)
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

	bySlope, byLaplacian := covariance(slope, difference[:]), covariance(laplacian[:], difference[:])
	s.shift, s.bend, ok = solve(
		[3]float64{covariance(slope, slope), covariance(slope, laplacian[:]), covariance(laplacian[:], laplacian[:])},
		[2]float64{bySlope, byLaplacian}, 1e-4)
	misfit := covariance(difference[:], difference[:]) - s.shift*bySlope - s.bend*byLaplacian
	s.weight = covariance(slope, slope) / (max(misfit, 0) + goodFit*goodFit)
	return s, ok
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

// estimate fills in what was not recorded. A scene's own colours make single patches seem displaced, but in no common
// direction, whereas a lens moves a whole region alike. So each region is fitted, and the worst counts.
func (f *Fringes) estimate(samples []edgeSample) {
	const (
		regions, fewestPatches = 5, 4
		// A region's far corner is displaced more than its middle, and focus varies across the picture.
		shiftCaution, focusCaution = 2, 1.2
		leastShift                 = 0.1
		// These stand where the image has too few edges to tell.
		unknownShift, unknownFocus = 1, 1
	)
	for plane := range 2 {
		var byRegion [regions * regions][]edgeSample
		var all []edgeSample
		var bends []float64
		for _, s := range samples {
			if s.plane == plane {
				region := int(s.place[1]*regions)*regions + int(s.place[0]*regions)
				byRegion[region] = append(byRegion[region], s)
				all = append(all, s)
				bends = append(bends, s.bend)
			}
		}
		shift, focus := float64(unknownShift), float64(unknownFocus)
		if len(all) >= fewestPatches {
			shift = max(shiftCaution*commonShift(all), leastShift)
			for _, inRegion := range byRegion {
				if len(inRegion) >= fewestPatches {
					shift = max(shift, shiftCaution*commonShift(inRegion))
				}
			}
			focus = focusCaution * math.Sqrt(2*math.Abs(robust.Median(bends)))
		}
		if !f.ShiftRecorded {
			f.Shift[plane] = shift
		}
		if !f.FocusRecorded {
			f.Focus[plane] = focus
		}
	}
}

// commonShift returns the length of the shift that fits some patches best, less what their scatter could account for.
func commonShift(samples []edgeSample) float64 {
	const standardErrors, ridge = 2, 0.05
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
