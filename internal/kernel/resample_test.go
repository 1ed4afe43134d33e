package kernel_test

import (
	"math"
	"testing"

	"github.com/tristim/tristim/internal/kernel"
)

func TestResampleReproducesQuadratics(t *testing.T) {
	surface := func(x, y float64) float64 { return x*x/8 - y*y + x*y }
	var rows [kernel.Taps][]float32
	for y := range rows {
		for x := range 8 {
			rows[y] = append(rows[y], float32(surface(float64(x-2), float64(y-2))))
		}
	}
	for _, f := range []float64{0, 0.25, 0.5, 0.875, 1} {
		dst := make([]float32, 3)
		kernel.Resample(dst, &rows, float32(f), 0, float32(1-f), 0)
		for i, got := range dst {
			if want := surface(float64(i)+f, 1-f); math.Abs(float64(got)-want) > 1e-5 {
				t.Errorf("at %v + %d: got %v, want %v", f, i, got, want)
			}
		}
	}
}

func TestResampleFollowsDrift(t *testing.T) {
	const length = 300
	var rows [kernel.Taps][]float32
	for y := range rows {
		for x := range length + kernel.Taps - 1 {
			rows[y] = append(rows[y], float32(x-2+y-2))
		}
	}
	for _, drift := range []float64{0, 1e-5, -2e-4, 1.5e-3} {
		dst := make([]float32, length)
		kernel.Resample(dst, &rows, 0.5, float32(drift), 0.3, float32(drift/2))
		for i, got := range dst {
			if want := 0.8 + float64(i)*(1+1.5*drift); math.Abs(float64(got)-want) > 0.0026 {
				t.Fatalf("drift %v, pixel %d: got %v, want %v", drift, i, got, want)
			}
		}
	}
}
