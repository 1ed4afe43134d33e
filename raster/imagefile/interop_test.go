package imagefile

import (
	"encoding/binary"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
)

// readByOpenCV returns a file's first picture as grey or RGB.
func readByOpenCV(t *testing.T, python, path string) []float32 {
	t.Helper()
	const script = `import sys, cv2
a = cv2.imread(sys.argv[1], cv2.IMREAD_UNCHANGED)
sys.stdout.buffer.write((a[..., 2::-1] if a.ndim == 3 else a).astype("<f4").tobytes())`
	out, err := exec.CommandContext(t.Context(), python, "-c", script, path).Output()
	expect.NoError(t, err)
	samples := make([]float32, len(out)/4)
	for i := range samples {
		samples[i] = math.Float32frombits(binary.LittleEndian.Uint32(out[4*i:]))
	}
	return samples
}

func TestRealFramesAgreeWithOpenCV(t *testing.T) {
	python := testenv.Python(t, "cv2")
	for _, name := range []string{
		"frames/IMG_0000_1.tif", "frames/pims_stuck.tif", "shoots/chart/R1.tif",
		"shoots/toys-7band/550.png", "shoots/led-12band/620.png",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := testenv.Data(t, name)
			m, _ := load(t, Open, path)
			if !slices.Equal(m.Pix, readByOpenCV(t, python, path)) {
				t.Error("the samples differ")
			}
		})
	}
}

func TestRealGreyStoredAsRGB(t *testing.T) {
	if m, _ := load(t, OpenFrame, testenv.Data(t, "shoots", "led-12band", "450.png")); m.Channels != 1 || slices.Max(m.Pix) != 190 {
		t.Errorf("%d channels, up to %v", m.Channels, slices.Max(m.Pix))
	}
}

func TestRealCameraTags(t *testing.T) {
	_, info := load(t, OpenFrame, testenv.Data(t, "frames", "IMG_0000_1.tif"))
	if math.Abs(info.Exposure-0.000472) > 1e-6 || info.BlackLevel != 4800 { // as tiffinfo prints them
		t.Errorf("got %+v", info)
	}
}

func TestFilesFromImageMagick(t *testing.T) {
	convert := testenv.Program(t, "convert")
	for name, c := range map[string]struct {
		source    string
		options   []string
		want      []float32
		tolerance float64
	}{
		"shallow.png":    {"P2 3 1 15 1 7 15\n", []string{"-define", "png:bit-depth=4", "-define", "png:color-type=0"}, []float32{1, 7, 15}, 0},
		"grey-alpha.png": {"P2 2 1 255 3 200\n", []string{"-alpha", "set", "-define", "png:color-type=4"}, []float32{3, 200}, 0},
		"interlaced.png": {"P2 2 2 65535 1 2 300 60000\n", []string{"-interlace", "PNG"}, []float32{1, 2, 300, 60000}, 0},
		"palette.tif":    {"P3 2 1 255 1 2 3 250 9 0\n", []string{"-type", "Palette"}, []float32{1, 2, 3, 250, 9, 0}, 0},
		"colour.jpg":     {"P3 1 1 255 200 100 30\n", []string{"-quality", "100"}, []float32{200, 100, 30}, 2},
	} {
		path := filepath.Join(t.TempDir(), name)
		args := slices.Concat([]string{"pnm:" + save(t, []byte(c.source))}, c.options, []string{path})
		expect.NoError(t, exec.CommandContext(t.Context(), convert, args...).Run())
		m, _ := load(t, Open, path)
		if !slices.EqualFunc(m.Pix, c.want, func(a, b float32) bool { return math.Abs(float64(a-b)) <= c.tolerance }) {
			t.Errorf("%s: got %v, want %v", name, m.Pix, c.want)
		}
	}
}
