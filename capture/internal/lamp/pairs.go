package lamp

import (
	"context"
	"math"

	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/internal/robust"
)

// pair compares the pixels that two successive frames of a bracket both measured.
type pair struct {
	// stated and ratio are the long frame's exposure over the short one's, by the manifest and as it is best known.
	stated, ratio float64
	darkError     float64
	// readVariance is that of an unlit pixel, in counts squared.
	readVariance float64
	// roundingBias is the error, in counts, that rounding leaves in a mean where there is too little noise to hide it.
	roundingBias float64
	bands        []band
}

// band sums the pixels of a pair that have about the same level.
type band struct {
	pixels, short, long             float64
	shortShort, shortLong, longLong float64
}

func (b *band) add(short, long float64) {
	b.pixels++
	b.short += short
	b.long += long
	b.shortShort += short * short
	b.shortLong += short * long
	b.longLong += long * long
}

func (b *band) means() (short, long float64) { return b.short / b.pixels, b.long / b.pixels }

// scatter returns the sum of the squares by which the short signals differ from what the long ones predict.
func (b *band) scatter() float64 {
	k := b.short / b.long
	return b.shortShort - 2*k*b.shortLong + k*k*b.longLong
}

// misstated reports a ratio that is further from the stated one than a shutter errs.
func (p *pair) misstated() bool {
	const maxShutterError = 1.25
	return max(p.ratio/p.stated, p.stated/p.ratio) > maxShutterError
}

// bandCount is the number of bands, which are spaced evenly in the root of the level.
const bandCount = 64

// comparePairs returns a bracket's pairs twice: from the pixels where the picture is smooth, and from all.
func comparePairs(ctx context.Context, b Bracket, saturation float64) (smooth, all []*pair, err error) {
	const noiseSamples = 20_000
	shape := b.Frames[0].Shape()
	var sorters []*sorter
	for i, long := range b.Frames[1:] {
		sorters = append(sorters, newSorter(long.Time/b.Frames[i].Time, saturation, shape.Width))
	}
	stride := max(shape.Width*shape.Height/noiseSamples, 1)
	var unlit []float32
	err = eachRow(ctx, b.Frames, func(y int, rows [][]float32) {
		for x := y % stride; x < shape.Width; x += stride {
			if rows[0][x] < math.MaxFloat32 {
				unlit = append(unlit, rows[0][x])
			}
		}
		for i, s := range sorters {
			s.addRow(rows[i], rows[i+1])
		}
	})
	_, noise := robust.Spread(unlit)
	for _, s := range sorters {
		smooth = append(smooth, newPair(b, s.stated, s.smooth[:], noise, saturation))
		all = append(all, newPair(b, s.stated, s.all[:], noise, saturation))
	}
	return smooth, all, err
}

// newPair keeps the bands that can be trusted. noise is that of an unlit pixel.
func newPair(b Bracket, stated float64, bands []band, noise, saturation float64) *pair {
	const (
		// Above maxLevel, noise makes some of a band's pixels clip.
		maxLevel, minSignalToNoise = 0.95, 8
		// Rounding has this variance, in steps squared, and a noise of minDither steps lets it average out.
		roundingVariance, minDither = 1.0 / 12, 0.5
	)
	p := &pair{stated: stated, ratio: stated, darkError: b.DarkError, readVariance: noise*noise + roundingVariance*b.Step*b.Step}
	if noise < minDither*b.Step {
		p.roundingBias = math.Sqrt(roundingVariance) * b.Step
	}
	for _, band := range bands {
		short, long := band.means()
		if band.pixels > 0 && long < maxLevel*saturation && long > minSignalToNoise*noise && short > 0 && long/stated > 2*b.DarkError {
			p.bands = append(p.bands, band)
		}
	}
	return p
}

// sorter sorts the pixels of two frames into bands, by the sum of their two signals. Sorting by either signal
// would favour its own noise, and bend the ratio; but shot noise divides a given sum between the two without bias.
type sorter struct {
	stated float64
	// fullSum is the sum at which the long frame should clip.
	fullSum float64
	// sums are those of the last three rows, and long is the middle one of the long frame.
	sums        [3][]float32
	long        []float32
	smooth, all [bandCount]band
}

func newSorter(stated, saturation float64, width int) *sorter {
	return &sorter{stated: stated, fullSum: saturation * (1 + 1/stated), sums: *kernel.NewRows3(width), long: make([]float32, width)}
}

// addRow takes the frames' next row, and sorts the one before it.
func (s *sorter) addRow(short, long []float32) {
	const (
		minLevel = 0.01 // below which the dark's error outweighs the signal
		maxSlope = 0.3  // of the signal, from one pixel to the next
	)
	above, here, below := s.sums[1], s.sums[2], s.sums[0]
	s.sums = [3][]float32{above, here, below}
	kernel.Mix(below, [][]float32{short, long}, []float32{1, 1}, 0)
	for x := 1; x < len(here)-1; x++ {
		level := float64(here[x]) / s.fullSum
		if !(level > minLevel && level < 1) {
			continue
		}
		i := int(bandCount * math.Sqrt(level))
		s.all[i].add(float64(here[x]-s.long[x]), float64(s.long[x]))
		slope := math.Hypot(float64(here[x+1]-here[x-1]), float64(below[x]-above[x])) / 2
		if slope < maxSlope*float64(here[x]) {
			s.smooth[i].add(float64(here[x]-s.long[x]), float64(s.long[x]))
		}
	}
	copy(s.long, long)
}

// shotVariance returns the variance that a count of signal adds: the median of what the bands show.
func shotVariance(pairs []*pair) float64 {
	const minPixels, minSignalToNoise = 4, 4
	var estimates []float64
	for _, p := range pairs {
		for _, b := range p.bands {
			short, long := b.means()
			if b.pixels >= minPixels && short*short > minSignalToNoise*minSignalToNoise*p.readVariance {
				k := short / long
				estimates = append(estimates, (b.scatter()/(b.pixels-1)-p.readVariance*(1+k*k))/(short*(1+k)))
			}
		}
	}
	return max(robust.Median(estimates), 0)
}
