package pipeline

import (
	"slices"

	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/pipeline/xyzimage"
)

// describeOptics returns the record of what was undone of the camera's faults, and of what remains.
func describeOptics(channels *linear.Channels) *xyzimage.Optics {
	filters := channels.Report.Filters
	optics := &xyzimage.Optics{FocusDifference: channels.Report.FocusDifference, Corrections: channels.Options.Camera.Corrections()}
	for _, filter := range filters {
		optics.Residuals = append(optics.Residuals, filter.Residual)
		optics.WorstResiduals = append(optics.WorstResiduals, filter.WorstResidual)
	}
	if slices.ContainsFunc(filters, func(f linear.FilterReport) bool { return f.Distortion > 0 }) {
		optics.Corrections = append(optics.Corrections, "geometry")
	}
	if slices.ContainsFunc(filters, func(f linear.FilterReport) bool { return f.AddedBlur > 0 }) {
		optics.Corrections = append(optics.Corrections, "focus")
		for _, filter := range filters {
			optics.AddedBlur = append(optics.AddedBlur, filter.AddedBlur)
		}
	}
	return optics
}
