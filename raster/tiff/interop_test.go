package tiff

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
)

func readFloats(t *testing.T, path string) []float32 {
	t.Helper()
	data := readFile(t, path)
	samples := make([]float32, len(data)/4)
	copy(asBytes(samples), data)
	return samples
}

func TestReadsWhatTifffileWrites(t *testing.T) {
	dir := t.TempDir()
	run(t, testenv.Python(t, "tifffile"), filepath.Join("testdata", "layouts.py"), dir)
	paths, err := filepath.Glob(filepath.Join(dir, "*.tif"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no files: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			expectSamples(t, openFile(t, path, 0), readFloats(t, strings.TrimSuffix(path, "tif")+"want"))
		})
	}
}

func TestReadsWhatTiffcpRewrites(t *testing.T) {
	tiffcp, dir := testenv.Program(t, "tiffcp"), t.TempDir()
	ours, theirs := filepath.Join(dir, "ours.tif"), filepath.Join(dir, "theirs.tif")
	common := []string{
		"-c none -r 1 -B", "-c none -t -8", "-c none -f lsb2msb", "-c lzw -r 999", "-c lzw:2 -B -r 7", "-c lzw:2 -t -w 32 -l 16",
		"-c lzw -f lsb2msb", "-c zip -8 -B", "-c zip:2 -r 3", "-c packbits", "-c packbits -t -w 16 -l 48 -B",
	}
	for sample, c := range map[SampleType]struct {
		limit int
		more  []string
	}{
		Uint8:   {256, []string{"-c lzw:2 -p separate", "-c packbits -p separate -t"}},
		Uint16:  {65536, nil},
		Float32: {1 << 24, []string{"-c zip:3", "-c lzw:3 -t -w 16 -l 16"}},
	} {
		m := noise(83, 71, 3, c.limit)
		clear(m.Rows(20, 40))
		expect.NoError(t, WriteFile(t.Context(), ours, m, sample))
		for _, options := range append(c.more, common...) {
			t.Run(fmt.Sprint(sample, options), func(t *testing.T) {
				if out := run(t, tiffcp, append(strings.Fields(options), ours, theirs)...); strings.Contains(out, ours) {
					t.Errorf("libtiff complains of our file: %s", out)
				}
				expectSamples(t, openFile(t, theirs, 0), m.Pix)
			})
		}
	}
}

func TestReadsPackedDepthsFromOpenImageIO(t *testing.T) {
	oiiotool, dir := testenv.Program(t, "oiiotool"), t.TempDir()
	ours, theirs := filepath.Join(dir, "ours.tif"), filepath.Join(dir, "theirs.tif")
	for _, bits := range []int{4, 10, 12} {
		want, stretched := noise(37, 19, 1, 1<<bits), noise(37, 19, 1, 1<<bits)
		for i := range stretched.Pix {
			stretched.Pix[i] /= float32(int(1)<<bits-1) / 65535
		}
		expect.NoError(t, WriteFile(t.Context(), ours, stretched, Uint16))
		run(t, oiiotool, ours, "-d", fmt.Sprint("uint", bits), "--compression", "none", "-o", theirs)
		page := openFile(t, theirs, 0)
		if page.Info().Bits != bits {
			t.Fatalf("%d bits, want %d", page.Info().Bits, bits)
		}
		expectSamples(t, page, want.Pix)
	}
}

func TestTifffileReadsWhatWeWrite(t *testing.T) {
	python, dir := testenv.Python(t, "tifffile"), t.TempDir()
	m := noise(301, 133, 5, 256)
	var paths []string
	for _, sample := range []SampleType{Uint8, Uint16, Float32} {
		paths = append(paths, filepath.Join(dir, fmt.Sprint(sample)))
		expect.NoError(t, WriteFile(t.Context(), paths[len(paths)-1], m, sample))
	}
	const script = `import sys, tifffile
for path in sys.argv[1:]:
    a = tifffile.imread(path)
    print(a.dtype, *a.shape, *a[-1, -1].astype(int))`
	last := strings.Trim(fmt.Sprint(m.Pixel(300, 132)), "[]")
	want := fmt.Sprintf("uint8 133 301 5 %[1]s\nuint16 133 301 5 %[1]s\nfloat32 133 301 5 %[1]s\n", last)
	if got := run(t, python, append([]string{"-c", script}, paths...)...); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTifffileReadsOurBigTIFF(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs files with holes")
	}
	python := testenv.Python(t, "tifffile")
	file, err := os.Create(filepath.Join(t.TempDir(), "huge.tif"))
	expect.NoError(t, err)
	defer file.Close()
	row := writeHuge(t, file)
	const script = `import sys, tifffile
a = tifffile.memmap(sys.argv[1], mode="r")
print(*a.shape, int(a[-1, -1, -1]))`
	if got, want := run(t, python, "-c", script, file.Name()), fmt.Sprintln(20000, 20000, 3, row[len(row)-1]); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
