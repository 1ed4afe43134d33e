package accuracy

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/developop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/gamutop"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/pipeline"
	"github.com/tristim/tristim/pipeline/gamut"
	"github.com/tristim/tristim/pipeline/xyzimage"
)

func expectSame[T any](t *testing.T, what string, library, command T, options ...cmp.Option) {
	t.Helper()
	if diff := cmp.Diff(command, library, append(options, cmpopts.EquateEmpty())...); diff != "" {
		t.Errorf("%s (-command +library):\n%s", what, diff)
	}
}

func TestTheLibraryGivesWhatTheCommandsDo(t *testing.T) {
	dir := t.TempDir()
	expect.NoError(t, os.CopyFS(dir, os.DirFS("../../../../pipeline/testdata")))
	charts, scene := filepath.Join(dir, "charts"), filepath.Join(dir, "scene")
	for _, folder := range []string{charts, scene} { // with one dark, so that each step has something to warn of
		shoot, err := capture.Open(folder)
		expect.NoError(t, err)
		shoot.Frames = shoot.Frames[1:]
		expect.NoError(t, shoot.Save())
	}

	calibrated := calibrateOn(t, calibrateop.Request{Shoot: charts})
	stored, err := calibrate.Load(calibrated.File)
	expect.NoError(t, err)
	fitted, err := calibrate.FromShoot(t.Context(), charts, calibrate.Options{})
	expect.NoError(t, err)
	expectSame(t, "calibration", fitted, stored, cmpopts.IgnoreFields(calibrate.Calibration{}, "Date", "File"),
		cmpopts.IgnoreFields(calibrate.Patch{}, "Reflectance", "Estimate"))
	expect.Contains(t, fmt.Sprint(fitted.Warnings), "darks all have one exposure")

	file := filepath.Join(dir, "scene.tif")
	developed, err := developop.Run(t.Context(), developop.Request{Shoot: scene, Calibration: calibrated.File, Output: file})
	expect.NoError(t, err)
	d, err := pipeline.Open(t.Context(), scene, stored, pipeline.Options{})
	expect.NoError(t, err)
	defer d.Close()
	expect.NoError(t, xyzimage.Write(t.Context(), filepath.Join(dir, "library.tif"), d.Image))
	img, err := xyzimage.Open(file)
	expect.NoError(t, err)
	defer img.Close()
	expectSame(t, "metadata", d.Metadata, img.Metadata, cmpopts.IgnoreFields(xyzimage.Metadata{}, "Created"))
	expectSame(t, "warnings", d.Warnings(), developed.Warnings)
	expect.Contains(t, fmt.Sprint(d.Notes), "darks all have one exposure")
	data, err := os.ReadFile(calibrated.File)
	expect.NoError(t, err)
	expect.Equal(t, "hash", d.Metadata.Calibration.SHA256, fmt.Sprintf("%x", sha256.Sum256(data)))

	surveyed, err := gamutop.Run(t.Context(), gamutop.Request{Files: []string{file}})
	expect.NoError(t, err)
	measured, err := gamut.Measure(t.Context(), file, img, gamut.Options{})
	expect.NoError(t, err)
	expectSame(t, "gamut", measured, surveyed.Result, cmpopts.IgnoreUnexported(gamut.Result{}))

	stored.Matrix[0][0] *= 2
	name, hash, err := stored.Identity()
	expect.NoError(t, err)
	expect.Equal(t, "a changed calibration is taken for its file", name != "" || hash == d.Metadata.Calibration.SHA256, false)
}
