package camera

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

const stored = `{"version": 1, "width": 200, "height": 100, "saturation": 4095, "response": {"coefficients": [0.02, 0.04]},
"filters": [{"name": "R", "glare": {"radii": [0, 10], "values": [1e-4, 1e-6]}}, {"name": "G", "glare": {}}, {"name": "B", "glare": null}]}`

func load(t *testing.T, text string) (*Camera, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "camera.json")
	expect.NoError(t, os.WriteFile(path, []byte(text), 0o666))
	return Load(path)
}

func TestAFileMeansWhatTheFormatSays(t *testing.T) {
	c, err := load(t, stored)
	expect.NoError(t, err)
	expect.Near(t, "gain", c.Response.Gain(0.5), 1.02, 1e-12)
	expect.Near(t, "gain past full scale", c.Response.Gain(2), 1.06, 1e-12)
	glare := c.GlareOf("r")
	expect.Near(t, "glare between radii", glare.At(5), 5.05e-5, 1e-12)
	// The glare is an even veil and a cone.
	light := 1e-6*200*100 + 99e-6*math.Pi*10*10/3
	expect.Near(t, "share", glare.Share(200, 100), light/(1+light), 1e-5)
	expect.Equal(t, "summary", c.DescribeGlare(), "R 2.95 %, G none, B not measured")
	expect.Equal(t, "corrections", strings.Join(c.Corrections(), " "), "response glare")

	path := filepath.Join(t.TempDir(), "again.json")
	expect.NoError(t, c.Save(path))
	again, err := Load(path)
	expect.NoError(t, err)
	expect.Equal(t, "the same after saving", SameCorrections(c, again), true)
	again.Filters[0].Glare.Values[1] *= 2
	expect.Equal(t, "the same with more glare", SameCorrections(c, again), false)
	expect.Equal(t, "the same as none", SameCorrections(c, nil), false)
	expect.Equal(t, "a perfect camera is the same as none", SameCorrections(New(200, 100, 4095), nil), true)
}

func TestDamagedFilesAreRefused(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{`"version": 1`, `"version": 2`, "newer"},
		{`"version": 1`, `"version": 2, "matrix": [[1]]`, "is a calibration"},
		{`"width": 200,`, ``, "no frame size"},
		{`4095`, `0`, "no saturation"},
		{`0.02, 0.04`, `0, 0, 0, 0, 0, 0.01`, "more than 5"},
		{`0.02, 0.04`, `0, 0, -0.4`, "nearly linear"},
		{`[0, 10]`, `[0, 0]`, "do not rise"},
		{`[0, 10]`, `[0]`, "differ in number"},
		{`1e-6`, `-1e-6`, "negative"},
		{`1e-6`, `1e-4`, "more than 30 %"},
		{`"G"`, `"r"`, "twice"},
		{`null}]}`, ``, "damaged"},
	} {
		_, err := load(t, strings.Replace(stored, c.from, c.to, 1))
		expect.Error(t, err, "camera.json", c.want)
	}
}
