package lab

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"maps"
	"slices"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/preview"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
)

// View says how to render an XYZ image.
type View struct {
	// Region is nil for the whole image, and Side the most pixels on the rendering's longer side.
	Region *raster.Region
	Side   int
	Stops  float64
	// Luminance asks for false colour.
	Luminance bool
	// Overlay hatches the flagged pixels if it is "clipped", or else those outside the gamut that it names.
	Overlay string
}

var overlaySpaces = map[string]colorimetry.RGBSpace{
	"srgb": colorimetry.SRGB(), "adobe-rgb": colorimetry.AdobeRGB(), "display-p3": colorimetry.DisplayP3(), "bt2020": colorimetry.BT2020(),
}

// OverlayGamuts lists the gamuts that an overlay can name.
func OverlayGamuts() []string { return slices.Sorted(maps.Keys(overlaySpaces)) }

// Render renders an image for looking at.
func Render(ctx context.Context, img *xyzimage.Image, view View) (*image.RGBA, error) {
	shape, white := img.Shape(), img.Metadata.White
	region := *cmp.Or(view.Region, &raster.Region{0, 0, shape.Width, shape.Height})
	part, err := raster.Crop(img, region)
	if err != nil {
		return nil, Invalid(err)
	}
	small, factor, err := preview.Shrink(ctx, part, view.Side)
	if err != nil {
		return nil, err
	}
	var rendering *image.RGBA
	if view.Luminance {
		rendering = preview.Luminance(small, white[1])
	} else {
		rendering = preview.SRGB(small, white, view.Stops)
	}
	space, named := overlaySpaces[view.Overlay]
	switch {
	case view.Overlay == "clipped":
		preview.Hatch(rendering, flaggedBlocks(img.Mask, region, factor))
	case named:
		const noise = 0.01 // so that the plate, which lies on every gamut's boundary, is not hatched
		toRGB := space.FromXYZ(white, colorimetry.Bradford)
		preview.Hatch(rendering, func(x, y int) bool {
			rgb := toRGB.Apply(colorimetry.FromPixel(small.Pixel(x, y)))
			return slices.Min(rgb[:]) < -noise*slices.Max(rgb[:]) || slices.Max(rgb[:]) > 1+3*noise
		})
	case view.Overlay != "":
		return nil, Invalid(fmt.Errorf("unknown overlay %q", view.Overlay))
	}
	return rendering, nil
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
