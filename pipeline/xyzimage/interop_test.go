package xyzimage

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/testenv"
)

func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, out)
	}
	return string(out)
}

func TestPythonReadsPictureMetadataAndFlags(t *testing.T) {
	const script = `import json, sys, cv2, numpy, tifffile
path = sys.argv[1]
want = (numpy.arange(201 * 301 * 3, dtype="f4") / 4 - 10).reshape(201, 301, 3)
assert numpy.array_equal(tifffile.imread(path), want)
assert numpy.array_equal(cv2.imread(path, cv2.IMREAD_UNCHANGED)[..., ::-1], want)
flags = tifffile.imread(path, key=1)
assert flags.shape == (201, 301) and (flags[0, 0], flags[5, 0], flags[5, 5], flags[5, 6]) == (3, 2, 1, 0)
text = tifffile.TiffFile(path).pages[0].description
meta = json.loads(text)
assert text.isascii() and "\U0001f308" in meta["shoot"]
assert (meta["white"][1], meta["units"], meta["clipped_pixels"]) == (100, "cd/m^2", 201)`
	if out := run(t, testenv.Python(t, "tifffile", "cv2"), "-c", script, write(t, flagged(301, 201))); out != "" {
		t.Errorf("warnings: %s", out)
	}
}

func TestLibtiffReadsWithoutWarning(t *testing.T) {
	out := run(t, testenv.Program(t, "tiffinfo"), "-D", write(t, flagged(301, 201)))
	if strings.Contains(out, "Warning") || !strings.Contains(out, "IEEE floating point") || !strings.Contains(out, "PageName: flags") {
		t.Error(out)
	}
}

func TestOpenImageIOReadsThePicture(t *testing.T) {
	out := run(t, testenv.Program(t, "oiiotool"), "--stats", write(t, flagged(3, 2)))
	if !strings.Contains(out, "3 channel, float") || !strings.Contains(out, "Max: -6.250000 -6.000000 -5.750000") {
		t.Error(out)
	}
}
