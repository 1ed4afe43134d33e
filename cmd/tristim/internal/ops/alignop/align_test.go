package alignop

import (
	"fmt"
	"image"
	"image/draw"
	"image/jpeg"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
)

func TestAlignThirdsOfPlates(t *testing.T) {
	for name, shifts := range map[string][]raster.Point{"cathedral.jpg": {{}, {2, 5}, {3, 12}}, "monastery.jpg": {{}, {2, -3}, {2, 3}}} {
		file, err := os.Open(testenv.Data(t, "plates", name))
		expect.NoError(t, err)
		plate, err := jpeg.Decode(file)
		expect.NoError(t, err)
		expect.NoError(t, file.Close())
		var paths []string
		for i := range shifts {
			third := image.NewRGBA(image.Rect(0, 0, plate.Bounds().Dx(), plate.Bounds().Dy()/3))
			draw.Draw(third, third.Rect, plate, image.Pt(0, i*third.Rect.Dy()), draw.Src)
			paths = append(paths, filepath.Join(t.TempDir(), "third.png"))
			expect.NoError(t, atomicfile.Write(paths[i], func(w io.Writer) error { return png.Encode(w, third) }))
		}
		result, err := Run(t.Context(), paths)
		expect.NoError(t, err)
		for i, want := range shifts {
			got := result.Shifts[i]
			expect.AtMost(t, fmt.Sprint(name, " third ", i+1), math.Hypot(got[0]-want[0], got[1]-want[1]), 1.5)
		}
	}
}
