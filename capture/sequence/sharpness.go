package sequence

import (
	"math"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/raster"
)

// Sharpness returns the root mean square step between neighbours in the middle of a frame, in percent of its level.
// It peaks at the best focus.
func Sharpness(frame *devices.Frame) float64 {
	return SharpnessIn(frame, raster.Region{frame.Width / 4, frame.Height / 4, frame.Width / 2, frame.Height / 2})
}

// SharpnessIn is [Sharpness] in a region that lies inside the frame.
func SharpnessIn(frame *devices.Frame, region raster.Region) float64 {
	var level, energy, pixels float64
	x0, y0, x1, y1 := region.Edges()
	for y := y0; y < min(y1, frame.Height-1); y++ {
		for x := x0; x < min(x1, frame.Width-1); x++ {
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
