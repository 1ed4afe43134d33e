package ops

import (
	"fmt"

	"github.com/tristim/tristim/capture/align"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/imagefile"
	"github.com/tristim/tristim/warn"
)

// AlignmentWarnings names the frames that were left unmoved.
func AlignmentWarnings(paths []string, results []align.Result) warn.List {
	var doubts warn.List
	for i, r := range results {
		if !r.Confident {
			doubts.Add(warn.Caution("alignment-uncertain",
				"%s: the alignment is not confident, so the frame is left unmoved: %s", paths[i], r.Reason))
		}
	}
	return doubts
}

// WithFrames keeps monochrome frames of one size open while use runs.
func WithFrames(paths []string, use func([]raster.Source) error) error {
	var frames []raster.Source
	for _, path := range paths {
		frame, err := openNamedFrame(path)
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

func openNamedFrame(name string) (*imagefile.File, error) {
	path, page := imagefile.SplitPage(name)
	if page == 0 {
		return imagefile.OpenFrame(path)
	}
	whole, _, err := imagefile.OpenNamed(name) // which counts pages from 1 in its refusal
	if err != nil {
		return nil, err
	}
	_ = whole.Close() // it was only read
	return imagefile.OpenFramePage(path, page-1)
}
