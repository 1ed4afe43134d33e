package sim_test

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/raster"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

var middle = raster.Region{110, 70, 100, 100}

// The photon-transfer method of EMVA 1288: half the variance of the difference of two frames, against their mean.
func TestPhotonTransferGivesGainAndReadNoise(t *testing.T) {
	rig := newRig(t, "flat", sim.Options{ExactShutter: true})
	point := func(exposure time.Duration) (mean, variance float64) {
		a, b := signals(capture(t, rig, 2, exposure), middle), signals(capture(t, rig, 2, exposure), middle)
		mean = stat.Mean(a, nil)
		floats.Sub(a, b)
		return mean, stat.Variance(a, nil) / 2
	}
	rig.Cap(true)
	_, darkVariance := point(time.Millisecond)
	near(t, "read noise with quantisation", math.Sqrt(darkVariance), math.Sqrt(4+1.0/12), 0.05)
	rig.Cap(false)
	for _, exposure := range []time.Duration{time.Millisecond, 10 * time.Millisecond, goodExposure} {
		mean, variance := point(exposure)
		near(t, fmt.Sprint("electrons a count at ", exposure), mean/(variance-darkVariance), 4, 0.2)
	}
}

func TestResponseIsLinearUntilItClips(t *testing.T) {
	rig := newRig(t, "flat", sim.Options{ExactShutter: true})
	full := meanSignal(capture(t, rig, 1, goodExposure), middle)
	for _, divisor := range []time.Duration{2, 10, 100} {
		near(t, "scaled signal", meanSignal(capture(t, rig, 1, goodExposure/divisor), middle)*float64(divisor)/full, 1, 0.002)
	}
	frame := capture(t, rig, 1, 3*goodExposure)
	if slices.Min(frame.Pix) != 16383 || slices.Max(frame.Pix) != 16383 || frame.Saturation != 16383 {
		t.Errorf("overexposed counts are %d to %d, saturation %d", slices.Min(frame.Pix), slices.Max(frame.Pix), frame.Saturation)
	}
}

func TestGoodExposureFillsMostOfTheRange(t *testing.T) {
	rig := newRig(t, "flat", sim.Options{})
	for slot := 1; slot <= 3; slot++ {
		near(t, "share of full scale", meanSignal(capture(t, rig, slot, goodExposure), middle)/16383, 0.75, 0.1)
	}
	if open := meanSignal(capture(t, rig, 6, goodExposure/2), middle); open != 16383-black {
		t.Errorf("an open slot gives %g counts, want it clipped", open)
	}
}

func TestShutterErrsOnEveryFrame(t *testing.T) {
	exact := meanSignal(capture(t, newRig(t, "flat", sim.Options{ExactShutter: true}), 1, goodExposure), middle)
	rig := newRig(t, "flat", sim.Options{})
	var shares []float64
	for range 60 {
		shares = append(shares, meanSignal(capture(t, rig, 1, goodExposure), middle)/exact)
	}
	near(t, "shortest", slices.Min(shares), 0.977, 0.003)
	near(t, "longest", slices.Max(shares), 1.023, 0.003)
}

func TestDarkFramesShowCurrentAndFixedHotPixels(t *testing.T) {
	rig := newRig(t, "backlit", sim.Options{ExactShutter: true})
	rig.Cap(true)
	near(t, "signal of a short dark", meanSignal(capture(t, rig, 1, 20*time.Microsecond), middle), 0, 0.1)
	hotPixels := func() (hot []int) {
		frame := capture(t, rig, 1, time.Second)
		near(t, "median dark signal", float64(slices.Sorted(slices.Values(frame.Pix))[len(frame.Pix)/2]), black+30, 1)
		for i, count := range frame.Pix {
			if count > 1000 {
				hot = append(hot, i)
			}
		}
		return hot
	}
	if first, second := hotPixels(), hotPixels(); len(first) != 8 || !slices.Equal(first, second) {
		t.Errorf("hot pixels %v, then %v: want the same 8", first, second)
	}
}

func TestFlatShowsVignettingAndAFixedPattern(t *testing.T) {
	rig := newRig(t, "flat", sim.Options{ExactShutter: true})
	first, second := capture(t, rig, 1, goodExposure), capture(t, rig, 3, goodExposure)
	centre := around(raster.Point{160, 120}, 15)
	corner := meanSignal(first, raster.Region{0, 0, 4, 4}) / meanSignal(first, centre)
	near(t, "light in the corner", corner, math.Pow(math.Cos(math.Atan(0.35)), 4), 0.01)
	a, b := signals(first, centre), signals(second, centre)
	shared := math.Sqrt(stat.Covariance(a, b, nil) / stat.Mean(a, nil) / stat.Mean(b, nil))
	near(t, "spread common to two filters", shared, 0.005, 0.0006)
}

// The middle of the plate's edges, found from the light that the pixels across them hold, moves with the filter.
func TestFiltersMoveTheImageByFractionsOfAPixel(t *testing.T) {
	rig := newRig(t, "charts", sim.Options{Width: 800, Height: 600})
	want := []raster.Point{{709.5, 89.5}, {711.79, 88.67}, {707.37, 91.15}}
	for i := range rig.Filters() {
		frame := capture(t, rig, i+1, goodExposure)
		// whiteIn returns the width of white in a strip of 8 pixels, the rest of which is the holder's 3 %.
		whiteIn := func(strip, inside raster.Region) float64 {
			return 8 * (meanSignal(frame, strip)/meanSignal(frame, inside) - 0.03) / 0.97
		}
		left := 663.5 - whiteIn(raster.Region{656, 80, 8, 20}, raster.Region{664, 80, 2, 20})
		top := 43.5 - whiteIn(raster.Region{700, 36, 20, 8}, raster.Region{700, 44, 20, 2})
		near(t, "x of the plate", left+50, want[i][0], 0.12)
		near(t, "y of the plate", top+50, want[i][1], 0.12)
	}
}

func TestFramesDependOnTheSeedAndNotOnTheCores(t *testing.T) {
	shoot := func(seed uint64, cores int) []uint16 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		rig := newRig(t, "reflective", sim.Options{Seed: seed})
		return append(capture(t, rig, 1, goodExposure).Pix, capture(t, rig, 3, goodExposure).Pix...)
	}
	if !slices.Equal(shoot(7, 1), shoot(7, 5)) {
		t.Error("one seed gave different frames on 1 and 5 cores")
	}
	if slices.Equal(shoot(7, 1), shoot(8, 1)) {
		t.Error("two seeds gave the same frames")
	}
}

func BenchmarkCapture(b *testing.B) {
	for _, size := range [][2]int{{960, 720}, {4160, 3120}} {
		options := sim.Options{Width: size[0], Height: size[1]}
		b.Run(fmt.Sprintf("%dx%d/first", size[0], size[1]), func(b *testing.B) {
			for b.Loop() {
				capture(b, newRig(b, "reflective", options), 2, goodExposure)
			}
		})
		b.Run(fmt.Sprintf("%dx%d/later", size[0], size[1]), func(b *testing.B) {
			rig := newRig(b, "reflective", options)
			capture(b, rig, 2, goodExposure)
			for b.Loop() {
				capture(b, rig, 2, goodExposure)
			}
		})
	}
}
