package report

import (
	"context"
	"image"
	"image/color"
	"path/filepath"
	"slices"

	"github.com/tristim/tristim/cmd/tristim/internal/plots"
	"github.com/tristim/tristim/pipeline/gamut"
	"github.com/tristim/tristim/pipeline/preview"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/warn"
)

// Scene is the section on a gamut, or on several side by side.
type Scene struct {
	Name     string
	Warnings warn.List
	// Facts are labels and values. Tables each have a row of headings first.
	Facts   [][2]string
	Tables  [][][]string
	Solid   *Solid
	Images  []SceneImage
	Figures []*plots.Figure
}

// SceneImage shows an image, and what became of its pixels.
type SceneImage struct {
	Name           string
	Preview, Usage Picture
}

// NewSceneImage takes the verdict on each of an image's pixels, row by row.
func NewSceneImage(ctx context.Context, name string, img *xyzimage.Image, verdicts []gamut.Verdict) (SceneImage, error) {
	s := SceneImage{Name: filepath.Base(name)}
	small, factor, err := preview.Shrink(ctx, img, pictureSide)
	if err != nil {
		return s, err
	}
	rendering := preview.SRGB(small, img.Metadata.White, 0)
	if s.Preview, err = NewPicture(rendering, factor); err != nil {
		return s, err
	}
	paintVerdicts(rendering, factor, slices.Collect(slices.Chunk(verdicts, img.Shape().Width)))
	s.Usage, err = NewPicture(rendering, factor)
	return s, err
}

// paintVerdicts turns a reduced picture grey, but for the pixels that were left out or are beyond the optimal solid.
func paintVerdicts(rendering *image.RGBA, factor int, verdicts [][]gamut.Verdict) {
	paints := [...][3]int{gamut.Unused: {0, 90, 255}, gamut.Beyond: {255, 110, 0}, gamut.AboveWhite: {255, 220, 0}}
	for y := range rendering.Rect.Dy() {
		for x := range rendering.Rect.Dx() {
			grey := int(color.GrayModel.Convert(rendering.RGBAAt(x, y)).(color.Gray).Y)
			paints[gamut.Inside] = [3]int{grey, grey, grey}
			var sum [3]int
			for _, row := range verdicts[y*factor:][:factor] {
				for _, verdict := range row[x*factor:][:factor] {
					for c, paint := range paints[verdict] {
						sum[c] += paint
					}
				}
			}
			mean := func(c int) uint8 { return uint8(sum[c] / (factor * factor)) }
			rendering.SetRGBA(x, y, color.RGBA{R: mean(0), G: mean(1), B: mean(2), A: 255})
		}
	}
}
