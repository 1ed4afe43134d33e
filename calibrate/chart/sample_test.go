package chart

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tristim/tristim/raster"
)

func box(x0, y0, x1, y1 float64) [4]raster.Point {
	return [4]raster.Point{{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}}
}

// counts returns a 40x40 patch of whole counts, and their plain mean.
func counts(level, noise float64) (*raster.Image, float64) {
	random := rand.New(rand.NewPCG(1, 2))
	img, sum := raster.New(40, 40, 1), 0.0
	for i := range img.Pix {
		v := math.Round(level + noise*random.NormFloat64())
		img.Pix[i], sum = float32(v), sum+v
	}
	return img, sum / float64(len(img.Pix))
}

// The tolerance is a fifth of the standard error.
func TestSampleKeepsTheMeanOfCleanData(t *testing.T) {
	for _, c := range [][2]float64{{5.2, 0.3}, {5.4, 0.3}, {200.7, 0.5}, {0, 2}, {9000, 50}, {7, 0}} {
		img, want := counts(c[0], c[1])
		if got := Sample(img, nil, box(0, 0, 39, 39)); math.Abs(got.Values[0]-want) > c[1]/200 || got.Pixels != 1600 {
			t.Errorf("level and noise %v: got %+v, want %.3f", c, got, want)
		}
	}
}

func TestSampleRejectsBlemishes(t *testing.T) {
	img, want := counts(1000, 10)
	for i := range 100 {
		img.Pixel(3+i%10, 3+i/10)[0] = 850 // dust
		img.Pixel(30+i%5, 20+i/20)[0] = 4000
	}
	for i := range 15 {
		img.Pix[700+53*i] = 16000
	}
	got := Sample(img, nil, box(0, 0, 39, 39))
	if math.Abs(got.Values[0]-want) > 0.3 || math.Abs(got.Spread[0]-0.01) > 0.001 {
		t.Errorf("got %+v, want %.1f with a spread of 0.01", got, want)
	}
}

func TestSampleCountsFlaggedPixels(t *testing.T) {
	img, _ := counts(7, 0)
	mask := raster.NewMask(40)
	for y := range 6 {
		mask.SetRow(y, slices.Repeat([]raster.Flags{raster.Clipped}, 40))
		clear(img.Row(y))
	}
	img.Pixel(0, 9)[0] = float32(math.NaN())
	got := Sample(img, mask, box(-5.5, -0.5, 4.5, 9.5))
	if got.Values[0] != 7 || got.Pixels != 19 || got.Clipped != 0.3 || got.Outside != 0.51 {
		t.Errorf("got %+v", got)
	}
	if got := Sample(img, mask, box(0, 0, 5, 5)); got.Pixels != 0 || got.Clipped != 1 {
		t.Errorf("all clipped: got %+v", got)
	}
	for _, area := range [][4]raster.Point{box(50, 50, 60, 60), box(1e300, -1e300, 2e300, 1e300), box(math.NaN(), 0, 5, 5)} {
		if got := Sample(img, nil, area); got.Pixels != 0 || got.Outside != 1 {
			t.Errorf("%v: got %+v", area, got)
		}
	}
}

func TestSampleFollowsASlantedOutline(t *testing.T) {
	img, _ := counts(7, 0)
	if got := Sample(img, nil, [4]raster.Point{{20, 17}, {23, 20}, {20, 23}, {17, 20}}); got.Pixels != 25 {
		t.Errorf("a diamond of radius 3 has 25 pixels, got %d", got.Pixels)
	}
}

func TestSampleJudgesALargeAreaByAllOfIt(t *testing.T) {
	const side = 400
	random := rand.New(rand.NewPCG(3, 4))
	img := raster.New(side, side, 1)
	for i := range img.Pix {
		img.Pix[i] = float32(1000 + 10*random.NormFloat64())
		if i < 30*side || i%side == 0 { // a shadow along the top, and a dead column
			img.Pix[i] = 500
		}
	}
	got := Sample(img, nil, box(0, 0, side-1, side-1))
	if math.Abs(got.Values[0]-1000) > 0.1 || math.Abs(got.Spread[0]-0.01) > 0.0002 {
		t.Errorf("got %+v, want 1000 with a spread of 0.01", got)
	}
}
