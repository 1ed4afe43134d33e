package plots

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/tristim/tristim/pipeline/stats"
	"github.com/tristim/tristim/raster"
)

// ChannelStatistics is one channel of an image, under the image's name.
type ChannelStatistics struct {
	Image   string
	Result  *stats.Result
	Channel int
}

func channelFile(kind, channel string) string {
	return kind + "-" + strings.NewReplacer("*", "", " ", "-").Replace(channel)
}

// Histogram draws a channel's histogram in each image, as a density so that different bins and sizes compare.
func Histogram(channel, unit string, images []ChannelStatistics) *Figure {
	f := newFigure(channelFile("histogram", channel), "Histogram of "+channel, fmt.Sprintf("%s (%s)", channel, unit), "% of pixels per unit")
	f.height = standardWidth * 3 / 4
	for i, img := range images {
		h := img.Result.Histograms[img.Channel]
		steps := plotter.XYs{{X: h.Start}}
		for bin, count := range h.Counts {
			density := 100 * float64(count) / float64(img.Result.Pixels.Used) / h.Width
			steps = append(steps, plotter.XY{X: h.Edge(bin), Y: density}, plotter.XY{X: h.Edge(bin + 1), Y: density})
		}
		f.line(img.Image, append(steps, plotter.XY{X: h.Edge(len(h.Counts))}), lineStyle(i))
	}
	spare := (f.plot.X.Max - f.plot.X.Min) / 50 // keeps a peak at either end off the frame
	f.limit(f.plot.X.Min-spare, f.plot.X.Max+spare, 0, 1.05*f.plot.Y.Max)
	return f
}

// Autocorrelation draws a channel's R(a, 0) solid and R(0, b) dotted, as ISO/TR 14672 does.
func Autocorrelation(channel string, images []ChannelStatistics) *Figure {
	f := newFigure(channelFile("autocorrelation", channel), "Autocorrelation of "+channel, "Shift (pixels)", "R")
	f.height = standardWidth * 3 / 4
	lags := 1
	for i, img := range images {
		r := img.Result.Autocorrelation
		lags = max(lags, r.Lags)
		dotted := lineStyle(i)
		dotted.Dashes = []vg.Length{1.5, 1.5}
		f.lagCurve(img.Image+", horizontal", r.Horizontal[img.Channel], lineStyle(i))
		f.lagCurve(img.Image+", vertical", r.Vertical[img.Channel], dotted)
	}
	f.limit(0, float64(lags), min(0, f.plot.Y.Min), 1.02)
	return f
}

// lagCurve draws values against their lags, with gaps where they are undefined.
func (f *Figure) lagCurve(name string, values []*float64, style draw.LineStyle) {
	var points plotter.XYs
	for lag, v := range values {
		if v != nil {
			points = append(points, plotter.XY{X: float64(lag), Y: *v})
		}
		if (v == nil || lag == len(values)-1) && len(points) > 0 {
			f.line(name, points, style)
			name, points = "", nil
		}
	}
}

// The scale of a map of colour differences is fixed, so that maps compare. Its colours grow lighter with the class.
var (
	deltaELimits  = []float32{0.5, 1, 2, 3, 5, 10}
	deltaEColours = color.Palette{
		color.RGBA{A: 255}, color.RGBA{R: 45, G: 25, B: 110, A: 255}, color.RGBA{R: 120, G: 35, B: 135, A: 255},
		color.RGBA{R: 195, G: 55, B: 100, A: 255}, color.RGBA{R: 240, G: 115, B: 45, A: 255},
		color.RGBA{R: 250, G: 185, B: 40, A: 255}, color.RGBA{R: 255, G: 245, B: 150, A: 255},
		color.RGBA{R: 130, G: 170, B: 180, A: 255}, // left out
	}
)

const (
	mapCells  = 1400 // the most that a map shows along a side
	maxAspect = 6.0  // a thinner image is stretched
)

// DeltaEMap draws a one-channel image of colour differences, in which NaN marks a pixel that is left out.
// It is not for PDF, whose canvas turns pictures over.
func DeltaEMap(differences *raster.Image, formula stats.Formula) *Figure {
	width, height := float64(differences.Width), float64(differences.Height)
	block := int(math.Ceil(max(width, height) / mapCells))
	title := fmt.Sprintf("Colour difference, %s", formula)
	if block > 1 {
		title += fmt.Sprintf(" (the largest of each %d × %d pixels)", block, block)
	}
	f := newFigure("delta-e", title, "x (pixels)", "y (pixels)")
	aspect := height / width
	f.width, f.equalAxes = 16*vg.Centimeter, aspect > 1/maxAspect && aspect < maxAspect
	f.height = 2*vg.Centimeter + 14*vg.Centimeter*vg.Length(min(max(aspect, 1/maxAspect), 1))
	f.plot.Y.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}}
	f.plot.Add(backdrop{classify(differences, block)})
	f.limit(-0.5, width-0.5, -0.5, height-0.5)
	low := float32(0)
	for class, limit := range deltaELimits {
		f.legend = append(f.legend, legendEntry{name: fmt.Sprintf("%g to %g", low, limit), thumb: classSwatch(class)})
		low = limit
	}
	f.legend = append(f.legend, legendEntry{name: fmt.Sprintf("%g or more", low), thumb: classSwatch(len(deltaELimits))},
		legendEntry{name: "left out", thumb: classSwatch(len(deltaELimits) + 1)})
	return f
}

// classify gives each block the class of its largest difference. A small image is enlarged, to keep its edges sharp.
func classify(differences *raster.Image, block int) *image.Paletted {
	zoom := max(1, mapCells/max(differences.Width, differences.Height))
	cells := func(pixels int) int { return (pixels + block - 1) / block * zoom }
	classes := image.NewPaletted(image.Rect(0, 0, cells(differences.Width), cells(differences.Height)), deltaEColours)
	for i := range classes.Pix {
		x, y := i%classes.Stride/zoom*block, i/classes.Stride/zoom*block
		largest := float32(-1)
		for row := y; row < min(y+block, differences.Height); row++ {
			for _, v := range differences.Row(row)[x:min(x+block, differences.Width)] {
				if v > largest {
					largest = v
				}
			}
		}
		class, onLimit := slices.BinarySearch(deltaELimits, largest)
		switch {
		case largest < 0:
			class = len(deltaEColours) - 1
		case onLimit:
			class++
		}
		classes.Pix[i] = uint8(class)
	}
	return classes
}

// backdrop is a picture that fills the axes.
type backdrop struct{ picture image.Image }

func (b backdrop) Plot(c draw.Canvas, _ *plot.Plot) { c.DrawImage(c.Rectangle, b.picture) }

// classSwatch shows the colour of a class of differences in the legend.
type classSwatch int

func (s classSwatch) Thumbnail(c *draw.Canvas) {
	c.SetColor(deltaEColours[s])
	c.Fill(draw.Crop(*c, 0, 0, 1, -1).Path())
}
