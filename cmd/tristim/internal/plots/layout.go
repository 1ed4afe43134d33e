package plots

import (
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The legend stands below the plot, where it hides no data.
const (
	legendRow               vg.Length = 11
	indent, thumbWidth, gap vg.Length = 30, 22, 4
	margin                  vg.Length = 6
)

// legendColumns is two, unless some name is too long for half the width.
func (f *Figure) legendColumns() int {
	face := font.DefaultCache.Lookup(sans(textSize-1), textSize-1)
	if slices.ContainsFunc(f.legend, func(e legendEntry) bool { return face.Width(e.name) > (f.width-indent)/2-thumbWidth-2*gap }) {
		return 1
	}
	return 2
}

func (f *Figure) legendHeight() vg.Length {
	return legendRow * vg.Length((len(f.legend)+f.legendColumns()-1)/f.legendColumns())
}

func (f *Figure) draw(page draw.Canvas) {
	page.SetColor(color.White)
	page.Fill(page.Path())
	area := draw.Crop(page, margin, -margin, margin+f.legendHeight(), -margin)
	if f.equalAxes {
		data := f.plot.DataCanvas(area).Size()
		x, y := vg.Length(f.plot.X.Max-f.plot.X.Min), vg.Length(f.plot.Y.Max-f.plot.Y.Min)
		unit := min(data.X/x, data.Y/y)
		spareX, spareY := (data.X-unit*x)/2, (data.Y-unit*y)/2
		area = draw.Crop(area, spareX, -spareX, spareY, -spareY)
	}
	f.plot.Draw(area)
	f.drawLegend(page)
}

func (f *Figure) drawLegend(page draw.Canvas) {
	legendColumns := f.legendColumns()
	style := f.plot.Legend.TextStyle
	style.Font, style.YAlign = sans(textSize-1), draw.YCenter
	for i, entry := range f.legend {
		x := page.Min.X + indent + vg.Length(i%legendColumns)*(f.width-indent)/vg.Length(legendColumns)
		y := page.Min.Y + margin/2 + f.legendHeight() - legendRow*vg.Length(i/legendColumns+1)
		entry.thumb.Thumbnail(&draw.Canvas{Canvas: page.Canvas, Rectangle: vg.Rectangle{
			Min: vg.Point{X: x, Y: y}, Max: vg.Point{X: x + thumbWidth, Y: y + legendRow},
		}})
		page.FillText(style, vg.Point{X: x + thumbWidth + gap, Y: y + legendRow/2}, entry.name)
	}
}

// roundTicks labels four to eight multiples of 1, 2 or 5 times a power of ten.
type roundTicks struct{}

func (roundTicks) Ticks(low, high float64) []plot.Tick {
	step := roundUp((high - low) / 8)
	var ticks []plot.Tick
	for i := math.Ceil(low/step - 1e-9); i*step <= high+step*1e-9; i++ {
		value := i*step + 0 // adding zero turns -0 into 0
		ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'g', 6, 64)})
	}
	return ticks
}

// unsignedTicks are roundTicks for an axis that counts away from zero on both sides.
type unsignedTicks struct{}

func (unsignedTicks) Ticks(low, high float64) []plot.Tick {
	ticks := roundTicks{}.Ticks(low, high)
	for i := range ticks {
		ticks[i].Label = strings.TrimPrefix(ticks[i].Label, "-")
	}
	return ticks
}

// roundUp returns the least of 1, 2 and 5 times a power of ten that is at least v.
func roundUp(v float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(v)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= v {
			return factor * power
		}
	}
	return 10 * power
}

// reach returns the least multiple of step beyond v.
func reach(v, step float64) float64 { return (math.Floor(v/step) + 1) * step }
