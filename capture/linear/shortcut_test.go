package linear

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

func TestTheShortcutAgreesWithTheGeneralWay(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	rarely := func(usual, rare float64) field {
		return func(_, _ float64) float64 {
			if random.IntN(300) == 0 {
				return rare
			}
			return usual * (1 + random.Float64()/20)
		}
	}
	for _, darks := range [][]float64{{0.05}, {0.001, 1}, {0.001, 0.04, 1}} {
		b := newBench(t)
		b.addCounts(capture.Light, "R", 0.05, rarely(2000, b.shoot.Saturation))
		b.addCounts(capture.Flat, "R", 0.02, rarely(3000, 100))
		for _, exposure := range darks {
			b.addCounts(capture.Dark, "", exposure, rarely(100+50*exposure, 100+3000*exposure))
		}
		c, _, _ := b.load()
		r := newRowReader(c).warps[0].source.(*channelReader)
		expect.Equal(t, "has a shortcut", r.shortcut != nil, len(darks) < 3)
		general := newChannelReader(c.channels[0], c.frames.newWindow(1, 1))
		got, want := newLine(width), newLine(width)
		var seen raster.Flags
		for y := range height {
			r.read(y, got)
			general.read(y, want)
			expect.Equal(t, "same flags", slices.Equal(got.flags, want.flags) && got.dirty == want.dirty, true)
			for x, v := range want.values {
				if seen |= want.flags[x]; !(math.Abs(float64(got.values[x]/v-1)) < 1e-5) {
					t.Fatalf("with darks at %v, pixel %d, %d is %g, want %g", darks, x, y, got.values[x], v)
				}
			}
		}
		expect.Equal(t, "flags seen", seen, raster.Clipped|raster.Outside)
	}
}
