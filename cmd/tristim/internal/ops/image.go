package ops

import (
	"fmt"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/encoding"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/warn"
)

// OpenImage opens an XYZ image, an export or another program's picture as XYZ with a known white.
// white, if not nil, replaces the image's own. The image's Notes say what was assumed, and are for the user.
func OpenImage(path string, white *colorimetry.XYZ) (*xyzimage.Image, error) {
	img, err := encoding.Open(path)
	if err != nil {
		return nil, err
	}
	if err := SetWhite(img, path, white, true); err != nil {
		_ = img.Close() // it was only read
		return nil, err
	}
	if img.Metadata.Look != "" {
		img.Warn(warn.Serious("display-look", "%s was changed for display (%s), so its colours are not the scene's", path, img.Metadata.Look))
	}
	return img, nil
}

// SetWhite replaces an image's white if one is given, and refuses an image that is left without one that it needs.
func SetWhite(img *xyzimage.Image, path string, white *colorimetry.XYZ, needed bool) error {
	if white != nil {
		img.Metadata.White = *white
	}
	if needed && !img.Metadata.White.IsWhite() {
		return fmt.Errorf("%s does not say what its white is: give it with --white X,Y,Z", path)
	}
	return nil
}
