package libraw

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
)

// From LibRaw 0.21, raw-identify has no option -1, and so does not tell the depth.
func TestDepthWithANewerLibRaw(t *testing.T) {
	installed := testenv.Program(t, identifier)
	python := testenv.Python(t, "numpy", "tifffile")
	t.Chdir(t.TempDir())
	script := strings.Replace(writeDNG, "20 * numpy", "numpy", 1) + `
with tifffile.TiffFile(sys.argv[1], mode='r+b') as f:
    f.pages[0].pages[0].tags['BitsPerSample'].overwrite(14)
`
	if output, err := exec.CommandContext(t.Context(), python, "-c", script, "a.dng").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	programs := t.TempDir()
	newer := "#!/bin/sh\n[ \"$1\" = -1 ] || exec '" + installed + "' \"$@\"\n"
	expect.NoError(t, os.WriteFile(filepath.Join(programs, identifier), []byte(newer), 0o700))
	t.Setenv("PATH", programs+string(os.PathListSeparator)+os.Getenv("PATH"))
	img, err := Decode(t.Context(), "a.dng")
	expect.NoError(t, err)
	expect.Equal(t, "bits", img.Bits, 14)
}
