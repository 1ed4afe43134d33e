package npy

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
)

// writeCubes has NumPy save 70 bands in every order. A row of the 8-byte types is longer than one read.
const writeCubes = `
import numpy
y, x, band = numpy.mgrid[:35, :1900, :70]
cube = (7 * y + 3 * x + 11 * band) % 120
for name, kind, order in [('u1', 'u1', 'C'), ('i2', '>i2', 'F'), ('f8', '<f8', 'C'), ('f2', '>f2', 'F')]:
    values = (cube - (0 if name == 'u1' else 60)).astype(kind)
    numpy.save('last-' + name, values.copy(order))
    numpy.save('first-' + name, values.transpose(2, 0, 1).copy(order))
`

func TestCubeReadsWhatNumPySaves(t *testing.T) {
	python := testenv.Python(t, "numpy")
	t.Chdir(t.TempDir())
	expect.NoError(t, exec.CommandContext(t.Context(), python, "-c", writeCubes).Run())
	names, err := filepath.Glob("*.npy")
	expect.NoError(t, err)
	expect.Equal(t, "files", len(names), 8)
	bands := []int{69, 0, 33}
	for _, name := range names {
		data, err := os.ReadFile(name)
		expect.NoError(t, err)
		cube, err := NewCube(bytes.NewReader(data), int64(len(data)))
		expect.NoError(t, err)
		source, err := cube.Select(bands, strings.HasPrefix(name, "first"))
		expect.NoError(t, err)
		img, err := raster.Load(t.Context(), source)
		expect.NoError(t, err)
		expect.Equal(t, name, img.Shape(), raster.Shape{Width: 1900, Height: 35, Channels: 3})
		for i, got := range img.Pix {
			want := (7*(i/3/1900) + 3*(i/3%1900) + 11*bands[i%3]) % 120
			if !strings.Contains(name, "u1") {
				want -= 60
			}
			if got != float32(want) {
				t.Fatalf("%s: sample %d is %g, want %d", name, i, got, want)
			}
		}
		cube.fileSize--
		_, err = cube.Select(bands, strings.HasPrefix(name, "first"))
		expect.Error(t, err, "truncated")
	}
}
