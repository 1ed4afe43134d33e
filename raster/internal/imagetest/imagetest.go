// Package imagetest holds what the tests of image formats share.
package imagetest

import (
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

// Scene returns a slope with seeded noise, from about 0 to largest.
func Scene(width, height, channels int, largest float32) *raster.Image {
	m, random := raster.New(width, height, channels), rand.New(rand.NewPCG(1, 2))
	for i := range m.Pix {
		x, y := i/channels%width, i/channels/width
		slope := float32(x+y) / float32(width+height) / float32(1+i%channels)
		m.Pix[i] = largest * (0.99*slope + 0.01*random.Float32())
	}
	return m
}

// Same checks that a source has the shape and exactly the samples of want. Any NaN equals any other.
func Same(t testing.TB, src raster.Source, want *raster.Image) {
	t.Helper()
	got, err := raster.Load(t.Context(), src)
	expect.NoError(t, err)
	if got.Shape() != want.Shape() {
		t.Fatalf("the shape is %+v, want %+v", got.Shape(), want.Shape())
	}
	for i, v := range got.Pix {
		if w := want.Pix[i]; v != w && (!math.IsNaN(float64(v)) || !math.IsNaN(float64(w))) {
			t.Fatalf("sample %d is %v, want %v", i, v, w)
		}
	}
}

// Run returns what a program prints, and ends the test if it fails.
func Run(t testing.TB, program string, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, out)
	}
	return string(out)
}

// Path returns a path in a new temporary folder.
func Path(t testing.TB, name string) string { return filepath.Join(t.TempDir(), name) }

// Contents returns the bytes of a file.
func Contents(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	expect.NoError(t, err)
	return data
}
