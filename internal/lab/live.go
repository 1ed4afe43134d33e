package lab

import (
	"context"
	"image/color"
	"math"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/internal/report"
	"github.com/tristim/tristim/pipeline/preview"
	"github.com/tristim/tristim/raster"
)

// LiveView is one frame, rendered for framing and focusing, with its clipped pixels in red.
type LiveView struct {
	report.Picture
	Exposure float64 `json:"exposure"`
	// Histogram holds the share of the pixels in each of 64 steps from 0 to saturation, and Clipped the share at saturation.
	Histogram []float64 `json:"histogram"`
	Clipped   float64   `json:"clipped"`
	// Focus is the root mean square step between neighbours in the middle of the frame, in percent of its level. Sharper is higher.
	Focus float64 `json:"focus"`
}

// Live takes a frame for the live view. An exposure of 0 is found automatically.
func (l *Lab) Live(ctx context.Context, exposure time.Duration) (*LiveView, error) {
	const bins = 64
	frame, err := l.frame(ctx, exposure)
	if err != nil {
		return nil, err
	}
	view := &LiveView{Exposure: frame.Exposure.Seconds(), Histogram: make([]float64, bins), Focus: focus(frame)}
	factor := preview.Factor(frame.Width, frame.Height, previewSide)
	small := raster.New(frame.Width/factor, frame.Height/factor, 1)
	clipped := make([]bool, len(small.Pix))
	share := 1 / float64(len(small.Pix)*factor*factor)
	for y := range small.Height * factor {
		for x, v := range frame.Pix[y*frame.Width:][:small.Width*factor] {
			at := y/factor*small.Width + x/factor
			small.Pix[at] += float32(v)
			view.Histogram[int(min(v, frame.Saturation))*bins/(int(frame.Saturation)+1)] += share
			if v >= frame.Saturation {
				clipped[at], view.Clipped = true, view.Clipped+share
			}
		}
	}
	rendering := preview.Grey(small, 0, float64(frame.Saturation)*float64(factor*factor))
	for at, isClipped := range clipped {
		if isClipped {
			rendering.SetRGBA(at%small.Width, at/small.Width, color.RGBA{R: math.MaxUint8, A: math.MaxUint8})
		}
	}
	view.Picture, err = report.NewPicture(rendering, factor)
	return view, err
}

func focus(frame *devices.Frame) float64 {
	var level, energy, pixels float64
	for y := frame.Height / 4; y < frame.Height*3/4; y++ {
		for i := y*frame.Width + frame.Width/4; i < y*frame.Width+frame.Width*3/4; i++ {
			v := float64(frame.Pix[i])
			dx, dy := float64(frame.Pix[i+1])-v, float64(frame.Pix[i+frame.Width])-v
			level, energy, pixels = level+v, energy+dx*dx+dy*dy, pixels+1
		}
	}
	if level == 0 {
		return 0
	}
	return 100 * math.Sqrt(energy*pixels) / level
}
