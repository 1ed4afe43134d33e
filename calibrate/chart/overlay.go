package chart

import (
	"context"
	"image"
	"image/color"
	"image/draw"
	"math"
	"slices"
	"strconv"

	"golang.org/x/image/font"
	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
)

// Overlay draws each patch's sampled area and number on a linear image, shrunk if it is large.
// Missing patches are red and crossed out.
func (g *Grid) Overlay(ctx context.Context, img *raster.Image) (*image.RGBA, error) {
	const longestSide, roomForNumber = 2400, 12
	factor := min((max(img.Width, img.Height)-1)/longestSide+1, img.Width, img.Height)
	small, err := raster.Shrink(ctx, img, factor)
	if err != nil {
		return nil, err
	}
	canvas := overlayBackdrop(small)
	onCanvas := func(p raster.Point) image.Point {
		return image.Pt(int(math.Floor((p[0]+0.5)/float64(factor))), int(math.Floor((p[1]+0.5)/float64(factor))))
	}
	for i, centre := range g.Centres {
		area := g.SampledArea(i)
		ink := color.RGBA{G: 255, A: 255}
		if g.Missing[i] {
			ink = color.RGBA{R: 255, A: 255}
			overlayLine(canvas, onCanvas(area[0]), onCanvas(area[2]), ink)
			overlayLine(canvas, onCanvas(area[1]), onCanvas(area[3]), ink)
		}
		for k := range area {
			overlayLine(canvas, onCanvas(area[k]), onCanvas(area[(k+1)%4]), ink)
		}
		side := math.Hypot(area[1][0]-area[0][0], area[1][1]-area[0][1]) / float64(factor)
		if i == 0 || side >= roomForNumber {
			overlayLabel(canvas, onCanvas(centre), strconv.Itoa(i+1))
		}
	}
	return canvas, nil
}

// overlayBackdrop shows three channels as red, green and blue, and any other number by the first.
// Each is scaled so that its 99th percentile is white.
func overlayBackdrop(img *raster.Image) *image.RGBA {
	canvas := image.NewRGBA(image.Rect(0, 0, img.Width, img.Height))
	draw.Draw(canvas, canvas.Rect, image.Black, image.Point{}, draw.Src)
	pixels := img.Width * img.Height
	for primary := range 3 {
		c := 0
		if img.Channels == 3 {
			c = primary
		}
		var probes []float32
		for i := 0; i < pixels; i += pixels/10000 + 1 {
			probes = append(probes, img.Pix[i*img.Channels+c])
		}
		slices.Sort(probes)
		white := probes[len(probes)*99/100]
		for i := range pixels {
			if v := img.Pix[i*img.Channels+c] / white; v > 0 {
				canvas.Pix[4*i+primary] = uint8(255*colorimetry.EncodeSRGB(float64(min(v, 1))) + 0.5)
			}
		}
	}
	return canvas
}

func overlayLine(canvas *image.RGBA, from, to image.Point, ink color.RGBA) {
	const maxSteps = 1 << 14 // bounds the work for a patch far out of frame
	d := to.Sub(from)
	steps := min(max(d.X, -d.X, d.Y, -d.Y, 1), maxSteps)
	for i := range steps + 1 {
		p := from.Add(d.Mul(i).Div(steps))
		canvas.SetRGBA(p.X, p.Y, ink)
	}
}

// overlayLabel centres white text with a black shadow on a point.
func overlayLabel(canvas *image.RGBA, at image.Point, text string) {
	face := basicfont.Face7x13
	x, y := at.X-len(text)*face.Advance/2, at.Y+face.Ascent/2
	(&font.Drawer{Dst: canvas, Src: image.Black, Face: face, Dot: fixed.P(x+1, y)}).DrawString(text)
	(&font.Drawer{Dst: canvas, Src: image.White, Face: face, Dot: fixed.P(x, y-1)}).DrawString(text)
}
