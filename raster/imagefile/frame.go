package imagefile

import (
	"fmt"
	"math"

	"github.com/tristim/tristim/raster"
)

// OpenFrame opens one frame of a monochrome camera, which always has one channel. Grey stored as RGB is accepted
// if the three samples of every pixel are equal. A coloured picture or a stack is refused.
func OpenFrame(path string) (*File, error) {
	f, err := OpenFramePage(path, 0)
	if err == nil && f.info.Pages > 1 {
		_ = f.Close()
		return nil, readError(path, fmt.Errorf("it is a stack of %d pages, not one frame: "+
			"name a page as FILE#2 or, in a shoot, give each frame's page, as tristim import does", f.info.Pages))
	}
	return f, err
}

// OpenFramePage is [OpenFrame] for one page of a stack, counted from 0.
func OpenFramePage(path string, page int) (*File, error) {
	f, err := OpenPage(path, page)
	if err != nil {
		return nil, err
	}
	if err := f.CheckLight(); err != nil {
		_ = f.Close()
		return nil, err
	}
	if err := f.makeMonochrome(); err != nil {
		_ = f.Close()
		return nil, readError(path, err)
	}
	return f, nil
}

func (f *File) makeMonochrome() error {
	channels := f.Shape().Channels
	switch {
	case channels == 1:
		return nil
	case channels != 3:
		return fmt.Errorf("it has %d channels, not one: save each channel as a file of its own, as tristim import does", channels)
	}
	if err := checkGrey(f.source); err != nil {
		return err
	}
	f.source, f.info.Colour = &someChannels{f.source, []int{0}}, Grey
	return nil
}

// checkGrey looks at every pixel, since a colour picture can be grey nearly everywhere.
func checkGrey(rgb raster.Source) error {
	shape := rgb.Shape()
	return eachBand(rgb, 0, shape.Height, func(y int, band []float32) error {
		for i := range len(band) / 3 {
			r, g, b := band[3*i], band[3*i+1], band[3*i+2]
			if !sameSample(r, g) || !sameSample(g, b) {
				return fmt.Errorf("it is a colour picture (pixel %d, %d is R %g, G %g, B %g), not a monochrome frame: "+
					"save the camera's frames as grey, or make a shoot of its colours with tristim import", i%shape.Width, y+i/shape.Width, r, g, b)
			}
		}
		return nil
	})
}

func sameSample(a, b float32) bool {
	return a == b || math.IsNaN(float64(a)) && math.IsNaN(float64(b))
}
