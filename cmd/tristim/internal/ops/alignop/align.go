// Package alignop finds what brings frames onto the first.
package alignop

import (
	"context"

	"github.com/tristim/tristim/capture/align"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/raster"
)

// Result holds, for each frame in order, what brings it onto the first.
type Result struct {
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

// Run finds the shift, scale and rotation of each monochrome frame against the first.
func Run(ctx context.Context, paths []string) (*Result, error) {
	var results []align.Result
	err := ops.WithFrames(paths, func(frames []raster.Source) (err error) {
		results, err = align.Estimate(ctx, frames)
		return err
	})
	if err != nil {
		return nil, err
	}
	all := &Result{Frames: paths, Warnings: ops.AlignmentWarnings(paths, results)}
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
