package linear

import (
	"context"

	"github.com/tristim/tristim/capture/internal/veil"
	"github.com/tristim/tristim/warn"
)

// glareDoubts are the shares of the frame, in the worst filter, that glare from light which was not measured may have spoilt.
type glareDoubts struct {
	clipped, outside float64
}

const (
	// A place is spoilt where the glare that may remain is more than spoiltShare of its light.
	// That is about half a unit of L* in a dark grey.
	spoiltShare = 0.04
	// A warning is given if more than minSpoiltArea of the frame is spoilt.
	minSpoiltArea = 0.005
	// Clipped pixels are supposed to be clippedFactor times as bright as they read.
	clippedFactor = 3
)

// judge adds a channel whose planes still hold the measured light.
func (d *glareDoubts) judge(ctx context.Context, v *veils, profile veil.Profile) error {
	light := veil.NewPlane(v.clipped.Width, v.clipped.Height)
	for y := range v.light.Height {
		row := light.Row(y / coarseCells)
		rows := min(coarseCells, v.light.Height-y/coarseCells*coarseCells)
		for x := range row {
			cells := v.light.Row(y)[x*coarseCells : min((x+1)*coarseCells, v.light.Width)]
			var sum float32
			for _, value := range cells {
				sum += value
			}
			row[x] += sum / float32(rows*len(cells))
		}
	}
	solver := veil.NewSolver(light.Width, light.Height, v.cell*coarseCells)
	solver.SetProfile(profile)
	v.clipped.Scale(clippedFactor - 1)
	outside := brightEdges(light)
	for _, unmeasured := range []*veil.Plane{v.clipped, outside} {
		if err := solver.Spread(ctx, unmeasured); err != nil {
			return err
		}
	}
	d.clipped = max(d.clipped, spoiltArea(v.clipped, light))
	d.outside = max(d.outside, spoiltArea(outside, light))
	return nil
}

// brightEdges supposes that whatever is bright at the frame's edge goes on beyond it for a tenth of the frame.
// It returns that light mirrored into the frame, from where it spreads about as much glare.
func brightEdges(light *veil.Plane) *veil.Plane {
	const timesMean = 3
	var bright float32
	for _, v := range light.Cells {
		bright += timesMean * v / float32(len(light.Cells))
	}
	mirrored := veil.NewPlane(light.Width, light.Height)
	continueInwards := func(first, step, length int) {
		if light.Cells[first] > bright {
			for i := range cellsOver(length, 10) {
				mirrored.Cells[first+i*step] += light.Cells[first]
			}
		}
	}
	for x := range light.Width {
		continueInwards(x, light.Width, light.Height)
		continueInwards(len(light.Cells)-1-x, -light.Width, light.Height)
	}
	for y := range light.Height {
		continueInwards(y*light.Width, 1, light.Width)
		continueInwards((y+1)*light.Width-1, -1, light.Width)
	}
	return mirrored
}

func spoiltArea(glare, light *veil.Plane) float64 {
	spoilt := 0
	for i, v := range glare.Cells {
		if light.Cells[i] > 0 && v > spoiltShare*light.Cells[i] {
			spoilt++
		}
	}
	return float64(spoilt) / float64(len(light.Cells))
}

func (d *glareDoubts) report(report *Report) {
	if d.clipped > minSpoiltArea {
		report.add(warn.Caution("glare-from-clipped", "the glare from clipped pixels cannot be known: if they are %d times as bright as "+
			"they read, %.1f %% of the image is over %g %% too light; add a shorter exposure", clippedFactor, 100*d.clipped, 100*spoiltShare))
	}
	if d.outside > minSpoiltArea {
		report.add(warn.Caution("glare-from-outside", "bright light reaches the frame's edge, and glare from outside the frame "+
			"cannot be known: if that light goes on, %.1f %% of the image is over %g %% too light; mask it, or take it into the frame",
			100*d.outside, 100*spoiltShare))
	}
}
