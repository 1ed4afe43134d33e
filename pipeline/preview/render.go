package preview

import (
	"context"
	"errors"
	"image"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/gamut"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
)

// View says how to render an XYZ image.
type View struct {
	// Region is nil for the whole image, and Side the most pixels on the rendering's longer side.
	Region *raster.Region
	Side   int
	Stops  float64
	// Luminance asks for false colour, on the Scale.
	Luminance bool
	Scale     Scale
	// Overlay hatches the flagged pixels if it is "clipped", or else those outside the gamut that it names.
	Overlay string
}

// Check refuses a view that an image of the given shape does not allow.
func (v View) Check(shape raster.Shape) error {
	if v.Side < 1 {
		return errors.New("a view needs a side of at least one pixel")
	}
	if err := v.Scale.Check(); err != nil {
		return err
	}
	if v.Region != nil {
		if err := v.Region.Check(shape.Width, shape.Height); err != nil {
			return err
		}
	}
	if v.Overlay == "" || v.Overlay == "clipped" {
		return nil
	}
	_, err := gamut.FindReference(v.Overlay)
	return err
}

// ErrObserver says that a view asks for a gamut over an image that has none.
var ErrObserver = errors.New("gamuts are overlaid for the 2° observer, and the image is for the 10° one")

// Render renders an image for looking at.
func Render(ctx context.Context, img *xyzimage.Image, view View) (*image.RGBA, error) {
	shape, white := img.Shape(), img.Metadata.White
	if err := view.Check(shape); err != nil {
		return nil, err
	}
	region := raster.Region{0, 0, shape.Width, shape.Height}
	if view.Region != nil {
		region = *view.Region
	}
	part, err := raster.Crop(img, region)
	if err != nil {
		return nil, err
	}
	small, factor, err := Shrink(ctx, part, view.Side)
	if err != nil {
		return nil, err
	}
	var rendering *image.RGBA
	if view.Luminance {
		rendering = falseColour(small, view.Scale.Bands(white[1]))
	} else {
		rendering = SRGB(small, white, view.Stops)
	}
	switch view.Overlay {
	case "":
	case "clipped":
		Hatch(rendering, flaggedBlocks(img.Mask, region, factor))
	default:
		if img.Metadata.Observer == 10 {
			return nil, ErrObserver
		}
		reference, err := gamut.FindReference(view.Overlay)
		if err != nil {
			return nil, err
		}
		Hatch(rendering, outside(reference, small, white))
	}
	return rendering, nil
}

// outside tells whether a pixel lies outside a reference under D50, by more than the noise of single pixels.
func outside(reference gamut.Reference, xyz *raster.Image, white colorimetry.XYZ) func(x, y int) bool {
	const noise = 3
	light, _ := colorimetry.Illuminant("D50") // a known name
	solid := gamut.NewSolid(light)
	contains, adapt := reference.Test(solid, colorimetry.VonKries), colorimetry.VonKries.Matrix(white, solid.White())
	return func(x, y int) bool {
		lab := adapt.Apply(colorimetry.FromPixel(xyz.Pixel(x, y))).Lab(solid.White())
		return !contains(lab) && !contains(gamut.Soften(lab, noise))
	}
}

// flaggedBlocks tells whether any pixel is flagged in a block of factor x factor, counted from the region's corner.
func flaggedBlocks(mask *raster.Mask, region raster.Region, factor int) func(x, y int) bool {
	left, top, right, bottom := region.Edges()
	width := region[2]/factor + 1
	flagged := make([]bool, width*(region[3]/factor+1))
	for y := top; y < bottom; y++ {
		for _, run := range mask.Runs(y) {
			for x := max(int(run.X0), left); x < min(int(run.X1), right); x++ {
				flagged[(y-top)/factor*width+(x-left)/factor] = true
			}
		}
	}
	return func(x, y int) bool { return flagged[y*width+x] }
}
