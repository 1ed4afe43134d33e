package lab

import (
	"context"
	"fmt"

	"github.com/tristim/tristim/capture/align"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/imagefile"
)

// AlignResult holds, for each frame in order, what brings it onto the first.
type AlignResult struct {
	Frames []string `json:"frames"`
	// Shifts are dx, dy in pixels at the frame's centre. A frame that is not Confident is left unmoved.
	Shifts []raster.Point `json:"shifts"`
	Scales []float64      `json:"scales"`
	// Rotations are in degrees, clockwise.
	Rotations []float64 `json:"rotations"`
	// Uncertainties are standard errors in pixels at the frame's corners.
	Uncertainties []float64 `json:"uncertainties"`
	Confident     []bool    `json:"confident"`
	// Reasons say why a frame is not Confident, and are empty for one that is.
	Reasons  []string `json:"reasons"`
	Warnings []string `json:"warnings"`
}

// Align finds the shift, scale and rotation of each monochrome frame against the first.
func Align(ctx context.Context, paths []string) (*AlignResult, error) {
	var results []align.Result
	err := withFrames(paths, func(frames []raster.Source) (err error) {
		results, err = align.Estimate(ctx, frames)
		return err
	})
	if err != nil {
		return nil, err
	}
	all := &AlignResult{Frames: paths, Warnings: alignmentWarnings(paths, results)}
	for _, r := range results {
		all.Shifts = append(all.Shifts, r.Transform.Shift())
		all.Scales = append(all.Scales, r.Transform.Scale())
		all.Rotations = append(all.Rotations, r.Transform.Rotation())
		all.Uncertainties = append(all.Uncertainties, r.Uncertainty)
		all.Confident = append(all.Confident, r.Confident)
		all.Reasons = append(all.Reasons, r.Reason)
	}
	return all, nil
}

func alignmentWarnings(paths []string, results []align.Result) []string {
	doubts := []string{}
	for i, r := range results {
		if !r.Confident {
			doubts = append(doubts, fmt.Sprintf("%s: the alignment is not confident, so the frame is left unmoved: %s", paths[i], r.Reason))
		}
	}
	return doubts
}

// withFrames keeps monochrome frames of one size open while use runs.
func withFrames(paths []string, use func([]raster.Source) error) error {
	var frames []raster.Source
	for _, path := range paths {
		frame, err := imagefile.OpenFrame(path)
		if err != nil {
			return err
		}
		defer frame.Close()
		frames = append(frames, frame)
		if shape, first := frame.Shape(), frames[0].Shape(); shape != first {
			return fmt.Errorf("%s is %dx%d but %s is %dx%d: give frames of the same size",
				path, shape.Width, shape.Height, paths[0], first.Width, first.Height)
		}
	}
	return use(frames)
}
