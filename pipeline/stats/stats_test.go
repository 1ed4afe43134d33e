package stats_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/pipeline/stats"
	"github.com/tristim/tristim/raster"
)

func picture(width, height, channels int, value func(x, y, c int) float64) *raster.Image {
	img := raster.New(width, height, channels)
	for i := range img.Pix {
		img.Pix[i] = float32(value(i/channels%width, i/channels/width, i%channels))
	}
	return img
}

func measure(t *testing.T, pixels stats.Selection, options stats.Options) *stats.Result {
	t.Helper()
	r, err := stats.Measure(t.Context(), pixels, options)
	expect.NoError(t, err)
	return r
}

// The corners of a box, turned by 45° in its first two channels and far from zero, have its half sides as sigmas.
func TestBox(t *testing.T) {
	const far = 8e6
	img := picture(64, 50, 4, func(x, _, c int) float64 {
		sign := func(bit int) float64 { return float64(x>>bit&1*2 - 1) }
		return far + [4]float64{3*sign(0) + sign(1), 3*sign(0) - sign(1), 7 * sign(2), 2 * sign(3)}[c]
	})
	r := measure(t, stats.Selection{Source: img}, stats.Options{})
	expect.AllNear(t, "mean", r.Mean, []float64{far, far, far, far}, 1e-8)
	expect.AllNear(t, "covariance", slices.Concat(r.Covariance...), []float64{10, 8, 0, 0, 8, 10, 0, 0, 0, 0, 49, 0, 0, 0, 0, 4}, 1e-9)
	expect.AllNear(t, "sigma", r.Sigma, []float64{7, 3 * math.Sqrt2, 2, math.Sqrt2}, 1e-9)
	expect.AllNear(t, "second axis", r.Axes[1], []float64{math.Sqrt2 / 2, math.Sqrt2 / 2, 0, 0}, 1e-9)
	expect.Near(t, "V3", *r.V3, 42*math.Sqrt2, 1e-8)
	expect.Near(t, "V4", *r.V4, 84, 1e-8)
}

func TestAutocorrelationOfWaves(t *testing.T) {
	img := picture(210, 200, 1, func(x, y, _ int) float64 {
		return 100 + math.Sin(2*math.Pi*float64(x)/16) + math.Sin(2*math.Pi*float64(y)/10)
	})
	r := measure(t, stats.Selection{Source: img}, stats.Options{Window: &raster.Region{3, 5, 160, 150}, Lags: 40})
	for lag := range 41 {
		expect.Near(t, "R(a, 0)", *r.Autocorrelation.Horizontal[0][lag], (1+math.Cos(2*math.Pi*float64(lag)/16))/2, 1e-5)
		expect.Near(t, "R(0, b)", *r.Autocorrelation.Vertical[0][lag], (1+math.Cos(2*math.Pi*float64(lag)/10))/2, 1e-5)
	}
	expect.Equal(t, "V3 of grey", r.V3, nil)
}

func TestDegenerateImages(t *testing.T) {
	for _, side := range []int{1, 2, 37} {
		r := measure(t, stats.Selection{Source: picture(side, side, 3, func(_, _, _ int) float64 { return 0.1 })}, stats.Options{})
		expect.Equal(t, "V3", *r.V3, 0)
		expect.Equal(t, "R(0, 0)", r.Autocorrelation.Horizontal[0][0], nil)
		expect.Equal(t, "histogram", r.Histograms[2].Counts[0], side*side)
	}
	grey := picture(40, 30, 3, func(x, y, _ int) float64 { return float64(x*y) / 7 })
	expect.Equal(t, "V3 of grey as RGB", *measure(t, stats.Selection{Source: grey}, stats.Options{}).V3, 0)
}

func TestPixelsLeftOut(t *testing.T) {
	img := picture(40, 40, 2, func(_, _, _ int) float64 { return 1 })
	img.Pixel(6, 16)[0], img.Pixel(15, 26)[1], img.Pixel(30, 0)[0] = 99, 99, 99
	img.Pixel(39, 39)[0], img.Pixel(39, 39)[1], img.Pixel(0, 39)[1] = float32(math.NaN()), float32(math.NaN()), float32(math.Inf(-1))
	mask, flags := raster.NewMask(40), make([]raster.Flags, 40)
	flags[0], flags[30] = raster.Clipped, raster.Outside
	mask.SetRow(0, flags)
	r := measure(t, stats.Selection{Source: img, Exclude: []raster.Region{{10, 20, 2, 3}, {0, 0, 1, 1}}, Mask: mask}, stats.Options{})
	expect.Equal(t, "counts", r.Pixels, stats.Counts{Total: 1600, Used: 1462, Excluded: 10*11 + 5*5, Masked: 1, NotFinite: 2})
	expect.AllNear(t, "range", slices.Concat(r.Min, r.Max), []float64{1, 1, 1, 1}, 0)
}

func TestDots(t *testing.T) {
	img := picture(4, 4, 1, func(x, _, _ int) float64 { return [4]float64{8, 28, 128, 228}[x] })
	dots, err := stats.ParseDotScale("28-228")
	expect.NoError(t, err)
	r := measure(t, stats.Selection{Source: img}, stats.Options{Codes: true, Dots: dots})
	expect.AllNear(t, "mean, least and variance", []float64{r.Mean[0], r.Min[0], r.Covariance[0][0]}, []float64{35, -10, 1925}, 1e-10)
	expect.Near(t, "start of the bin of code 128", r.Histograms[0].Edge(128), 49.75, 1e-12)
	dots.Clip = true
	r = measure(t, stats.Selection{Source: img}, stats.Options{Codes: true, Dots: dots})
	expect.Near(t, "clipped mean", r.Mean[0], 37.5, 1e-12)
	expect.Equal(t, "pixels at 0 %", r.Histograms[0].Counts[28], 8)
}

func TestRefusals(t *testing.T) {
	img := raster.New(8, 8, 1)
	_, err := stats.Measure(t.Context(), stats.Selection{Source: img, Exclude: []raster.Region{{3, 3, 1, 1}}}, stats.Options{})
	expect.Error(t, err, "none of the 64 pixels")
	_, err = stats.Measure(t.Context(), stats.Selection{Source: img}, stats.Options{Lags: 3})
	expect.Error(t, err, "only 2 pixels")
	_, err = stats.Compare(t.Context(), stats.Selection{Source: raster.New(2, 2, 3)}, stats.Selection{Source: raster.New(2, 3, 3)}, "")
	expect.Error(t, err, "2x2 and 2x3")
}

func TestSameOnOneCore(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pixels := stats.Selection{Source: picture(300, 300, 3, func(_, _, _ int) float64 { return random.NormFloat64() })}
	many := measure(t, pixels, stats.Options{})
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	expect.Equal(t, "identical", reflect.DeepEqual(many, measure(t, pixels, stats.Options{})), true)
}

func TestCompare(t *testing.T) {
	// The first pair of Sharma, Wu and Dalal's CIEDE2000 test data.
	a := stats.Selection{Source: &raster.Image{Width: 1, Height: 1, Channels: 3, Pix: []float32{50, 2.6772, -79.7751}}}
	b := stats.Selection{Source: &raster.Image{Width: 1, Height: 1, Channels: 3, Pix: []float32{50, 0, -82.7485}}}
	d, err := stats.Compare(t.Context(), a, b, stats.CIEDE2000)
	expect.NoError(t, err)
	expect.AllNear(t, "CIEDE2000", []float64{d.DeltaE00.Mean, d.DeltaE00.Max, float64(d.Map.Pix[0])}, []float64{2.0425, 2.0425, 2.0425}, 1e-4)

	// Each row differs by its number, from 0 to 100, and the first is left out.
	ramp, mask := picture(2, 101, 3, func(_, y, c int) float64 { return float64(y * (c % 2)) }), raster.NewMask(101)
	mask.SetRow(0, []raster.Flags{raster.Clipped, raster.Clipped})
	d, err = stats.Compare(t.Context(), stats.Selection{Source: raster.New(2, 101, 3)}, stats.Selection{Source: ramp, Mask: mask}, stats.CIE1976)
	expect.NoError(t, err)
	s := d.DeltaE76
	expect.AllNear(t, "spread", []float64{s.Mean, s.Median, s.P90, s.P95, s.P99, s.Max}, []float64{50.5, 50, 90, 95, 99, 100}, 1e-9)
	expect.Equal(t, "mapped", d.Map.Pixel(1, 7)[0], 7)
	expect.Equal(t, "left out of the map", math.IsNaN(float64(d.Map.Pix[0])), true)
}
