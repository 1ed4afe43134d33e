package statsop_test

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tristim/tristim/cmd/tristim/internal/ops/statsop"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
)

// TestStatsAgainstNumPy has NumPy write images, and then check their statistics.
func TestStatsAgainstNumPy(t *testing.T) {
	python, dir := testenv.Python(t, "numpy", "tifffile"), t.TempDir()
	run := func(step string) {
		if output, err := exec.CommandContext(t.Context(), python, "testdata/stats.py", step, dir).CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", step, err, output)
		}
	}
	run("write")
	paths, err := filepath.Glob(filepath.Join(dir, "*.tif"))
	expect.NoError(t, err)
	for _, path := range paths {
		r, err := statsop.Run(t.Context(), path, statsop.Request{Space: statsop.Stored, Exclude: []raster.Region{{60, 50, 10, 5}}})
		expect.NoError(t, err)
		text, err := json.Marshal(r)
		expect.NoError(t, err)
		expect.NoError(t, os.WriteFile(path+".json", text, 0o666))
	}
	run("check")
}

func BenchmarkStats(b *testing.B) {
	img, random := raster.New(4160, 3120, 3), rand.New(rand.NewPCG(1, 2))
	for i := range img.Pix {
		img.Pix[i] = 100 * random.Float32()
	}
	path := filepath.Join(b.TempDir(), "xyz.tif")
	expect.NoError(b, xyzimage.Write(b.Context(), path, &xyzimage.Image{Source: img}))
	b.ReportAllocs()
	for b.Loop() {
		_, err := statsop.Run(b.Context(), path, statsop.Request{Space: statsop.Stored})
		expect.NoError(b, err)
	}
}
