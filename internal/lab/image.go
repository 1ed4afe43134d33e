package lab

import (
	"fmt"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/xyzimage"
)

// OpenImage opens an image as XYZ with a known white. white, if not nil, replaces the image's own.
func OpenImage(path string, white *colorimetry.XYZ) (*xyzimage.Image, error) {
	img, err := xyzimage.Open(path)
	if err != nil {
		return nil, err
	}
	if white != nil {
		img.Metadata.White = *white
	}
	if !img.Metadata.White.IsWhite() {
		_ = img.Close() // it was only read
		return nil, fmt.Errorf("%s does not say what its white is: give it with --white X,Y,Z", path)
	}
	return img, nil
}
