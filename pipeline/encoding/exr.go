package encoding

import (
	"context"

	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster/exr"
)

const largestHalf = 65504

// xyzChromaticities are how OpenEXR says that R, G and B hold X, Y and Z.
var xyzChromaticities = [4][2]float64{{1, 0}, {0, 1}, {0, 0}, {1.0 / 3, 1.0 / 3}}

// writeEXR divides by the white's Y, as viewers expect. That also puts a scene of any luminance in the middle of
// the range of half floats.
func writeEXR(ctx context.Context, path string, img *xyzimage.Image, half bool) (Report, error) {
	options, unit := exr.Options{Half: half, Chromaticities: &xyzChromaticities}, 1.0
	if white := img.Metadata.White; white.IsWhite() {
		options.AdoptedNeutral, unit = new([2]float64(white.XY())), white[1]
	}
	if img.Metadata.Absolute {
		options.WhiteLuminance = unit
	}
	s := stored{source: &converted{Source: img.Source, convert: scale(1 / unit)}, mask: img.Mask, metadata: img.Metadata}
	if half {
		s.source.convert = chain(s.source.convert, clipToHalf)
	}
	s.metadata.Encoding = xyzimage.Encoding{Name: string(XYZ), Samples: "XYZ / scale", Scale: unit}
	var err error
	if options.Comments, err = s.textBeforePixels(ctx, path); err != nil {
		return Report{}, err
	}
	err = exr.WriteFile(ctx, path, s.source, options)
	return s.report(), err
}

func clipToHalf(pixels []float32) (clipped int) {
	for ; len(pixels) >= 3; pixels = pixels[3:] {
		lost := 0
		for i, v := range pixels[:3] {
			if v > largestHalf || v < -largestHalf {
				pixels[i], lost = min(max(v, -largestHalf), largestHalf), 1
			}
		}
		clipped += lost
	}
	return clipped
}
