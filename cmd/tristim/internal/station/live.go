package station

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"time"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/report"
	"github.com/tristim/tristim/devices"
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
	Filter    string    `json:"filter,omitempty"`

	Region        raster.Region  `json:"region" doc:"the focus region"`
	Focus         float64        `json:"focus" doc:"the sharpness in the focus region"`
	RegionClipped float64        `json:"region_clipped" doc:"the share of the focus region at saturation"`
	Detail        report.Picture `json:"detail" doc:"the pixels about the middle of the focus region, one for one"`
}

// Live takes a frame for the live view. An exposure of 0 is found automatically. A nil focus region is the frame's middle.
func (st *Station) Live(ctx context.Context, exposure time.Duration, focus *raster.Region) (*LiveView, error) {
	const bins, detailWidth, detailHeight = 64, 336, 200
	frame, err := st.frame(ctx, exposure)
	if err != nil {
		return nil, err
	}
	view := &LiveView{Exposure: frame.Exposure.Seconds(), Histogram: make([]float64, bins), Filter: st.filterAt(st.Slot())}
	if view.Region, err = focusRegion(frame, focus); err != nil {
		return nil, err
	}
	whole := raster.Region{0, 0, frame.Width, frame.Height}
	view.Focus = sequence.SharpnessIn(frame, view.Region)
	view.Clipped, view.RegionClipped = clippedShare(frame, whole), clippedShare(frame, view.Region)
	share := 1 / float64(len(frame.Pix))
	for _, v := range frame.Pix {
		view.Histogram[int(min(v, frame.Saturation))*bins/(int(frame.Saturation)+1)] += share
	}
	factor := preview.Factor(frame.Width, frame.Height, ops.PreviewSide)
	if view.Picture, err = report.NewPicture(renderFrame(frame, whole, factor), factor); err != nil {
		return nil, err
	}
	detail := raster.Region{0, 0, min(detailWidth, frame.Width), min(detailHeight, frame.Height)}
	for axis := range 2 {
		centred := view.Region[axis] + (view.Region[axis+2]-detail[axis+2])/2
		detail[axis] = max(0, min(centred, whole[axis+2]-detail[axis+2]))
	}
	view.Detail, err = report.NewPicture(renderFrame(frame, detail, 1), 1)
	return view, err
}

func focusRegion(frame *devices.Frame, chosen *raster.Region) (raster.Region, error) {
	if chosen == nil {
		return raster.Region{frame.Width / 4, frame.Height / 4, frame.Width / 2, frame.Height / 2}, nil
	}
	return *chosen, ops.Invalid(chosen.Check(frame.Width, frame.Height))
}

func clippedShare(frame *devices.Frame, region raster.Region) float64 {
	clipped := 0
	x0, y0, x1, y1 := region.Edges()
	for y := y0; y < y1; y++ {
		for _, v := range frame.Pix[y*frame.Width:][x0:x1] {
			if v >= frame.Saturation {
				clipped++
			}
		}
	}
	return float64(clipped) / float64(region[2]*region[3])
}

// renderFrame reduces a region of a frame by a whole factor. A block with any clipped pixel is red.
func renderFrame(frame *devices.Frame, region raster.Region, factor int) *image.RGBA {
	small := raster.New(region[2]/factor, region[3]/factor, 1)
	clipped := make([]bool, len(small.Pix))
	for y := range small.Height * factor {
		for x, v := range frame.Pix[(region[1]+y)*frame.Width+region[0]:][:small.Width*factor] {
			at := y/factor*small.Width + x/factor
			small.Pix[at] += float32(v)
			clipped[at] = clipped[at] || v >= frame.Saturation
		}
	}
	rendering := preview.Grey(small, 0, float64(frame.Saturation)*float64(factor*factor))
	for at, isClipped := range clipped {
		if isClipped {
			rendering.SetRGBA(at%small.Width, at/small.Width, color.RGBA{R: math.MaxUint8, A: math.MaxUint8})
		}
	}
	return rendering
}

// FocusResult is the sharpness of one region through each filter.
type FocusResult struct {
	Filters []FilterFocus `json:"filters"`
}

// FilterFocus is the sharpness through one filter, in a well exposed frame.
type FilterFocus struct {
	Filter string  `json:"filter"`
	Focus  float64 `json:"focus"`
}

// FocusByFilter takes a frame through each filter, and turns the wheel back to where it stood.
func (st *Station) FocusByFilter(ctx context.Context, focus *raster.Region) (*FocusResult, error) {
	if len(st.Config.Filters) == 0 {
		return nil, errors.New("there are no filters: list them in the settings, as filters: [R, G, B]")
	}
	start := st.Slot()
	result := &FocusResult{}
	for _, filter := range st.Config.Filters {
		if err := st.wheel.Move(ctx, filter.Slot); err != nil {
			return nil, err
		}
		frame, err := st.frame(ctx, 0)
		if err != nil {
			return nil, fmt.Errorf("filter %s: %w", filter.Name, err)
		}
		region, err := focusRegion(frame, focus)
		if err != nil {
			return nil, err
		}
		result.Filters = append(result.Filters, FilterFocus{Filter: filter.Name, Focus: sequence.SharpnessIn(frame, region)})
	}
	if start == 0 {
		return result, nil
	}
	return result, st.wheel.Move(ctx, start)
}
