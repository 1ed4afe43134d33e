package linear

import (
	"errors"
	"fmt"
	"math"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/imagefile"
)

// frame is an open raw frame.
type frame struct {
	*imagefile.File
	path string
	// shared is set for a frame that serves several filters, as darks do.
	shared bool
	gain   capture.Gain
	// amplification is how many times more counts the frame has than it would at the shoot's gain.
	amplification float64
}

// frameSet is the frames of a shoot, all of one size.
type frameSet struct {
	width, height int
	// gain is that of the first light frame.
	gain   capture.Gain
	byName map[frameName]*frame
}

type frameName struct {
	file string
	page int
}

func openFrames(shoot *capture.Shoot) (*frameSet, error) {
	set := &frameSet{byName: map[frameName]*frame{}}
	for _, entry := range shoot.Frames {
		if err := set.open(shoot, entry); err != nil {
			_ = set.close()
			return nil, err
		}
	}
	if err := set.settleGains(shoot); err != nil {
		_ = set.close()
		return nil, err
	}
	return set, nil
}

func (s *frameSet) open(shoot *capture.Shoot, entry capture.Frame) error {
	f := s.of(entry)
	if f != nil {
		f.shared = true
		return nil
	}
	path := shoot.Path(entry.File)
	file, err := openPage(path, entry.Page)
	if err != nil {
		return err
	}
	if entry.Page > 0 {
		path = fmt.Sprintf("%s (page %d)", path, entry.Page)
	}
	s.byName[frameName{file: entry.File, page: entry.Page}] = &frame{File: file, path: path, shared: entry.Filter == ""}
	shape, first := file.Shape(), s.of(shoot.Frames[0])
	s.width, s.height = first.Shape().Width, first.Shape().Height
	if shape != first.Shape() {
		return fmt.Errorf("%s is %dx%d pixels, but %s is %dx%d: all frames of a shoot must have the same size",
			path, shape.Width, shape.Height, first.path, s.width, s.height)
	}
	return nil
}

// openPage opens a page counted from 1 or, given 0, a file that is not a stack.
func openPage(path string, page int) (*imagefile.File, error) {
	if page == 0 {
		return imagefile.OpenFrame(path)
	}
	file, err := imagefile.OpenFramePage(path, page-1)
	if err == nil {
		return file, nil
	}
	first, firstErr := imagefile.Open(path)
	if firstErr == nil {
		defer first.Close()
		pages := first.Info().Pages
		if page > pages {
			return nil, fmt.Errorf("%s has no page %d: its pages are 1 to %d", path, page, pages)
		}
	}
	return nil, err
}

func (s *frameSet) of(entry capture.Frame) *frame {
	return s.byName[frameName{file: entry.File, page: entry.Page}]
}

func (s *frameSet) close() error {
	var errs []error
	for _, f := range s.byName {
		errs = append(errs, f.Close())
	}
	s.byName = nil
	return errors.Join(errs...)
}

// read fills dst with a region, all finite.
func (f *frame) read(region raster.Region, dst []float32) error {
	if err := raster.ReadRegion(f.File, region, dst); err != nil || !f.Info().Float {
		return err
	}
	i := kernel.NextOutside(dst, 0, -math.MaxFloat32, math.MaxFloat32)
	if i < len(dst) {
		return fmt.Errorf("%s: pixel %d, %d is %v, which is not a count", f.path, region[0]+i%region[2], region[1]+i/region[2], dst[i])
	}
	return nil
}

// surveyRows is how many rows, spread evenly over a frame, serve for an estimate.
const surveyRows = 48

// survey calls use for rows spread evenly from y0 to y1-1.
func survey(y0, y1, rows int, use func(y int) error) error {
	rows = min(rows, y1-y0)
	for i := range rows {
		if err := use(y0 + (2*i+1)*(y1-y0)/(2*rows)); err != nil {
			return err
		}
	}
	return nil
}
