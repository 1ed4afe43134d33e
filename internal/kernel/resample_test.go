package kernel_test

import (
	"math"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/kernel"
)

// worstError resamples a surface along a line, and compares with the surface itself.
func worstError(surface func(x, y float64) float64, length int, fx, dx, fy, dy float64) (worst float64) {
	var rows [kernel.Taps][]float32
	for y := range rows {
		for x := range length + kernel.Taps - 1 {
			rows[y] = append(rows[y], float32(surface(float64(x-2), float64(y-2))))
		}
	}
	dst := make([]float32, length)
	kernel.Resample(dst, make([]float32, len(rows[0])), &rows, float32(fx), float32(dx), float32(fy), float32(dy))
	for i, got := range dst {
		worst = max(worst, math.Abs(float64(got)-surface(fx+float64(i)*(1+dx), fy+float64(i)*dy)))
	}
	return worst
}

func TestResampleIsExactForQuadraticsAndCloseForWaves(t *testing.T) {
	quadratic := func(x, y float64) float64 { return x*x/80 - y*y + x*y/4 }
	wave := func(x, y float64) float64 { return math.Sin(x + 0.8*y) }
	for _, line := range [][4]float64{{0, 0, 1, 0}, {0.2, 0, 0.85, 0}, {0.1, 0.02, 0.95, -0.03}} {
		expect.AtMost(t, "quadratic", worstError(quadratic, 27, line[0], line[1], line[2], line[3]), 2e-5)
		expect.AtMost(t, "wave", worstError(wave, 27, line[0], line[1], line[2], line[3]), 0.02) // the design ripples by up to 1 % a pass
	}
}
