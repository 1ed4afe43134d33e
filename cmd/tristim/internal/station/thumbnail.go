package station

import (
	"context"
	"image"
	"image/png"
	"os"
	"slices"

	"golang.org/x/image/draw"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/pipeline/preview"
)

const thumbnailSide = 280

// Thumbnail is a small picture of the image of a name or, if there is none, of the shoot's first frame.
func (f Folder) Thumbnail(ctx context.Context, name string) (image.Image, error) {
	if err := CheckName(name); err != nil {
		return nil, err
	}
	if large, err := readPNG(f.Path(Images, name+previewSuffix)); err == nil {
		size := large.Bounds().Size()
		small := image.NewRGBA(image.Rectangle{Max: size.Div(preview.Factor(size.X, size.Y, thumbnailSide))})
		draw.BiLinear.Scale(small, small.Rect, large, large.Bounds(), draw.Src, nil)
		return small, nil
	}
	if img, err := ops.OpenImage(f.Path(Images, name+".tif"), nil); err == nil {
		defer img.Close()
		return preview.Render(ctx, img, preview.View{Side: thumbnailSide})
	}
	shoot, err := f.openShoot(name)
	if err != nil {
		return nil, err
	}
	isLight := func(frame capture.Frame) bool { return frame.Kind != capture.Dark && frame.Kind != capture.Flat }
	first := max(slices.IndexFunc(shoot.Frames, isLight), 0)
	frame, err := openFrame(shoot, shoot.Frames[first])
	if err != nil {
		return nil, err
	}
	defer frame.Close()
	small, _, err := preview.Shrink(ctx, frame, thumbnailSide)
	if err != nil {
		return nil, err
	}
	return greyPicture(small), nil
}

func readPNG(path string) (image.Image, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return png.Decode(file)
}
