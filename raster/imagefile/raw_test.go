package imagefile

import (
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
)

// writeRAW has tifffile write a 64x48 sensor below a grey preview that is not marked as one.
const writeRAW = `
import sys, numpy, tifffile
with tifffile.TiffWriter(sys.argv[1]) as f:
    f.write(numpy.zeros((8, 8), 'u1'), subifds=1, metadata=None, extratags=[
        (271, 's', 0, 'Maker'), (272, 's', 0, 'Model'), (33434, '2I', 1, (1, 125)), (50706, 'B', 4, (1, 4, 0, 0))])
    f.write(numpy.arange(64 * 48, dtype='u2').reshape(48, 64), photometric=32803, metadata=None, extratags=[
        (33421, 'H', 2, (2, 2)), (33422, 'B', 4, (0, 1, 1, 2)), (50714, 'H', 1, 128), (50717, 'I', 1, 4000)])
`

func TestRAWIsNotReadAsItsPreview(t *testing.T) {
	testenv.Program(t, "unprocessed_raw")
	path := filepath.Join(t.TempDir(), "frame.tif")
	expect.NoError(t, exec.CommandContext(t.Context(), testenv.Python(t, "numpy", "tifffile"), "-c", writeRAW, path).Run())
	f, err := OpenFrame(path)
	expect.NoError(t, err)
	defer f.Close()
	img, err := raster.Load(t.Context(), f)
	expect.NoError(t, err)
	info := f.Info()
	expect.Equal(t, "shape", img.Shape(), raster.Shape{Width: 64, Height: 48, Channels: 1})
	expect.Equal(t, "count", img.Pixel(5, 40)[0], 40*64+5)
	expect.Equal(t, "levels and exposure", [3]float64{info.BlackLevel, info.Saturation, info.Exposure}, [3]float64{128, 4000, 0.008})
	expect.Equal(t, "mosaic", info.Mosaic, true)
}

func TestRAWWithoutLibRaw(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for _, head := range []string{"FUJIFILMCCD-RAW 0201", "\x00\x00\x00\x18ftypcrx \x00\x00", "IIRO\x08\x00\x00\x00"} {
		_, err := Open(save(t, []byte(head)))
		expect.Error(t, err, "camera's RAW", "install libraw-bin")
	}
}
