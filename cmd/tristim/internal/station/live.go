package station

import (
	"context"
	"image/color"
	"math"
	"time"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/report"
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
	// Focus is the frame's [sequence.Sharpness].
	Focus float64 `json:"focus"`
}

// Live takes a frame for the live view. An exposure of 0 is found automatically.
func (st *Station) Live(ctx context.Context, exposure time.Duration) (*LiveView, error) {
	const bins = 64
	frame, err := st.frame(ctx, exposure)
	if err != nil {
		return nil, err
	}
	view := &LiveView{Exposure: frame.Exposure.Seconds(), Histogram: make([]float64, bins), Focus: sequence.Sharpness(frame)}
	factor := preview.Factor(frame.Width, frame.Height, ops.PreviewSide)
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
