package calibrate

import (
	"context"
	"errors"
	"math"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/raster"
)

// firstSearchSamples limits the picture in which a chart is first looked for.
const firstSearchSamples = 4 << 20

func locate(ctx context.Context, entry capture.Chart, layout chart.Layout, channels *linear.Channels) (*chart.Grid, error) {
	if entry.Corners != nil {
		return chart.FromCorners(layout, entry.Corners)
	}
	return findReduced(ctx, interleaved{channels}, layout, firstSearchSamples)
}

// findReduced looks for a chart in a reduced picture, and in larger ones only while it is not found or is too small to place well.
func findReduced(ctx context.Context, source raster.Source, layout chart.Layout, maxSamples int) (*chart.Grid, error) {
	const minPitch = 24 // pixels of the reduced picture
	shape := source.Shape()
	factor := 1
	for shape.RowLen()*shape.Height > maxSamples*factor*factor {
		factor *= 2
	}
	for ; ; factor /= 2 {
		img, err := raster.Shrink(ctx, source, factor)
		if err != nil {
			return nil, err
		}
		grid, err := chart.Find(ctx, img, layout)
		if factor == 1 || err != nil && !errors.Is(err, chart.ErrNotFound) {
			return grid, err
		}
		if err == nil && math.Hypot(grid.Centres[1][0]-grid.Centres[0][0], grid.Centres[1][1]-grid.Centres[0][1]) >= minPitch {
			return enlarge(grid, float64(factor))
		}
	}
}

func enlarge(small *chart.Grid, factor float64) (*chart.Grid, error) {
	corners := make([]raster.Point, len(small.Corners))
	for i, p := range small.Corners {
		corners[i] = raster.Point{(p[0]+0.5)*factor - 0.5, (p[1]+0.5)*factor - 0.5}
	}
	grid, err := chart.FromCorners(small.Layout, corners)
	if err != nil {
		return nil, err
	}
	grid.Missing = small.Missing
	return grid, nil
}

// interleaved is a shoot's channels as one picture.
type interleaved struct{ channels *linear.Channels }

func (s interleaved) Shape() raster.Shape {
	return raster.Shape{Width: s.channels.Width, Height: s.channels.Height, Channels: len(s.channels.Filters)}
}

func (s interleaved) ReadRows(y0, y1 int, dst []float32) error {
	length := s.Shape().RowLen()
	return s.channels.EachRow(y0, y1, func(y int, channels [][]float32, _ []raster.Flags) {
		interleave(dst[(y-y0)*length:][:length], channels, 0)
	})
}

// interleave fills a row of pixels from the channels, starting at their column left.
func interleave(row []float32, channels [][]float32, left int) {
	for i, channel := range channels {
		for x, v := range channel[left:][:len(row)/len(channels)] {
			row[x*len(channels)+i] = v
		}
	}
}
