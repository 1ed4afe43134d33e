package half

import (
	"math"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

func TestKnownValues(t *testing.T) {
	for bits, v := range map[uint16]float32{
		0x0001: 0x1p-24, 0x03ff: 0x3ffp-24, 0x0400: 0x1p-14, 0x3c00: 1, 0xc000: -2, 0x7bff: 65504, 0xfc00: float32(math.Inf(-1)),
	} {
		expect.Equal(t, "widened", ToFloat(bits), v)
		expect.Equal(t, "narrowed", FromFloat(v), bits)
	}
	expect.Equal(t, "just below overflow", FromFloat(math.Nextafter32(65520, 0)), 0x7bff)
	expect.Equal(t, "overflow", FromFloat(65520), 0x7c00)
	expect.Equal(t, "NaN stays so", math.IsNaN(float64(ToFloat(FromFloat(math.Float32frombits(0x7f800001))))), true)
}

func TestEveryBoundaryRoundsToNearestEven(t *testing.T) {
	for _, sign := range []uint16{0, 0x8000} {
		for inner := sign; inner < sign+0x7bff; inner++ {
			a, b := ToFloat(inner), ToFloat(inner+1)
			middle := (a + b) / 2
			got := [4]uint16{
				FromFloat(a), FromFloat(math.Nextafter32(middle, a)), FromFloat(middle), FromFloat(math.Nextafter32(middle, b)),
			}
			if want := [4]uint16{inner, inner, inner + inner%2, inner + 1}; got != want {
				t.Fatalf("from %g to %g: got %x, want %x", a, b, got, want)
			}
		}
	}
}
