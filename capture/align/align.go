// Package align finds how frames of one scene, taken through different filters, differ in geometry and focus,
// reading only a small part of each.
//
// A search on an overview compares the directions of edges, whatever their
// sign. Tiles spread over the frame then refine the result at ever finer
// resolution. A tile is matched by assuming only that, within any small window,
// one frame is a linear function of the other, so that contrast may reverse or
// vanish from one edge to the next. A robust fit joins the tiles, and a last one
// favours steep and sharp edges, whose places are surest and matter most.
//
// The search reaches shifts of 7 % of the frame, scales of 2 % and rotations of 2°.
package align

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
)

// Result is the alignment of one frame.
type Result struct {
	// Transform brings the frame onto the first. A term that the frames do not show is left out, or as it was known.
	// Unless Confident, it is the identity, or wholly what was known.
	Transform Transform
	Confident bool
	// Uncertainty is the standard error in pixels at the frame's corners, judged from the scatter of the tiles.
	// It says how well the transform is known, not how well it fits: that is Residual. It is 0 unless Confident.
	Uncertainty float64
	// Reason says why the result is not confident.
	Reason   string
	Residual Residual
	Focus    Focus
}

// Options say what [Register] fits. The zero value fits every term that the frames support.
type Options struct {
	// Plain fits only a shift, a scale and a rotation.
	Plain bool
	// Unmoved fits nothing, and only measures the frames as they lie.
	Unmoved bool
	// Known, if not nil, holds for each frame what an earlier shoot of this size showed, or nil.
	// The models may be against any one filter. The frames then only correct them.
	Known []*Model
}

// chainAbove is the uncertainty in pixels above which a frame is also aligned
// by way of its neighbour in the sequence, if that is known twice as well.
const chainAbove = 0.1

// Estimate is [Register] for only a shift, a scale and a rotation.
func Estimate(ctx context.Context, frames []raster.Source) ([]Result, error) {
	return Register(ctx, frames, Options{Plain: true})
}

// Register aligns each frame with the first, whose own result is the identity.
// The frames have one channel and the same size, and are linear in light with
// any gain. Samples that are NaN or infinite are ignored, which is the way to
// keep clipped pixels out. A frame that shares little with the first is aligned
// by way of its neighbours, so narrow bands should be in order of wavelength.
//
// A [raster.RegionReader] is asked for tiles, from several goroutines at once.
func Register(ctx context.Context, frames []raster.Source, options Options) ([]Result, error) {
	if err := checkShapes(frames); err != nil {
		return nil, err
	}
	results := make([]Result, len(frames))
	if len(frames) == 0 {
		return results, nil
	}
	if err := options.check(len(frames), frames[0].Shape()); err != nil {
		return nil, err
	}
	results[0] = Result{Confident: true, Residual: Residual{Measured: true}, Focus: Focus{Measured: true}}
	first := newReference(frames[0])
	err := parallel.Each(ctx, len(frames)-1, func(i int) (err error) {
		if results[i+1], err = first.align(ctx, frames[i+1], options, options.expect(i+1, 0)); err != nil {
			return fmt.Errorf("aligning frame %d with frame 1: %w", i+2, err)
		}
		return nil
	})
	for i := 2; i < len(frames) && err == nil; i++ {
		err = chain(ctx, frames, options, results, i, i-1)
	}
	for i := len(frames) - 2; i > 0 && err == nil; i-- {
		if !results[i].Confident {
			err = chain(ctx, frames, options, results, i, i+1)
		}
	}
	if err == nil && options.Unmoved {
		err = searchUnmeasured(ctx, first, frames, results)
	}
	if err != nil {
		return nil, err
	}
	for i := range results {
		if expected := options.expect(i, 0); !results[i].Confident && expected.known && !options.Unmoved {
			results[i].Transform = newTransform(expected.terms, centreOf(frames[0].Shape()))
			results[i].Focus.Blur = expected.blur
		}
	}
	return results, nil
}

func (o Options) check(frames int, shape raster.Shape) error {
	if o.Known != nil && len(o.Known) != frames {
		return fmt.Errorf("there are %d known models for %d frames", len(o.Known), frames)
	}
	for _, model := range o.Known {
		if model != nil && !model.isWithin(shape) {
			return errors.New("what is known of the lens is larger than any lens could make it")
		}
	}
	return nil
}

// searchUnmeasured finds the residuals of unmoved frames that lie too far from the first for its tiles to be found in them.
func searchUnmeasured(ctx context.Context, first *reference, frames []raster.Source, results []Result) error {
	return parallel.Each(ctx, len(frames), func(i int) error {
		if results[i].Residual.Measured {
			return nil
		}
		found, err := first.align(ctx, frames[i], Options{Plain: true}, expectation{})
		if found.Confident {
			t := found.Transform
			results[i].Residual = Residual{Median: cmplx.Abs(t.offset), Worst: t.distanceTo(Transform{}), Measured: true}
		}
		return err
	})
}

// chain replaces a poor result for frame i if going by way of frame via is better.
func chain(ctx context.Context, frames []raster.Source, options Options, results []Result, i, via int) error {
	direct, base := results[i], results[via]
	if !base.Confident || direct.Confident && direct.Uncertainty <= max(chainAbove, 2*base.Uncertainty) {
		return nil
	}
	step, err := newReference(frames[via]).align(ctx, frames[i], options, options.expect(i, via))
	if err != nil {
		return fmt.Errorf("aligning frame %d with frame %d: %w", i+1, via+1, err)
	}
	uncertainty := math.Hypot(base.Uncertainty, step.Uncertainty)
	if step.Confident && (!direct.Confident || uncertainty < direct.Uncertainty) {
		results[i] = Result{
			Transform:   base.Transform.then(step.Transform),
			Confident:   true,
			Uncertainty: uncertainty,
			Residual:    base.Residual.plus(step.Residual),
			Focus:       base.Focus.plus(step.Focus),
		}
	}
	return nil
}

func checkShapes(frames []raster.Source) error {
	for i, frame := range frames {
		shape, first := frame.Shape(), frames[0].Shape()
		if err := shape.Check(); err != nil {
			return fmt.Errorf("frame %d: %w", i+1, err)
		}
		if shape.Channels != 1 {
			return fmt.Errorf("frame %d has %d channels: give one monochrome frame for each filter", i+1, shape.Channels)
		}
		if shape != first {
			return fmt.Errorf("frame %d is %dx%d but frame 1 is %dx%d: give frames of the same size",
				i+1, shape.Width, shape.Height, first.Width, first.Height)
		}
	}
	return nil
}
