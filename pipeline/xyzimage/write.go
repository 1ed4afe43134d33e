package xyzimage

import (
	"context"
	"fmt"
	"os"

	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/tiff"
)

// Write writes img to path atomically, reading each row once, in bands across all cores. The source may fill
// img.Mask as it is read. Afterwards img.Metadata holds the version and the counts of flagged pixels.
func Write(ctx context.Context, path string, img *Image) error {
	if channels := img.Shape().Channels; channels != 3 {
		return fmt.Errorf("cannot write %s: an XYZ image has 3 channels, not %d", path, channels)
	}
	return atomicfile.Create(path, func(f *os.File) error {
		w, err := tiff.NewWriter(f, img.Shape(), tiff.Float32)
		if err != nil {
			return fmt.Errorf("cannot write %s: %w", path, err)
		}
		if err := w.WriteSource(ctx, img.Source); err != nil {
			return err
		}
		if err := writeFlags(ctx, w, img); err != nil {
			return err
		}
		img.Metadata.Version = img.Metadata.neededVersion()
		text, err := img.Metadata.Text()
		if err != nil {
			return fmt.Errorf("cannot write %s: %w", path, err)
		}
		return w.Finish(tiff.Text(tiff.TagDescription, text), tiff.Text(tiff.TagSoftware, "tristim"))
	})
}

// writeFlags counts the flagged pixels, and adds their page if there are any.
func writeFlags(ctx context.Context, w *tiff.Writer, img *Image) error {
	img.Metadata.ClippedPixels = img.Mask.Count(raster.Clipped)
	img.Metadata.OutsidePixels = img.Mask.Count(raster.Outside)
	if img.Mask.Count(^raster.Flags(0)) == 0 {
		return nil
	}
	return w.AddBytePage(ctx, img.Mask.Row, tiff.Text(tiff.TagPageName, flagsPageName))
}
