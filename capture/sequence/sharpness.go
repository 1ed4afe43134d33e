package sequence

import (
	"math"

	"github.com/tristim/tristim/devices"
)

// Sharpness returns the root mean square step between neighbours in the middle of a frame, in percent of its level.
// It peaks at the best focus.
func Sharpness(frame *devices.Frame) float64 {
	var level, energy, pixels float64
	for y := frame.Height / 4; y < frame.Height*3/4; y++ {
		for x := frame.Width / 4; x < frame.Width*3/4; x++ {
			i := y*frame.Width + x
			v := float64(frame.Pix[i])
			dx := float64(frame.Pix[i+1]) - v
			dy := float64(frame.Pix[i+frame.Width]) - v
			level += v
			energy += dx*dx + dy*dy
			pixels++
		}
	}
	if level == 0 {
		return 0
	}
	return 100 * math.Sqrt(energy*pixels) / level
}
