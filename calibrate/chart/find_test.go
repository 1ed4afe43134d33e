package chart

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/raster"
)

var scenes = flag.Uint64("scenes", 10, "number of random scenes in each test of Find")

func eachStudio(t *testing.T, test func(t *testing.T, s studio)) {
	for seed := range *scenes {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			test(t, newStudio(seed, []int{3, 1, 3, 7, 12}[seed%5]))
		})
	}
}

func TestFindInRandomScenes(t *testing.T) {
	eachStudio(t, func(t *testing.T, s studio) {
		tilt := s.between(-0.8, 0.8)
		pitch := 10 / math.Cos(tilt) * math.Pow(2, s.between(0, 1.3))
		img := s.clutter(int(17*pitch), int(10*pitch), 15)
		s.chips(5, 8, 13*pitch, 5*pitch, pitch*s.between(0.7, 1)).draw(img)
		chart := s.checker(5*pitch, 5*pitch, pitch)
		chart.roll, chart.tilt, chart.gap = s.between(0, 2*math.Pi), tilt, s.between(0.08, 0.25)
		chart.frame = s.grey([]float64{0.02, 0.032, 0.05, 0.85}[s.IntN(4)])
		chart.draw(img)
		expectChart(t, s.expose(img, s.between(0, 0.03)), chart.corners(), 0.1)
	})
}

func TestFindRefusesOtherGrids(t *testing.T) {
	eachStudio(t, func(t *testing.T, s studio) {
		img := s.clutter(260, 130, 10)
		s.chips(7, 9, 70, 65, 13).draw(img)
		shuffled := s.checker(195, 65, 17)
		s.Shuffle(24, func(i, j int) { shuffled.colours[i], shuffled.colours[j] = shuffled.colours[j], shuffled.colours[i] })
		shuffled.draw(img)
		_ = expectNone(t, s.expose(img, 0.01))
	})
}

// However a chart is cropped or covered, it is refused or its remaining patches are right.
func TestFindNeverReturnsWrongPatches(t *testing.T) {
	eachStudio(t, func(t *testing.T, s studio) {
		img := s.clutter(170, 150, 5)
		chart := s.checker(s.between(30, 140), s.between(30, 120), 20)
		chart.roll, chart.tilt = s.between(0, 2*math.Pi), s.between(-0.5, 0.5)
		chart.draw(img)
		bare := &raster.Image{Width: img.Width, Height: img.Height, Channels: img.Channels, Pix: slices.Clone(img.Pix)}
		cover := s.chips(1, 1, chart.x+s.between(-60, 60), chart.y+s.between(-60, 60), s.between(20, 40))
		cover.roll, cover.frame = s.between(0, 7), cover.colours[0]
		cover.draw(img)
		covered := &raster.Image{Width: img.Width, Height: img.Height, Channels: img.Channels, Pix: slices.Clone(img.Pix)}
		found, err := Find(t.Context(), s.expose(img, 0.01), classic)
		if errors.Is(err, ErrNotFound) {
			t.Log("refused")
			return
		}
		if err != nil {
			t.Fatal(err)
		}
		if offset := worstOffset(t, found, chart.corners()); offset > 0.15 {
			t.Errorf("a centre is %.2f pitches off", offset)
		}
		for i, missing := range found.Missing {
			got, want := Sample(covered, nil, found.SampledArea(i)), Sample(bare, nil, found.SampledArea(i))
			if !missing && (got.Outside > 0.2 || math.Abs(got.Values[0]/want.Values[0]-1) > 0.05) {
				t.Errorf("patch %d is not marked missing, but reads %.3f for %.3f", i+1, got.Values, want.Values)
			}
		}
	})
}

func TestFindMarksCroppedPatches(t *testing.T) {
	s := newStudio(1, 3)
	img, chart := s.clutter(200, 150, 0), s.checker(150, 75, 24)
	chart.draw(img)
	expectChart(t, s.expose(img, 0.01), chart.corners(), 0.1, 6, 12, 18, 24)
}

func TestFindCopesWithBadChannelsAndPixels(t *testing.T) {
	s := newStudio(2, 7)
	img, chart := s.clutter(200, 150, 5), s.checker(100, 75, 24)
	chart.draw(img)
	s.expose(img, 0.01)
	for i := 0; i < len(img.Pix); i += img.Channels {
		img.Pix[i], img.Pix[i+1] = 0, float32(s.NormFloat64())
	}
	for range 20 {
		img.Pix[s.IntN(len(img.Pix))] = float32(math.NaN())
		img.Pix[s.IntN(len(img.Pix))] = float32(math.Inf(1))
	}
	expectChart(t, img, chart.corners(), 0.1)
}

func TestFindSaysWhyItRefuses(t *testing.T) {
	s := newStudio(3, 3)
	mirrored, larger := s.checker(100, 75, 16), s.chips(8, 10, 100, 75, 16)
	for row := range 4 {
		copy(larger.colours[(row+2)*10+2:], mirrored.colours[row*6:row*6+6])
		slices.Reverse(mirrored.colours[row*6 : row*6+6])
	}
	for cause, p := range map[string]panel{"mirrored": mirrored, "larger grid": larger, "corners": s.chips(4, 6, 100, 75, 16)} {
		img := s.clutter(200, 150, 0)
		p.draw(img)
		if err := expectNone(t, s.expose(img, 0.01)); !strings.Contains(err.Error(), cause) {
			t.Errorf("%q does not mention %q", err, cause)
		}
	}
}

func TestFindWithBadInput(t *testing.T) {
	for _, img := range []*raster.Image{raster.New(1, 1, 1), raster.New(500, 2, 3), raster.New(100, 100, 64)} {
		_ = expectNone(t, img)
	}
	img := raster.New(100, 100, 3)
	if _, err := Find(t.Context(), img, Layout{Name: "5x8", Rows: 5, Columns: 8}); !errors.Is(err, ErrNotFound) {
		t.Errorf("a plain grid: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Find(ctx, img, classic); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

func BenchmarkFind13Megapixels(b *testing.B) {
	for _, pitch := range []float64{600, 60, 10, 0} { // 0 leaves the chart out
		b.Run(fmt.Sprintf("pitch=%g", pitch), func(b *testing.B) {
			s := newStudio(4, 3)
			img, chart := s.clutter(4160, 3120, 2000), s.checker(2080, 1560, pitch)
			chart.roll = 0.1
			chart.draw(img)
			s.expose(img, 0.01)
			for b.Loop() {
				if _, err := Find(b.Context(), img, classic); (err == nil) != (pitch > 0) {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkFindAmongTiles(b *testing.B) {
	s := newStudio(5, 3)
	img := s.clutter(4160, 3120, 0)
	s.chips(130, 170, 2080, 1560, 24).draw(img)
	s.expose(img, 0.01)
	for b.Loop() {
		if _, err := Find(b.Context(), img, classic); !errors.Is(err, ErrNotFound) {
			b.Fatal(err)
		}
	}
}
