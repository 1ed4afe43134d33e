package capture

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tristim/tristim/internal/expect"
)

const threeFrames = `version: 1
frames:
- {file: r.tif, filter: R}
- {file: g.tif, filter: G}
- {file: b.tif, filter: B}
`

func TestBadManifestsNameTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                                      "no keys",
		"frames: []":                            "version is missing",
		"version: 3\nnovelty: 1":                "newer",
		"version: 1":                            "0 filters",
		threeFrames + "whiteplate: {}":          `line 6: unknown key "whiteplate"`,
		threeFrames + "- {file: x, fliter: R}":  `unknown key "fliter"`,
		threeFrames + "- {file: x}":             "names no filter",
		threeFrames + "- {file: x, kind: bias}": "unknown kind",
		threeFrames + "- {file: x, filter: r}":  "needs an exposure",
		threeFrames + "- {file: x, filter: Y, exposure: 1}":         "other light frames have one",
		threeFrames + "- {file: x, kind: dark, exposure: -1}":       "positive",
		threeFrames + "- {file: x, kind: flat, filter: Y}":          `for filter "Y"`,
		threeFrames + "illuminant: sunset":                          "unknown illuminant",
		threeFrames + "white_plate: {region: [1, 2, 3]}":            "expected 4 values",
		threeFrames + "white_plate: {region: [1, 2, 3, 4.5]}":       "not a whole number",
		threeFrames + "white_plate: {xyz: [1, 0, 1]}":               "not a white",
		threeFrames + "charts: [{layout: 2x2, quantity: loudness}]": "unknown quantity",
	} {
		_, err := parseManifest(text)
		expect.Error(t, err, want)
	}
}

func TestShootSurvivesSavingInAnySpelling(t *testing.T) {
	dir := t.TempDir()
	windows := "\ufeffVersion: 1\r\nFrames:\r\n- {File: raw\\r.tif, Filter: R}\r\n- {file: g.tif, filter: G, kind: LIGHT}\r\n" +
		"- {file: b.tif, filter: B}\r\n- {file: f.tif, filter: b, kind: Flat}\r\nwhite_plate: {region: [1, 2, 3, 4], xyz: [9, 10, 11]}\r\n"
	expect.NoError(t, os.WriteFile(filepath.Join(dir, ManifestName), []byte(windows), 0o666))
	shoot, err := Open(dir)
	expect.NoError(t, err)
	expect.Equal(t, "path", shoot.Path(shoot.Frames[0].File), filepath.Join(dir, "raw", "r.tif"))
	expect.Equal(t, "flats of B", len(shoot.FramesOf(Flat, "B")), 1)
	expect.NoError(t, shoot.Save())
	again, err := Open(filepath.Join(dir, ManifestName))
	expect.NoError(t, err)
	expect.Equal(t, "difference", cmp.Diff(shoot, again), "")
}

func FuzzManifest(f *testing.F) {
	f.Add(threeFrames + "white_plate: {region: [1, 2, 3, 4], spectrum: w.csv}\ncharts: [{layout: 5x8, corners: [[1, 2]]}]")
	f.Fuzz(func(t *testing.T, text string) {
		if m, err := parseManifest(text); err == nil && len(m.Filters()) < minFilters {
			t.Errorf("accepted filters %q", m.Filters())
		}
	})
}
