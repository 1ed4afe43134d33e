package libraw

import (
	"fmt"
	"os/exec"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
)

// writeMosaics has tifffile write dark frames, so that each pixel holds its own black level.
// Both patterns start at the corner of the active area.
const writeMosaics = `
import numpy, tifffile
def write(name, size, colours, top=0, left=0):
    counts = numpy.roll(numpy.tile(numpy.array([[100, 200], [300, 700]], 'u2'), (24, 32)), (top, left), (0, 1))
    tifffile.imwrite(name, counts, photometric=32803, metadata=None, extratags=[
        (271, 's', 0, 'Maker'), (272, 's', 0, 'Model'), (50706, 'B', 4, (1, 4, 0, 0)), (33421, 'H', 2, size),
        (33422, 'B', len(colours), ['RGB'.index(c) for c in colours]), (50713, 'H', 2, (2, 2)), (50714, 'H', 4, (100, 200, 300, 700)),
        (50829, 'H', 4, (top, left, 46, 62))])
write('RGGB', (2, 2), 'RGGB')
write('GBRG', (2, 2), 'GBRG', 2, 4)
write('odd-left', (2, 2), 'RGGB', 2, 3)
write('odd-both', (2, 2), 'RGGB', 1, 3)
write('x-trans', (6, 6), 'GGRGGBGGBGGRBRGRBGGGBGGRGGRGGBRBGBRG')
write('quad', (4, 4), 'RRGGRRGGGGBBGGBB')
`

func TestMosaics(t *testing.T) {
	testenv.Program(t, unpacker)
	python := testenv.Python(t, "numpy", "tifffile")
	t.Chdir(t.TempDir())
	expect.NoError(t, exec.CommandContext(t.Context(), python, "-c", writeMosaics).Run())
	for name, want := range map[string]string{
		"RGGB":     "RGGB [100 250 700] 100",
		"GBRG":     "GBRG [300 400 200] 100",
		"odd-left": "GRBG [100 250 700] 200",
		"odd-both": "BGGR [100 250 700] 700",
		"x-trans":  LargerPattern + " [0 0 0] 100",
		"quad":     LargerPattern + " [0 0 0] 100",
	} {
		img, err := Decode(t.Context(), name)
		expect.NoError(t, err)
		expect.Equal(t, name, fmt.Sprint(img.Pattern, " ", img.ColourBlack, " ", img.Pix[0]), want)
	}
	expect.Equal(t, "by channel", parseColourBlack(sampleReport, "GRBG", 0, 0), [3]float64{101, 103, 103})
}
