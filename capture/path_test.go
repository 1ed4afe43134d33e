package capture

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

func TestPathsWrittenOnWindows(t *testing.T) {
	dir := t.TempDir()
	frame := filepath.Join(dir, "raw", "flat.tif")
	expect.NoError(t, os.Mkdir(filepath.Dir(frame), 0o777))
	expect.NoError(t, os.WriteFile(frame, nil, 0o666))
	open := func(first, second string) (*Shoot, error) {
		text := "version: '1'\nsaturation: \"4095\"\nframes:\n- {file: " + first + ", filter: R}\n- {file: " + second + ", filter: G}\n- {file: b.tif, filter: B}\n"
		expect.NoError(t, os.WriteFile(filepath.Join(dir, ManifestName), []byte(text), 0o666))
		return Open(dir)
	}
	for _, name := range []string{`raw\flat.tif`, `"raw\flat.tif"`, `"raw\\flat.tif"`, `.\RAW\Flat.TIF`, `'Q:\lab\monday\raw\flat.tif'`} {
		shoot, err := open(name, "g.tif")
		expect.NoError(t, err)
		expect.Equal(t, name, shoot.Path(shoot.Frames[0].File), frame)
		expect.Equal(t, "saturation", shoot.Saturation, 4095)
	}
	_, err := open(`'Q:\red\raw\flat.tif'`, `'Q:\green\raw\flat.tif'`)
	expect.Error(t, err, "both lead to")
}
