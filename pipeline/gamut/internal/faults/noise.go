package faults

import (
	"math"
	"slices"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/pipeline/xyzimage"
)

const (
	// Noise is measured in groups of lightness, the last of which takes in all that is lighter.
	groups, groupWidth = 11, 10
	fewestInGroup      = 3
	// darkLevel is the share of white at which read noise is taken to equal shot noise. The groups make up for an error in it.
	darkLevel = 0.01
)

// Noise is that of an image's 5x5 means. The zero value is none.
type Noise struct {
	// scales multiply [shape] to give the variances of a* and b*.
	scales [groups][2]float64
}

// Variances returns those of a* and b* in a colour of lightness l.
func (n *Noise) Variances(l, a, b float64) (ofA, ofB float64) {
	scale := &n.scales[groupOf(l)]
	ofA, ofB = shape(l, a, b)
	return scale[0] * ofA, scale[1] * ofB
}

// Outwards returns the standard deviation by which noise moves a colour away from grey. A gamut's outline is seldom square
// to the line from grey, so that counts some of the noise in hue: as much as where the outline is 30° off.
func (n *Noise) Outwards(l, a, b float64) float64 {
	const shareOfHue = 1.0 / 3
	ofA, ofB := n.Variances(l, a, b)
	if a == 0 && b == 0 {
		return math.Sqrt(max(ofA, ofB))
	}
	return math.Sqrt((ofA*(a*a+shareOfHue*b*b) + ofB*(b*b+shareOfHue*a*a)) / (a*a + b*b))
}

func groupOf(lightness float64) int { return min(max(int(lightness)/groupWidth, 0), groups-1) }

// compressed returns CIELAB's f of X, Y and Z, but not below the knee, where its slope stops rising.
func compressed(l, a, b float64) (fx, fy, fz float64) {
	aboveKnee := func(f float64) float64 {
		const knee = 6.0 / 29
		if f < knee {
			return knee
		}
		return f
	}
	fy = (l + 16) * (1.0 / 116)
	return aboveKnee(fy + a*(1.0/500)), aboveKnee(fy), aboveKnee(fy - b*(1.0/200))
}

// shape gives the variances of a* and b*, but for a factor, if X, Y and Z each have shot noise and some read noise.
func shape(l, a, b float64) (ofA, ofB float64) {
	variance := func(f float64) float64 { return (f*f*f + darkLevel) / (f * f * (f * f)) }
	fx, fy, fz := compressed(l, a, b)
	ofY := variance(fy)
	return variance(fx) + ofY, variance(fz) + ofY
}

// noiseSample holds two measures of a patch's noise in a* and b*, as multiples of [shape]. Detail raises both.
type noiseSample struct {
	group int
	// coarse is the scatter of the 5x5 means themselves, which is right only where the patch is plain.
	// fine is what the differences between near pixels imply. It holds in most texture, but blurring lowers it.
	coarse, fine [2]float64
}

// plane is one quantity over a patch.
type plane = [patchSide][patchSide]float32

func measureNoise(p *patch) (s noiseSample, ok bool) {
	var mean colorimetry.XYZ
	for c := range p {
		var sum float32
		for y := range p[c] {
			for _, v := range &p[c][y] {
				sum += v
			}
		}
		mean[c] = float64(sum) / (patchSide * patchSide)
	}
	lab := mean.Lab(colorimetry.XYZ{1, 1, 1})
	var f [3]float64
	var form [2]float64
	f[0], f[1], f[2] = compressed(lab[0], lab[1], lab[2])
	form[0], form[1] = shape(lab[0], lab[1], lab[2])
	if total := form[0] + form[1]; math.IsNaN(total) || math.IsInf(total, 0) {
		return s, false
	}
	s.group = groupOf(lab[0])
	for i, gain := range [2]float64{500, 200} {
		// a* or b*, as a linear function around the patch's colour.
		own, ofY := float32(gain/(3*f[2*i]*f[2*i])), float32(gain/(3*f[1]*f[1]))
		var opponent plane
		for y := range opponent {
			for x := range opponent[y] {
				opponent[y][x] = own*p[2*i][y][x] - ofY*p[1][y][x]
			}
		}
		s.coarse[i] = coarseVariance(&opponent) / form[i]
		s.fine[i] = fineVariance(&opponent) / form[i]
	}
	return s, true
}

// coarseVariance is that of the patch's separate 5x5 means about the plane that fits them.
func coarseVariance(p *plane) float64 {
	const side = patchSide / meanSide
	const count, moment = side * side, side * side * (side*side - 1) / 12.0
	var sum, alongX, alongY, squares float64
	for i := range count {
		column, row := i%side, i/side
		var total float32
		for y := range meanSide {
			for _, v := range p[meanSide*row+y][meanSide*column:][:meanSide] {
				total += v - p[0][0]
			}
		}
		mean := float64(total) / (meanSide * meanSide)
		sum += mean
		alongX += mean * (float64(column) - (side-1)/2.0)
		alongY += mean * (float64(row) - (side-1)/2.0)
		squares += mean * mean
	}
	return max(squares-sum*sum/count-(alongX*alongX+alongY*alongY)/moment, 0) / (count - 3)
}

// fineVariance is that of a 5x5 mean of independent noise, from the second differences in x and y at once (Immerkær).
// They are taken two pixels apart, where resampling has little effect, and their lower quartile ignores edges.
func fineVariance(p *plane) float64 {
	const inner, gain, quartileOfNormal = patchSide - 4, 6, 0.3186
	var sizes [inner * inner / 2]float32
	for i := range sizes {
		y := i / (inner / 2)
		x := 2*(i%(inner/2)) + y%2
		across := func(y int) float32 { return p[y][x] - 2*p[y][x+2] + p[y][x+4] }
		sizes[i] = float32(math.Abs(float64(across(y) - 2*across(y+2) + across(y+4))))
	}
	sigma := robust.QuantileInPlace(sizes[:], 0.25) / (gain * quartileOfNormal * meanSide)
	return sigma * sigma
}

// estimateNoise takes for each group the lowest of three bounds: the coarse measure; the fine one, times the ratio that the
// two have in plain patches; and what a lighter group has, since less light never has more noise.
func estimateNoise(samples []noiseSample, blur float64) (n Noise) {
	// slack allows for chance in the lighter group's figure.
	const slack = 2
	for i := range 2 {
		var coarse, fine [groups][]float64
		for _, s := range samples {
			coarse[s.group] = append(coarse[s.group], s.coarse[i])
			fine[s.group] = append(fine[s.group], s.fine[i])
		}
		ratio := plainRatio(samples, i, ratioAfterBlur(blur))
		var measured []int
		for g := range groups {
			if len(coarse[g]) >= fewestInGroup {
				n.scales[g][i] = min(floorOf(coarse[g]), ratio*floorOf(fine[g]))
				measured = append(measured, g)
			}
		}
		if measured == nil {
			continue
		}
		ceiling := math.Inf(1)
		for g := groups - 1; g >= 0; g-- {
			nearest := slices.MinFunc(measured, func(p, q int) int { return (p-g)*(p-g) - (q-g)*(q-g) })
			level := colorimetry.Lab{(float64(g) + 0.5) * groupWidth}.XYZ(colorimetry.XYZ{1, 1, 1})[1] + darkLevel
			n.scales[g][i] = min(n.scales[nearest][i], ceiling/level)
			if nearest == g {
				ceiling = min(ceiling, slack*n.scales[g][i]*level)
			}
		}
	}
	return n
}

// plainRatio returns the ratio of the coarse to the fine measure in the plainest group, from 1 up to a limit.
// Texture has more of its power at coarse scales than noise has, so it raises the ratio.
func plainRatio(samples []noiseSample, i int, limit float64) float64 {
	var ratios [groups][]float64
	for _, s := range samples {
		if s.fine[i] > 0 {
			ratios[s.group] = append(ratios[s.group], s.coarse[i]/s.fine[i])
		}
	}
	lowest := limit
	for _, inGroup := range ratios {
		if len(inGroup) >= fewestInGroup {
			// The fewer the patches, the lower chance can put the figure.
			lowest = min(lowest, floorOf(inGroup)*(1+1/math.Sqrt(float64(len(inGroup)))))
		}
	}
	return max(lowest, 1)
}

// floorOf returns the mean of the lowest cluster of some variances: those that chance alone could have set apart.
func floorOf(variances []float64) float64 {
	const start, chance, rounds = 0.1, 2.2, 3
	floor := robust.Quantile(variances, start)
	for range rounds {
		var sum, count float64
		for _, v := range variances {
			if v <= chance*floor {
				sum += v
				count++
			}
		}
		floor = sum / max(count, 1)
	}
	return floor
}

// addedBlur is the most by which a filter may have been blurred after its noise arose. Resampling blurs a little too.
func addedBlur(optics *xyzimage.Optics) float64 {
	const resampling = 0.6
	if optics == nil || len(optics.AddedBlur) == 0 {
		return resampling
	}
	return math.Hypot(resampling, slices.Max(optics.AddedBlur))
}

// ratioAfterBlur is that of the coarse to the fine measure, for noise that a Gaussian has blurred.
func ratioAfterBlur(sigma float64) float64 {
	// passed is the share of a filter's variance that is left after the blur, in one dimension.
	passed := func(taps ...float64) float64 {
		var before, after float64
		for i, p := range taps {
			before += p * p
			for k, q := range taps {
				after += p * q * math.Exp(-float64((i-k)*(i-k))/(4*sigma*sigma))
			}
		}
		return after / before
	}
	return math.Pow(passed(1, 1, 1, 1, 1)/passed(1, 0, -2, 0, 1), 2)
}
