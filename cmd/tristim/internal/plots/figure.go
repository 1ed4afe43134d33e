// Package plots draws the figures of reports with gonum/plot. Curves differ in dashes and weight, so they read in grey.
package plots

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/tristim/tristim/internal/atomicfile"
)

// Figure is a plot with its size.
type Figure struct {
	// Name is fit for a file name, and Title for a caption.
	Name, Title string

	plot          *plot.Plot
	width, height vg.Length
	// equalAxes gives a unit the same length on both axes.
	equalAxes bool
	legend    []legendEntry
}

type legendEntry struct {
	name  string
	thumb plot.Thumbnailer
}

const (
	standardWidth = 9 * vg.Centimeter
	textSize      = 9
	pngDPI        = 300
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func newFigure(name, title, x, y string) *Figure {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, x, y
	p.Title.TextStyle.Font, p.Title.Padding = sans(textSize+1), 4
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(textSize), sans(textSize-1)
		axis.Padding, axis.Tick.Length, axis.Tick.Marker = 0, 3, roundTicks{}
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 225}, color.Gray{Y: 225}
	p.Add(grid)
	return &Figure{Name: name, Title: title, plot: p, width: standardWidth, height: standardWidth}
}

// limit fixes the ranges of the axes. It must follow the adding of data.
func (f *Figure) limit(x0, x1, y0, y1 float64) {
	f.plot.X.Min, f.plot.X.Max, f.plot.Y.Min, f.plot.Y.Max = x0, x1, y0, y1
}

// line adds a curve, and names it in the legend unless name is empty.
func (f *Figure) line(name string, points plotter.XYs, style draw.LineStyle) {
	line := &plotter.Line{XYs: points, LineStyle: style}
	f.plot.Add(line)
	if name != "" {
		f.legend = append(f.legend, legendEntry{name: name, thumb: line})
	}
}

// dots adds points in the colour of the i-th curve, and names them in the legend unless name is empty.
func (f *Figure) dots(name string, points plotter.XYs, shape draw.GlyphDrawer, i int) {
	dots := &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: lineStyle(i).Color, Radius: 1.8, Shape: shape}}
	f.plot.Add(dots)
	if name != "" {
		f.legend = append(f.legend, legendEntry{name: name, thumb: dots})
	}
}

// lineStyle returns the style of the i-th curve of a figure. The first is the subject.
func lineStyle(i int) draw.LineStyle {
	styles := []draw.LineStyle{
		{Color: color.RGBA{R: 170, G: 20, B: 40, A: 255}, Width: 1.6},
		{Color: color.Black, Width: 0.6},
		{Color: color.RGBA{G: 90, B: 160, A: 255}, Width: 1, Dashes: []vg.Length{4, 2}},
		{Color: color.RGBA{G: 120, B: 70, A: 255}, Width: 1, Dashes: []vg.Length{1, 1.5}},
		{Color: color.RGBA{R: 150, G: 90, A: 255}, Width: 1, Dashes: []vg.Length{6, 1.5, 1, 1.5}},
		{Color: color.RGBA{R: 110, G: 50, B: 140, A: 255}, Width: 1, Dashes: []vg.Length{9, 3}},
		{Color: color.Gray{Y: 130}, Width: 1.4, Dashes: []vg.Length{2, 2}},
	}
	return styles[i%len(styles)]
}

// SVG returns the figure as an SVG document.
func (f *Figure) SVG() ([]byte, error) {
	var buffer bytes.Buffer
	err := f.Encode(&buffer, "svg")
	return buffer.Bytes(), err
}

// Save writes the figure atomically, in the format that the path's extension names.
func (f *Figure) Save(path string) error {
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	return atomicfile.Write(path, func(w io.Writer) error { return f.Encode(w, format) })
}

// CheckFormat refuses any format but svg, png and pdf.
func CheckFormat(format string) error {
	if format != "svg" && format != "png" && format != "pdf" {
		return fmt.Errorf("unknown plot format %q: use svg, png or pdf", format)
	}
	return nil
}

// Encode writes the figure as svg, png or pdf.
func (f *Figure) Encode(w io.Writer, format string) error {
	if err := CheckFormat(format); err != nil {
		return err
	}
	height := f.height + f.legendHeight()
	var canvas vg.CanvasWriterTo
	switch format {
	case "svg":
		canvas = vgsvg.New(f.width, height)
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(f.width, height), vgimg.UseDPI(pngDPI))}
	default:
		canvas = newPDF(f.width, height)
	}
	f.draw(draw.New(canvas))
	_, err := canvas.WriteTo(w)
	return err
}
