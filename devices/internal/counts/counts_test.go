package counts

import (
	"slices"
	"testing"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/internal/expect"
)

func TestMono16Saturation(t *testing.T) {
	clipped := func(top uint16) []uint16 { return slices.Repeat([]uint16{top}, 20) }
	for name, c := range map[string]struct {
		frames [][]uint16
		want   uint16
	}{
		"10 bits at the top":       {[][]uint16{{0x0040, 0x1280}}, 0xFFC0},
		"12 bits at the top":       {[][]uint16{{0x0010, 0x1280}}, 0xFFF0},
		"black":                    {[][]uint16{{0, 0}}, 0xFFC0},
		"10 bits at the bottom":    {[][]uint16{clipped(1023)}, 1023},
		"12 bits, remembered":      {[][]uint16{clipped(4095), {3, 70}}, 4095},
		"16 bits, dim":             {[][]uint16{{4093, 4094, 4095}}, 0xFFFF},
		"16 bits, brighter before": {[][]uint16{{5000}, clipped(4095)}, 0xFFFF},
	} {
		var words WordRange
		var got uint16
		for _, frame := range c.frames {
			got = words.Saturation(frame)
		}
		expect.Equal(t, name, got, c.want)
	}
}

func TestOnlyAFrameWithNoiseCanRepeat(t *testing.T) {
	var h History
	repeats := func(pix ...uint16) bool { return h.Repeats(&devices.Frame{Pix: pix, Saturation: 4095}) }
	for _, pix := range [][]uint16{{0, 0, 0}, {4095, 4095, 0}, {64, 64, 64}} {
		repeats(pix...)
		expect.Equal(t, "a frame without noise", repeats(pix...), false)
	}
	expect.Equal(t, "new frames", repeats(7, 9, 8) || repeats(7, 8, 9), false)
	expect.Equal(t, "the one before last", repeats(7, 9, 8), true)
}
