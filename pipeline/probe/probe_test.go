package probe

import (
	"math"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

func TestReadingLeavesOutWhatIsNotMeasured(t *testing.T) {
	a := colorimetry.XYZ{109.85, 100, 35.585} // illuminant A, from CIE 15
	img := raster.New(4, 1, 3)
	for x, level := range []float64{1, 3, 1000, math.NaN()} {
		for c, v := range a.Scale(level) {
			img.Pixel(x, 0)[c] = float32(v)
		}
	}
	mask := raster.NewMask(1)
	mask.SetRow(0, []raster.Flags{0, 0, raster.Clipped, 0})
	r, err := Read(t.Context(), img, mask, a.Scale(2), raster.Region{0, 0, 4, 1})
	expect.NoError(t, err)
	expect.Equal(t, "pixels and flagged", [2]int{r.Pixels, r.Flagged}, [2]int{2, 2})
	expect.AllNear(t, "luminance and its spread", []float64{r.Luminance, r.Spread.XYZ[1]}, []float64{200, 100}, 1e-9)
	expect.AllNear(t, "Lab", r.Lab[:], []float64{100, 0, 0}, 1e-4)
	expect.AllNear(t, "xy and u'v'", append(r.XY[:], r.UV[:]...), []float64{0.44757, 0.40745, 0.25597, 0.52429}, 2e-5)
	expect.Near(t, "CCT", *r.CCT, 2856, 1)

	_, err = Read(t.Context(), img, mask, a, raster.Region{2, 0, 1, 1})
	expect.Error(t, err, "clipped")
	_, err = Read(t.Context(), img, mask, a, raster.Region{2, 0, 3, 1})
	expect.Error(t, err, "outside the 4x1 image")
}
