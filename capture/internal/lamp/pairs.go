package lamp

import (
	"context"
	"math"

	"github.com/tristim/tristim/internal/robust"
)

// pair compares the pixels that two successive frames of a bracket both measured.
type pair struct {
	// stated and ratio are the long frame's exposure over the short one's, by the manifest and as it is best known.
	stated, ratio float64
	darkError     float64
	// readVariance is that of an unlit pixel, in counts squared.
	readVariance float64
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

// comparePairs sorts the pixels of each pair into bands, by the sum of their two signals. Sorting by either signal
// would favour its own noise, and bend the ratio; but shot noise divides a given sum between the two without bias.
func comparePairs(ctx context.Context, b Bracket, saturation float64) ([]*pair, error) {
	const (
		bands = 64 // spaced evenly in the root of the level
		// Below minLevel the dark's error outweighs the signal, and above maxLevel noise makes some of a band's pixels clip.
		minLevel, maxLevel = 0.01, 0.95
		noiseSamples       = 20_000
	)
	pairs := make([]*pair, len(b.Frames)-1)
	for i := range pairs {
		stated := b.Frames[i+1].Time / b.Frames[i].Time
		pairs[i] = &pair{stated: stated, ratio: stated, darkError: b.DarkError, bands: make([]band, bands)}
	}
	shape := b.Frames[0].Shape()
	stride := max(shape.Width*shape.Height/noiseSamples, 1)
	var unlit []float32
	err := eachRow(ctx, b.Frames, func(y int, rows [][]float32) {
		for x := y % stride; x < shape.Width; x += stride {
			if rows[0][x] < math.MaxFloat32 {
				unlit = append(unlit, rows[0][x])
			}
		}
		for i, p := range pairs {
			fullSum := saturation * (1 + 1/p.stated)
			for x, short := range rows[i] {
				long := rows[i+1][x]
				level := float64(short+long) / fullSum
				if level > minLevel && level < 1 {
					p.bands[int(bands*math.Sqrt(level))].add(float64(short), float64(long))
				}
			}
		}
	})
	const roundingVariance = 1.0 / 12
	_, noise := robust.Spread(unlit)
	for _, p := range pairs {
		p.readVariance = noise*noise + roundingVariance*math.Pow(min(saturation/255, 1), 2)
		p.keepBands(func(short, long float64) bool {
			// A band of mere noise has no signal in the short frame that can be trusted.
			const minSignalToNoise = 8
			return long < maxLevel*saturation && long > minSignalToNoise*noise && short > 0 && long/p.stated > 2*p.darkError
		})
	}
	return pairs, err
}

func (p *pair) keepBands(usable func(short, long float64) bool) {
	var kept []band
	for _, b := range p.bands {
		if b.pixels > 0 && usable(b.means()) {
			kept = append(kept, b)
		}
	}
	p.bands = kept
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
