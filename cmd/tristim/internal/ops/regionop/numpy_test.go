package regionop

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
)

const noiseWidth, noiseHeight = 90, 70

// writeNoise writes noisy blocks of colour, some of them below black or above white. A few pixels and a corner are flagged.
func writeNoise(t *testing.T, random *rand.Rand) string {
	pixels, mask := raster.New(noiseWidth, noiseHeight, 3), raster.NewMask(noiseHeight)
	for y := range noiseHeight {
		flags := make([]raster.Flags, noiseWidth)
		for x := range noiseWidth {
			block := rand.New(rand.NewPCG(uint64(x/30), uint64(y/24)))
			for i := range 3 {
				pixels.Pixel(x, y)[i] = 120*block.Float32() + 10*float32(random.NormFloat64())
			}
			switch {
			case x > 75 && y > 55:
				flags[x] = raster.Clipped
			case random.IntN(200) == 0:
				flags[x] = raster.Outside
			}
		}
		mask.SetRow(y, flags)
	}
	path := filepath.Join(t.TempDir(), "noise.tif")
	img := &xyzimage.Image{Source: pixels, Mask: mask, Metadata: xyzimage.Metadata{White: colorimetry.D50().WithY(100)}}
	expect.NoError(t, xyzimage.Write(t.Context(), path, img))
	return path
}

func randomRegion(random *rand.Rand, shape Shape) Region {
	// Corners at whole and half pixels put many centres exactly on an edge.
	point := func() raster.Point {
		return raster.Point{float64(random.IntN(2*noiseWidth-1)) / 2, float64(random.IntN(2*noiseHeight-1)) / 2}
	}
	switch shape {
	case Line:
		return Region{Shape: shape, Points: []raster.Point{point(), point()}}
	case Polygon:
		return Region{Shape: shape, Points: []raster.Point{point(), point(), point(), point(), point()}}
	}
	width, height := 10+random.IntN(50), 10+random.IntN(40)
	box := raster.Region{random.IntN(noiseWidth - width + 1), random.IntN(noiseHeight - height + 1), width, height}
	return Region{Shape: shape, Box: &box, Rows: 1 + random.IntN(3), Columns: 1 + random.IntN(4)}
}

func TestNumPyAgrees(t *testing.T) {
	python := testenv.Python(t, "numpy", "tifffile")
	random := rand.New(rand.NewPCG(19, 20))
	image := writeNoise(t, random)
	set := &Set{Version: Version}
	shapes := []Shape{Rectangle, Ellipse, Polygon, Line, Grid}
	for i := range 100 {
		region := randomRegion(random, shapes[i%len(shapes)])
		region.Name, region.Tolerance = fmt.Sprint(i), 30
		if i%2 == 0 {
			region.Target = &colorimetry.Lab{100 * random.Float64(), 40 * random.NormFloat64(), 40 * random.NormFloat64()}
		} else {
			region.Against = fmt.Sprint(random.IntN(i))
		}
		set.Regions = append(set.Regions, region)
	}
	result, err := Run(t.Context(), Request{Image: image, Set: set})
	expect.NoError(t, err)
	text, err := json.Marshal(result)
	expect.NoError(t, err)

	check := exec.CommandContext(t.Context(), python, "testdata/check.py", image)
	check.Stdin = bytes.NewReader(text)
	output, err := check.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	expect.Contains(t, string(output), "of 100 regions agree")
}
