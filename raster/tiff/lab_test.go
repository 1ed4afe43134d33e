package tiff

import (
	"math"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/imagetest"
)

func writeLab(t *testing.T) string {
	t.Helper()
	nan, path := float32(math.NaN()), imagetest.Path(t, "lab.tif")
	m := &raster.Image{Width: 3, Height: 1, Channels: 3, Pix: []float32{200.4, -1.6, 5.5, 300, -200, 200, -1, nan, -0.4}}
	expect.NoError(t, WriteFile(t.Context(), path, m, CIELab8, Rationals(TagWhitePoint, 0.3127, 0.329)))
	return path
}

var labCodes = []float32{200, -2, 6, 255, -128, 127, 0, 0, 0}

func TestLabIsSigned(t *testing.T) {
	page := openFile(t, writeLab(t), 0)
	expect.Equal(t, "photometric", page.Info().Photometric, CIELab)
	expect.Equal(t, "white", *page.Info().WhitePoint, [2]float64{0.3127, 0.329})
	expectSamples(t, page, labCodes)
	pixel := make([]float32, 3)
	expect.NoError(t, page.ReadRegion(raster.Region{1, 0, 1, 1}, pixel))
	expect.Equal(t, "the second pixel", [3]float32(pixel), [3]float32(labCodes[3:]))
}

func TestLabNeedsItsSampleTypeAndThreeChannels(t *testing.T) {
	path := imagetest.Path(t, "lab.tif")
	expect.Error(t, WriteFile(t.Context(), path, raster.New(1, 1, 1), CIELab8), "not the 3")
	expect.Error(t, WriteFile(t.Context(), path, raster.New(1, 1, 3), Uint8, Shorts(TagPhotometric, uint16(CIELab))), "signed")
}

func TestLibtiffKeepsOurLab(t *testing.T) {
	copied := imagetest.Path(t, "copy.tif")
	run(t, testenv.Program(t, "tiffcp"), "-B", "-c", "lzw:2", writeLab(t), copied)
	expect.Contains(t, run(t, testenv.Program(t, "tiffinfo"), "-d", copied), "CIE L*a*b*", "0.3127", "c8 fe 06 ff 80 7f 00 00 00")
	expectSamples(t, openFile(t, copied, 0), labCodes)
}

func TestLabWithTifffile(t *testing.T) {
	const script = `import sys, numpy as np, tifffile
assert tifffile.imread(sys.argv[1]).view("i1")[0, :2, 1:].tolist() == [[-2, 6], [-128, 127]]
deep = np.array([[[65535, -32768, 32767], [1, -256, 0]]])
with tifffile.TiffWriter(sys.argv[2]) as f:
    for kind in "u2", "i2":
        f.write(deep.astype(kind), photometric="cielab")`
	theirs := imagetest.Path(t, "theirs.tif")
	run(t, testenv.Python(t, "tifffile"), "-c", script, writeLab(t), theirs)
	for page := range 2 {
		expectSamples(t, openFile(t, theirs, page), []float32{65535, -32768, 32767, 1, -256, 0})
	}
}
