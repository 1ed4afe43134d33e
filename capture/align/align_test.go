package align_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"image/jpeg"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/capture/align"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
)

func estimate(t testing.TB, frames []raster.Source) []align.Result {
	t.Helper()
	results, err := align.Estimate(t.Context(), frames)
	if err != nil {
		t.Fatal(err)
	}
	if len(results) != len(frames) || !results[0].Confident || !results[0].Transform.IsIdentity() {
		t.Fatalf("results %+v", results)
	}
	return results
}

// expect checks that each frame's motion is found to within a tolerance at every corner.
func expect(t testing.TB, frames []raster.Source, motions []motion, tolerance float64) []align.Result {
	t.Helper()
	results := estimate(t, frames)
	shape := frames[0].Shape()
	w, h := float64(shape.Width-1), float64(shape.Height-1)
	centre := complex(w/2, h/2)
	for i, m := range motions {
		var worst float64
		for _, p := range []complex128{0, complex(w, 0), complex(0, h), complex(w, h)} {
			want := centre + (p-centre)*m.factor() + complex(m.dx, m.dy)
			worst = max(worst, cmplx.Abs(complex(results[i].Transform.Source(real(p), imag(p)))-want))
		}
		if !results[i].Confident || !(worst <= tolerance) {
			t.Errorf("frame %d, moved by %+v, is off by %.3f px: %+v", i, m, worst, results[i])
		}
	}
	return results
}

func TestFindsMotionsWhereContrastReverses(t *testing.T) {
	const width, height = 480, 360
	random := rand.New(rand.NewPCG(2, 3))
	within := func(limit float64) float64 { return limit * (2*random.Float64() - 1) }
	for seed := range 4 {
		s := patches(seed, 45)
		if seed%2 == 1 {
			s = texture(seed, 5)
		}
		motions := []motion{
			{},
			{within(0.05 * width), within(0.05 * height), within(0.02), within(2)},
			{within(3), within(3), within(0.002), 0},
		}
		expect(t, shoot(s, width, height, motions...), motions, 0.04)
	}
}

func TestDescribesTheWayBackOntoTheFirst(t *testing.T) {
	motions := []motion{{}, {dx: 4.3, dy: -2.6}, {growth: 0.01, degrees: 1}}
	results := expect(t, shoot(patches(1, 40), 320, 240, motions...), motions, 0.04)
	if s := results[1].Transform.Shift(); math.Hypot(s[0]+4.3, s[1]-2.6) > 0.03 {
		t.Errorf("shift %v, want -4.3, 2.6", s)
	}
	if got := results[1].Transform; got.Scale() != 1 || got.Rotation() != 0 {
		t.Errorf("a pure shift has scale %v and rotation %v", got.Scale(), got.Rotation())
	}
	if got := results[2].Transform; math.Abs(got.Scale()-1/1.01) > 2e-4 || math.Abs(got.Rotation()+1) > 0.01 {
		t.Errorf("scale %v and rotation %v, want 1/1.01 and -1", got.Scale(), got.Rotation())
	}
}

func TestLargeFramesAreReadInPart(t *testing.T) {
	motions := []motion{{}, {-71.3, 30.6, 0.012, -1.4}}
	frames := shoot(patches(4, 130), 1800, 700, motions...)
	first, second := &counted{Image: frames[0].(*raster.Image)}, &counted{Image: frames[1].(*raster.Image)}
	results := expect(t, []raster.Source{first, second}, motions, 0.04)
	if read := second.pixels.Load(); read > 1800*700/2 {
		t.Errorf("read %d pixels", read)
	}
	if byRows := estimate(t, []raster.Source{rowsOnly{first}, rowsOnly{second}}); !slices.Equal(byRows, results) {
		t.Errorf("by rows %+v, by regions %+v", byRows, results)
	}
}

func TestFineTextureThatSkippedRowsMiss(t *testing.T) {
	motions := []motion{{}, {dx: 11.4, dy: 17.5}}
	expect(t, shoot(texture(5, 2), 1600, 400, motions...), motions, 0.04)
}

func TestIgnoresHotAndUnknownPixels(t *testing.T) {
	motions := []motion{{}, {0.6, -0.4, 0.001, 0}, {2.2, 1.7, -0.002, 0.1}}
	frames := shoot(patches(6, 45), 480, 360, motions...)
	for _, frame := range frames {
		pix := frame.(*raster.Image).Pix
		top := slices.Max(pix)
		for i, v := range pix {
			switch chance := uniform(i); {
			case chance < 0.001:
				pix[i] = 2 * top
			case chance < 0.0011:
				pix[i] = float32(math.Inf(1))
			case v > 0.8*top:
				pix[i] = float32(math.NaN())
			}
		}
	}
	expect(t, frames, motions, 0.05)
}

func TestFollowsTheMajorityWhenPartOfTheSceneMoves(t *testing.T) {
	still := patches(7, 40)
	s := func(p complex128, filter int) float64 {
		if real(p) < 110 {
			p += complex(1.5*float64(filter), 0)
		}
		return still(p, filter)
	}
	motions := []motion{{}, {dx: 3.3, dy: 1.2}}
	expect(t, shoot(s, 480, 360, motions...), motions, 0.05)
}

func TestSharpEdgesOutvoteSoftDetailThatMovesWithColour(t *testing.T) {
	square := func(p complex128, half float64) float64 {
		return edge(half-math.Abs(real(p))) * edge(half-math.Abs(imag(p)))
	}
	for seed := range 3 {
		soft := texture(seed, 9)
		s := func(p complex128, filter int) float64 {
			picture := 0.3 * soft(p+complex(0.12, -0.1)*complex(float64(filter), 0), 0)
			inner, mount, plate := p-(190+180i), square(p-(190+180i), 160), square(p-(420+80i), 35)
			return 0.05 + 0.1*mount + square(inner/4, 32)*picture + 0.9*plate
		}
		motions := []motion{{}, {0.9, -0.7, 0.0002, 0}, {-1.1, 1.4, -0.0001, 0}}
		expect(t, shoot(s, 480, 360, motions...), motions, 0.04)
	}
}

func TestSmallObjectOnBlack(t *testing.T) {
	object := patches(8, 32)
	s := func(p complex128, filter int) float64 {
		return 0.01 + edge(70-cmplx.Abs(p-(220+210i)))*object(p, filter)
	}
	motions := []motion{{}, {-12.4, 9.7, 0.01, 0.8}}
	expect(t, shoot(s, 640, 480, motions...), motions, 0.3) // the corners are far from all detail
}

func TestChainsThroughNeighbours(t *testing.T) {
	// The second band shares one pattern with the first and another with the third.
	a, b := texture(8, 6), texture(9, 6)
	s := func(p complex128, filter int) float64 {
		if filter == 0 || filter == 1 && math.Sin(real(p)/20)*math.Sin(imag(p)/20) > 0 {
			return a(p, 0)
		}
		return b(p, 0)
	}
	motions := []motion{{}, {2.5, -1.25, 0.004, 0.3}, {-3.5, 4.75, -0.003, -0.2}}
	frames := shoot(s, 480, 360, motions...)
	if direct := estimate(t, []raster.Source{frames[0], frames[2]})[1]; direct.Confident {
		t.Fatalf("the outer bands align by themselves: %+v", direct)
	}
	expect(t, frames, motions, 0.05)
}

func TestSaysWhenNotConfident(t *testing.T) {
	moved := []motion{{}, {dx: 2, dy: 3}}
	cases := map[string][]raster.Source{
		"black": {raster.New(320, 240, 1), raster.New(320, 240, 1)},
		"tiny":  shoot(texture(1, 4), 20, 1, moved...),
		"noise": shoot(func(complex128, int) float64 { return 0.5 }, 400, 300, moved...),
		"stripes": shoot(func(p complex128, _ int) float64 {
			return texture(1, 6)(complex(real(p)+0.3*imag(p), 0), 0)
		}, 400, 300, moved...),
		"unrelated texture": shoot(func(p complex128, f int) float64 { return texture(f, 9)(p, 0) }, 400, 300, moved...),
		"unrelated patches": shoot(func(p complex128, f int) float64 { return patches(f, 50)(p, 0) }, 400, 300, moved...),
		"out of reach":      shoot(texture(1, 6), 400, 300, motion{}, motion{dx: 90}),
	}
	for seed := range 6 {
		smooth := func(p complex128, f int) float64 { return texture(2*seed+f, 30)(p, 0) }
		cases[fmt.Sprint("unrelated and smooth ", seed)] = shoot(smooth, 400, 300, moved...)
	}
	for name, frames := range cases {
		if r := estimate(t, frames)[1]; r.Confident || r.Reason == "" || !r.Transform.IsIdentity() {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

type unreadable struct{ raster.Source }

func (unreadable) ReadRows(int, int, []float32) error { return os.ErrClosed }

func TestErrors(t *testing.T) {
	frame := raster.New(64, 64, 1)
	for want, other := range map[string]raster.Source{
		"frame 2 is 64x65":       raster.New(64, 65, 1),
		"frame 2 has 3 channels": raster.New(64, 64, 3),
		os.ErrClosed.Error():     unreadable{frame},
	} {
		if _, err := align.Estimate(t.Context(), []raster.Source{frame, other}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := align.Estimate(ctx, []raster.Source{frame, frame}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func TestProkudinGorskiiPlates(t *testing.T) {
	for name, shifts := range map[string][]raster.Point{
		"cathedral.jpg": {{0, 0}, {2, 5}, {3, 12}},
		"monastery.jpg": {{0, 0}, {2, -3}, {2, 3}},
	} {
		for i, r := range estimate(t, readThirds(t, testenv.Data(t, "plates", name))) {
			if got := r.Transform.Shift(); !r.Confident || math.Hypot(got[0]-shifts[i][0], got[1]-shifts[i][1]) > 1.5 {
				t.Errorf("%s, frame %d: shift %v, want %v; %s", name, i, got, shifts[i], r.Reason)
			}
		}
	}
}

func readThirds(t *testing.T, path string) []raster.Source {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	decoded, err := jpeg.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	plate := decoded.(*image.Gray)
	width, height := plate.Rect.Dx(), plate.Rect.Dy()/3
	var frames []raster.Source
	for third := range 3 {
		frame := raster.New(width, height, 1)
		for i := range frame.Pix {
			frame.Pix[i] = float32(plate.GrayAt(i%width, third*height+i/width).Y)
		}
		frames = append(frames, frame)
	}
	return frames
}

// BenchmarkEstimate aligns three 13-megapixel frames, and reports what it reads of each.
func BenchmarkEstimate(b *testing.B) {
	const width, height = 4160, 3120
	motions := []motion{{}, {7.3, -4.6, 0.0012, 0}, {-5.1, 9.8, -0.0009, 0.05}}
	frames := shoot(patches(1, 300), width, height, motions...)
	expect(b, frames, motions, 0.04)
	last := &counted{Image: frames[2].(*raster.Image)}
	frames[2] = last
	b.ReportAllocs()
	for b.Loop() {
		estimate(b, frames)
	}
	b.ReportMetric(100*float64(last.pixels.Load())/float64(b.N)/(width*height), "%read")
	b.ReportMetric(float64(last.rows.Load())/float64(b.N), "rows/frame")
}
