package chartop

import (
	"context"
	"math"

	"github.com/tristim/tristim/capture/align"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/imagefile"
	"github.com/tristim/tristim/warn"
)

// loadChartImages returns one linear image from a picture, or from a frame for each filter.
func loadChartImages(ctx context.Context, paths []string) (img *raster.Image, doubts warn.List, err error) {
	if len(paths) == 1 {
		file, doubts, err := imagefile.OpenNamed(paths[0])
		if err != nil {
			return nil, nil, err
		}
		defer file.Close()
		img, err = loadPhotograph(ctx, file)
		return img, doubts, err
	}
	err = ops.WithFrames(paths, func(frames []raster.Source) error {
		results, err := align.Estimate(ctx, frames)
		if err != nil {
			return err
		}
		doubts = ops.AlignmentWarnings(paths, results)
		img, err = stackAligned(ctx, frames, results)
		return err
	})
	return img, doubts, err
}

// loadPhotograph undoes the sRGB curve of 8-bit pictures and colour PNGs. Others are taken to be linear.
func loadPhotograph(ctx context.Context, file *imagefile.File) (*raster.Image, error) {
	if err := file.CheckLight(); err != nil {
		return nil, err
	}
	info := file.Info()
	encoded := info.Bits <= 8 || info.Format == "PNG" && file.Shape().Channels == 3
	if !encoded {
		return raster.Load(ctx, file)
	}
	linear := make([]float32, int(info.MaxValue)+1)
	for i := range linear {
		linear[i] = float32(colorimetry.DecodeSRGB(float64(i) / info.MaxValue))
	}
	return raster.Load(ctx, lookedUp{Source: file, table: linear})
}

// lookedUp is a source of whole numbers passed through a table.
type lookedUp struct {
	raster.Source
	table []float32
}

func (l lookedUp) ReadRows(y0, y1 int, dst []float32) error {
	if err := l.Source.ReadRows(y0, y1, dst); err != nil {
		return err
	}
	for i, v := range dst[:(y1-y0)*l.Shape().RowLen()] {
		dst[i] = l.table[min(max(int(v+0.5), 0), len(l.table)-1)]
	}
	return nil
}

// stackAligned makes each frame a channel, moved onto the first to the nearest pixel.
func stackAligned(ctx context.Context, frames []raster.Source, results []align.Result) (*raster.Image, error) {
	shape := frames[0].Shape()
	img := raster.New(shape.Width, shape.Height, len(frames))
	nearest := func(v float64, size int) int { return min(max(int(math.Round(v)), 0), size-1) }
	for c, source := range frames {
		frame, err := raster.Load(ctx, source)
		if err != nil {
			return nil, err
		}
		err = parallel.Each(ctx, img.Height, func(y int) error {
			for x := range img.Width {
				sx, sy := results[c].Transform.Source(float64(x), float64(y))
				img.Pixel(x, y)[c] = frame.Pixel(nearest(sx, img.Width), nearest(sy, img.Height))[0]
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return img, nil
}
